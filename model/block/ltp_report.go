package block

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

var (
	ltpReportRequest = Layout{
		number("engine", "engine", wordLen),
		number("session", "session", wordLen),
		number("report", "report serial number", wordLen),
		number("checkpoint", "checkpoint serial number", wordLen),
		number("upper", "upper bound", wordLen),
		number("lower", "lower bound", wordLen),
		number("mtu", "most octets in the segment", wordLen),
	}
	ltpReportResponse = Layout{
		number("upper", "upper bound word", wordLen),
		rest("segment", "one report segment, as on the wire", FormLTPDatagram),
	}
)

// LTPReport is the block ltp-report.
var LTPReport = &Block{
	Name: "ltp-report", ID: 9, Widths: only64, HasContexts: true, HasRanges: true,
	Summary: "Records received ranges, and makes LTP report segments",
	Ops: []Op{
		{
			Name: "segment", Code: OpSegment,
			Request: Layout{
				number("start", "first offset received", wordLen),
				number("end", "offset after the last", wordLen),
			},
			Response: Layout{number("prefix", "received prefix", wordLen)},
			Statuses: []status.Status{
				status.OK, status.BadRequest, status.BadSlot, status.NoContext, status.TableFull, status.OutOfWindow,
			},
		},
		opOpen(nil),
		opClose,
		{
			Name: "report", Code: OpReport,
			Request:  ltpReportRequest,
			Response: ltpReportResponse,
			Statuses: []status.Status{
				status.OK, status.NothingReceived, status.BadRequest, status.BadSlot, status.NoContext,
				status.OutOfWindow, status.ZeroReport, status.BadBounds,
			},
			emptyWith: []status.Status{status.NothingReceived},
			agrees:    by(reportIsAsAsked),
		},
	},
	start: startLTPReport,
}

// LTPSegment returns the ltp-report request that records the octets from start up to end.
func LTPSegment(slot uint16, start, end uint64) Request {
	return Request{Op: OpSegment, Arg: slot, Data: appendWords(nil, start, end)}
}

// LTPClaims returns the ltp-report request for a segment of at most mtu octets, with
// s's session, serial numbers and bounds.
func LTPClaims(slot uint16, s *ltp.Segment, mtu uint64) Request {
	return Request{Op: OpReport, Arg: slot, Data: appendWords(nil, s.Engine, s.Session, s.Report, s.Checkpoint, s.Upper, s.Lower, mtu)}
}

func appendWords(dst []byte, words ...uint64) []byte {
	for _, w := range words {
		dst = binary.BigEndian.AppendUint64(dst, w)
	}
	return dst
}

func startLTPReport(p Params) process {
	slots := make([]*ltp.Received, p.Contexts)
	var s ltp.Segment
	return func(dst []byte, r Request) ([]byte, status.Status) {
		word := func(i int) uint64 { return binary.BigEndian.Uint64(r.Data[wordLen*i:]) }
		c := slots[r.Arg]
		switch {
		case r.Op == OpOpen:
			slots[r.Arg] = ltp.NewReceived(p.Ranges)
			return dst, status.OK
		case c == nil:
			return dst, status.NoContext
		case r.Op == OpClose:
			slots[r.Arg] = nil
			return dst, status.OK
		case r.Op == OpSegment:
			start, end := word(0), word(1)
			result := c.Add(start, end)
			return appendWords(dst, c.Prefix()), result
		}
		s.Engine, s.Session = word(0), word(1)
		s.Report, s.Checkpoint = word(2), word(3)
		s.Upper, s.Lower = word(4), word(5)
		mtu := word(6)
		result := c.Claim(&s, mtu)
		if result != status.OK {
			return dst, result
		}
		return s.Append(appendWords(dst, s.Upper)), status.OK
	}
}

// reportIsAsAsked wants one report segment within the MTU and the bounds. Those bounds are
// what ends the loop of a caller that asks again for the rest.
func reportIsAsAsked(r Request, response []byte, _ status.Status) bool {
	asked := func(name string) uint64 { return ltpReportRequest.Number(r.Data, name) }
	wire := ltpReportResponse.Field(response, "segment")
	var got ltp.Segment
	after, err := got.Parse(wire)
	if err != nil || len(after) != 0 || got.Type != ltp.Report {
		return false
	}
	withinBounds := got.Lower == asked("lower") && got.Upper <= asked("upper")
	return withinBounds && got.Upper == ltpReportResponse.Number(response, "upper") && uint64(len(wire)) <= asked("mtu")
}
