package driver

import (
	"context"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
)

// ParseLTP returns a datagram's segments, which share no memory with it.
func (d *Device) ParseLTP(ctx context.Context, datagram []byte) ([]ltp.Segment, error) {
	b := d.borrow()
	defer giveBack(b)
	// The segments point into the response, which must outlive the borrowed batch.
	_, segments, err := awaitAppend(ctx, d, b, nil, b.ParseLTP(datagram))
	return segments, err
}

// ParseLTP adds what Device.ParseLTP does.
func (b *Batch) ParseLTP(datagram []byte) Result[[]ltp.Segment] {
	return add(b, block.LTPParse, nil, block.Request{Op: block.OpParse, Data: datagram},
		func(_ *Batch, r Response) (segments []ltp.Segment) {
			for rest := r.Data; len(rest) > 0; {
				var s ltp.Segment
				rest, _ = s.ParseDescriptor(rest) // the check has seen it succeed
				segments = append(segments, s)
			}
			return segments
		})
}

// BuildLTP appends to dst a datagram of one or more segments. One that breaks a rule
// of RFC 5326 3 is refused with that rule's status.
func (d *Device) BuildLTP(ctx context.Context, dst []byte, segments ...ltp.Segment) ([]byte, error) {
	b := d.borrow()
	defer giveBack(b)
	dst, _, err := awaitAppend(ctx, d, b, dst, b.BuildLTP(segments...))
	return dst, err
}

// BuildLTP adds what Device.BuildLTP does. It copies the segments.
func (b *Batch) BuildLTP(segments ...ltp.Segment) Result[[]byte] {
	start := len(b.in)
	for i := 0; i < len(segments) && len(b.in)-start <= ip.MaxPacket; i++ { // enough to be refused
		s := &segments[i]
		if max(len(s.Header), len(s.Trailer)) > ltp.MaxExtensions {
			// No descriptor can count them. Part of a word is refused with bad-request.
			b.in = append(b.in[:start], 0)
			break
		}
		b.in = s.AppendDescriptor(b.in)
	}
	return add(b, block.LTPBuild, nil, block.Request{Op: block.OpBuild, Data: b.in[start:]},
		func(_ *Batch, r Response) []byte { return r.Data })
}
