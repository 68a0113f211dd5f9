package block

import (
	"encoding/binary"
	"errors"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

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

func startLTPParse(Params) process {
	return translate((*ltp.Segment).Parse, (*ltp.Segment).AppendDescriptor)
}

func startLTPBuild(Params) process {
	build := translate((*ltp.Segment).ParseDescriptor, (*ltp.Segment).Append)
	return func(dst []byte, r Request) ([]byte, status.Status) {
		if len(r.Data)%valueLen != 0 {
			return dst, status.BadRequest
		}
		return build(dst, r)
	}
}

// translate reads one or more segments in one form, and writes them in the other.
func translate(read func(*ltp.Segment, []byte) ([]byte, error), write func(*ltp.Segment, []byte) []byte) process {
	var s ltp.Segment
	var fault status.Status
	return func(dst []byte, r Request) ([]byte, status.Status) {
		start := len(dst)
		for rest, more := r.Data, true; more; more = len(rest) > 0 {
			var err error
			if rest, err = read(&s, rest); err != nil && errors.As(err, &fault) {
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

var ltpRequestWords = [...]int{OpSegment: 2, OpOpen: 0, OpClose: 0, OpReport: 7}

func startLTPReport(p Params) process {
	slots := make([]*ltp.Received, p.Contexts)
	var s ltp.Segment
	return func(dst []byte, r Request) ([]byte, status.Status) {
		word := func(i int) uint64 { return binary.BigEndian.Uint64(r.Data[valueLen*i:]) }
		c := slots[r.Arg]
		switch {
		case len(r.Data) != valueLen*ltpRequestWords[r.Op]:
			return dst, status.BadRequest
		case r.Op == OpOpen:
			slots[r.Arg] = ltp.NewReceived(p.Ranges)
			return dst, status.OK
		case c == nil:
			return dst, status.NoContext
		case r.Op == OpClose:
			slots[r.Arg] = nil
			return dst, status.OK
		case r.Op == OpSegment:
			result := c.Add(word(0), word(1))
			return appendWords(dst, c.Prefix()), result
		}
		s.Engine, s.Session, s.Report, s.Checkpoint, s.Upper, s.Lower = word(0), word(1), word(2), word(3), word(4), word(5)
		if result := c.Claim(&s, word(6)); result != status.OK {
			return dst, result
		}
		return s.Append(appendWords(dst, s.Upper)), status.OK
	}
}
