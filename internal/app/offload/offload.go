// Package offload lets a protocol engine run its blocks on a driver's device.
package offload

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Device runs one request at a time, for one goroutine. The engine chooses the slots.
type Device struct {
	ctx    context.Context
	device *driver.Device
	batch  driver.Batch
}

// Open opens the device, and checks that it has the blocks. Only the opening heeds ctx:
// an engine that is interrupted still needs its blocks to tell its peer.
func Open(ctx context.Context, uri string, blocks ...*block.Block) (*Device, error) {
	d, err := driver.Open(ctx, narrow(uri, blocks))
	if err != nil {
		return nil, err
	}
	for _, b := range blocks {
		if !d.Info().Has(b) {
			return nil, errors.Join(fmt.Errorf("the device lacks the block %s", b.Name), d.Close())
		}
	}
	return &Device{ctx: context.WithoutCancel(ctx), device: d}, nil
}

// narrow gives a simulated card only these blocks, unless the URI names its own, since
// idle blocks take time to compile and to simulate.
func narrow(uri string, blocks []*block.Block) string {
	name, query, _ := strings.Cut(uri, "?")
	options, err := url.ParseQuery(query)
	if err != nil || options.Has("blocks") || len(blocks) == 0 || !strings.EqualFold(strings.TrimSuffix(name, ":"), "sim") {
		return uri
	}
	names := make([]string, len(blocks))
	for i, b := range blocks {
		names[i] = b.Name
	}
	return strings.TrimSuffix("sim:?blocks="+strings.Join(names, ",")+"&"+query, "&")
}

// Params returns the device's limits.
func (d *Device) Params() block.Params { return d.device.Info().Params }

// Process appends b's response to dst. A status, even an error status, is the block's
// answer; an error means that the device failed.
func (d *Device) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	defer d.batch.Clear()
	result := d.batch.Raw(b, r)
	if err := d.device.Run(d.ctx, &d.batch); err != nil {
		return dst, 0, err
	}
	response, err := result.Get()
	return append(dst, response.Data...), response.Status, err
}

// Close closes the device.
func (d *Device) Close() error { return d.device.Close() }
