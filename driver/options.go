package driver

import (
	"bytes"
	"context"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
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
	result := add(b, block.SCPSOptions, nil, block.Request{Op: block.OpParse, Data: segment}, recordFits,
		func(_ *Batch, r Response) (record ipep.Record) {
			_ = record.Parse(r.Data) // recordFits has done the same
			return record
		})
	if result.index >= 0 {
		b.requests[result.index].onlyOK = true
	}
	return result
}

// recordFits refuses a record with octets that no field accounts for, or that would send
// a caller past the end of its segment.
func recordFits(q block.Request, r Response) bool {
	var record ipep.Record
	var h scps.TCP
	if record.Parse(r.Data) != nil || h.Parse(q.Data) != nil {
		return false
	}
	if r.Status == status.BadOptions {
		return record == ipep.Record{}
	}
	var again [ipep.RecordLen]byte
	return r.Status == status.OK && h.Len()+int(record.OptionData) <= len(q.Data) && bytes.Equal(record.Append(again[:0]), r.Data)
}
