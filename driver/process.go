package driver

import (
	"context"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

var _ block.Device = (*Device)(nil)

// Process runs one raw request, as Batch.Raw describes, and appends the response to dst.
// It makes a Device a block.Device, so any protocol engine takes one as it is.
//
// An engine chooses its own slots, so engines that share a block with contexts must keep
// to different ones. Process has no deadline of its own: it returns when the card answers,
// when the transport gives the card up, or when the device is reset or closed.
func (d *Device) Process(to *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	b := d.borrow()
	defer giveBack(b)
	dst, response, err := awaitAppend(context.Background(), d, b, dst, b.Raw(to, r))
	return dst, response.Status, err
}
