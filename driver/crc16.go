package driver

import (
	"context"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
)

// CRC16 returns the CCSDS CRC-16 of data. The initial value is 0xffff for a whole frame, or
// the CRC of the data that came before.
func (d *Device) CRC16(ctx context.Context, data []byte, initial uint16) (uint16, error) {
	b := d.borrow()
	defer giveBack(b)
	return await(ctx, d, b, b.CRC16(data, initial))
}

// CRC16 adds what Device.CRC16 does.
func (b *Batch) CRC16(data []byte, initial uint16) Result[uint16] {
	return add(b, block.CRC16, nil, block.Request{Op: block.OpCRC, Arg: initial, Data: data},
		func(_ *Batch, r Response) uint16 { return binary.BigEndian.Uint16(r.Data) })
}
