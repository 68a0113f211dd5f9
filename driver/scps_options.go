package driver

import (
	"context"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ipep"
)

// ParseOptions returns the SCPS-TP and I-PEP options of a TCP segment, or of as much of it
// as holds the header and any Option Data. The errors are those of ipep.Options.Parse, so
// status.BadOptions is one. The record's Option Data lies within the segment.
func (d *Device) ParseOptions(ctx context.Context, segment []byte) (ipep.Record, error) {
	b := d.borrow()
	defer giveBack(b)
	return await(ctx, d, b, b.ParseOptions(segment))
}

// ParseOptions adds what Device.ParseOptions does.
func (b *Batch) ParseOptions(segment []byte) Result[ipep.Record] {
	result := add(b, block.SCPSOptions, nil, block.Request{Op: block.OpParse, Data: segment},
		func(_ *Batch, r Response) (record ipep.Record) {
			_ = record.Parse(r.Data) // the check has seen it succeed
			return record
		})
	if result.index >= 0 {
		b.requests[result.index].onlyOK = true
	}
	return result
}
