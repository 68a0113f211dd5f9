package block

import (
	"errors"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

// OpBuild is the operation of ltp-build.
const OpBuild = 0

var (
	ltpDatagram    = Layout{rest("datagram", "one or more LTP segments", FormLTPDatagram)}
	ltpDescriptors = Layout{rest("descriptors", "a descriptor for each segment", FormLTPDescriptors)}

	// ltpRules are the faults that a segment can have in either form.
	ltpRules = []status.Status{
		status.BadVersion, status.BadType, status.BadOffset, status.ZeroCheckpoint, status.ZeroReport,
		status.BadBounds, status.NoClaims, status.ClaimOrder, status.EmptyClaim, status.ClaimBounds,
	}
)

// LTPParse is the block ltp-parse.
var LTPParse = &Block{
	Name: "ltp-parse", ID: 7, Widths: only64,
	Summary: "Turns LTP segments into descriptors",
	Ops: []Op{{
		Name: "parse", Code: OpParse,
		Request:  ltpDatagram,
		Response: ltpDescriptors,
		Statuses: append([]status.Status{status.OK, status.TooLong, status.Truncated, status.Overflow}, ltpRules...),
		agrees: by(func(_ Request, response []byte, _ status.Status) bool {
			return outlineOf(response, FormLTPDescriptors).segments > 0
		}),
	}},
	start: func(Params) process {
		return translate((*ltp.Segment).Parse, (*ltp.Segment).AppendDescriptor)
	},
	largest: func() []Request { return []Request{{Data: largestSegment().Append(nil)}} },
}

// LTPBuild is the block ltp-build.
var LTPBuild = &Block{
	Name: "ltp-build", ID: 8, Widths: only64,
	Summary: "Turns descriptors into LTP segments",
	Ops: []Op{{
		Name: "build", Code: OpBuild,
		Request:  ltpDescriptors,
		Response: ltpDatagram,
		Statuses: append([]status.Status{status.OK, status.BadRequest, status.TooLong, status.Truncated}, ltpRules...),
		agrees: by(func(r Request, response []byte, _ status.Status) bool {
			built := outlineOf(response, FormLTPDatagram)
			return built.segments > 0 && built == outlineOf(r.Data, FormLTPDescriptors)
		}),
	}},
	start: func(Params) process {
		return translate((*ltp.Segment).ParseDescriptor, (*ltp.Segment).Append)
	},
	largest: func() []Request { return []Request{{Data: largestSegment().AppendDescriptor(nil)}} },
}

// largestSegment returns the one whose descriptor, the longer form, just fits a packet.
func largestSegment() *ltp.Segment {
	const wordsBeforeData = 9
	const dataWords = ip.MaxPacket/wordLen - wordsBeforeData
	return &ltp.Segment{Type: ltp.Green, Data: pattern(dataWords * wordLen)}
}

// A segmentReader reads one segment from the start of b, and returns what follows it.
type segmentReader func(s *ltp.Segment, b []byte) ([]byte, error)

// translate reads one or more segments in one form, and writes them in the other.
func translate(read segmentReader, write func(*ltp.Segment, []byte) []byte) process {
	var s ltp.Segment
	var fault status.Status
	return func(dst []byte, r Request) ([]byte, status.Status) {
		start := len(dst)
		for left, more := r.Data, true; more; more = len(left) > 0 {
			var err error
			left, err = read(&s, left)
			if err != nil && errors.As(err, &fault) {
				return dst, fault
			}
			if len(dst)-start <= ip.MaxPacket { // past it, only a later fault matters
				dst = write(&s, dst)
			}
		}
		if len(dst)-start > ip.MaxPacket {
			return dst, status.TooLong
		}
		return dst, status.OK
	}
}

// An outline is what the two forms of a datagram must have in common.
type outline struct{ segments, dataOctets int }

// outlineOf returns an empty outline if any segment is invalid.
func outlineOf(b []byte, form Form) (o outline) {
	var s ltp.Segment
	for len(b) > 0 {
		var err error
		if form == FormLTPDescriptors {
			b, err = s.ParseDescriptor(b)
		} else {
			b, err = s.Parse(b)
		}
		if err != nil {
			return outline{}
		}
		o.segments++
		o.dataOctets += len(s.Data)
	}
	return o
}
