package driver

import (
	"context"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
)

const valueLen = 8

// EncodeSDNVs appends to dst the SDNVs of at most block.MaxValues values.
func (d *Device) EncodeSDNVs(ctx context.Context, dst []byte, values []uint64) ([]byte, error) {
	b := d.borrow()
	defer giveBack(b)
	dst, _, err := awaitAppend(ctx, d, b, dst, b.EncodeSDNVs(values))
	return dst, err
}

// EncodeSDNVs adds what Device.EncodeSDNVs does.
func (b *Batch) EncodeSDNVs(values []uint64) Result[[]byte] {
	start := len(b.in)
	for _, v := range values[:min(len(values), block.MaxValues+1)] { // enough to be refused
		b.in = binary.BigEndian.AppendUint64(b.in, v)
	}
	return add(b, block.SDNVEncode, nil, block.Request{Op: block.OpEncode, Data: b.in[start:]},
		func(_ *Batch, r Response) []byte { return r.Data })
}

// DecodeSDNVs appends to dst the values of a run of at most block.MaxValues SDNVs.
func (d *Device) DecodeSDNVs(ctx context.Context, dst []uint64, run []byte) ([]uint64, error) {
	b := d.borrow()
	defer giveBack(b)
	values, err := await(ctx, d, b, b.DecodeSDNVs(run))
	return append(dst, values...), err
}

// DecodeSDNVs adds what Device.DecodeSDNVs does.
func (b *Batch) DecodeSDNVs(run []byte) Result[[]uint64] {
	return add(b, block.SDNVDecode, nil, block.Request{Op: block.OpDecode, Data: run},
		func(b *Batch, r Response) []uint64 {
			start := len(b.values)
			for rest := r.Data; len(rest) > 0; rest = rest[valueLen:] {
				b.values = append(b.values, binary.BigEndian.Uint64(rest))
			}
			return b.values[start:len(b.values):len(b.values)]
		})
}
