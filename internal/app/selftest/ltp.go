package selftest

import (
	"context"
	"errors"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

// exampleReport is the second example of RFC 5326 3.2.2.
func exampleReport() (ltp.Segment, []byte) {
	return ltp.Segment{
		Type: ltp.Report, Engine: 1, Session: 2, Report: 7, Checkpoint: 5, Upper: 6000, Lower: 1000,
		Claims: []ltp.Claim{{Offset: 0, Length: 2000}, {Offset: 3000, Length: 500}},
	}, []byte{8, 1, 2, 0, 7, 5, 0xae, 0x70, 0x87, 0x68, 2, 0, 0x8f, 0x50, 0x97, 0x38, 0x83, 0x74}
}

func (t tester) ltpSegments(ctx context.Context) error {
	report, datagram := exampleReport()
	segments := []ltp.Segment{report, {Type: ltp.Green, Engine: 1, Session: 2, Client: 1, Offset: 9, Data: []byte("abc")}}
	datagram = append(datagram, 4, 1, 2, 0, 1, 9, 3, 'a', 'b', 'c')
	parsed, parseErr := t.ParseLTP(ctx, datagram)
	built, buildErr := t.BuildLTP(ctx, nil, segments...)
	_, cutErr := t.ParseLTP(ctx, datagram[:len(datagram)-1])
	_, zeroErr := t.BuildLTP(ctx, nil, ltp.Segment{Type: ltp.ReportAck})
	_, extensionsErr := t.BuildLTP(ctx, nil, report, ltp.Segment{Trailer: make([]ltp.Extension, ltp.MaxExtensions+1)})
	return errors.Join(expect("parsing", parsed, segments, parseErr), expect("building", built, datagram, buildErr),
		refused("part of a segment", cutErr, status.Truncated), refused("a serial number of zero", zeroErr, status.ZeroReport),
		refused("sixteen extensions", extensionsErr, status.BadRequest))
}

// ltpReports needs one entry in the table of ranges, which is all that a card may have.
func (t tester) ltpReports(ctx context.Context) error {
	r, err := t.OpenLTPReporter(ctx)
	if err != nil {
		return err
	}
	defer r.Close()
	s, want := exampleReport()
	none, noneUpper, noneErr := r.Claim(ctx, nil, &s, 1400)
	before, beforeErr := r.Record(ctx, 4000, 4500)
	after, afterErr := r.Record(ctx, 0, 3000)
	whole, wholeUpper, wholeErr := r.Claim(ctx, nil, &s, uint64(len(want)))
	_, splitUpper, splitErr := r.Claim(ctx, nil, &s, uint64(len(want)-1))
	return errors.Join(expect("a report of nothing", none, nil, noneErr),
		expect("the prefix with a gap at its start", before, 0, beforeErr), expect("the prefix", after, 3000, afterErr),
		expect("the report", whole, want, wholeErr),
		expect("the upper bounds", []uint64{noneUpper, wholeUpper, splitUpper}, []uint64{6000, 6000, 4000}, splitErr))
}
