package ltp

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

// MaxRed is the longest red part that can be recorded.
const MaxRed = 1<<35 - 1

type span struct{ start, end uint64 }

// Received is what a session has of a red part: a prefix, and ranges above it.
type Received struct {
	spans []span // the prefix, which may be empty, and then ascending with a gap before each
}

// NewReceived returns an empty record with room for that many ranges above the prefix.
func NewReceived(ranges int) *Received { return &Received{make([]span, 1, 1+ranges)} }

// Prefix returns how many octets have arrived from the start without a gap.
func (r *Received) Prefix() uint64 { return r.spans[0].end }

// Add records the octets from start up to end. A range that would need a new entry in
// a full table is refused, since forgetting another would take back a claim.
func (r *Received) Add(start, end uint64) status.Status {
	switch {
	case end < start:
		return status.BadRequest
	case end > MaxRed:
		return status.OutOfWindow
	case start == end:
		return status.OK
	}
	first := 0
	for first < len(r.spans) && r.spans[first].end < start {
		first++
	}
	after := first
	for ; after < len(r.spans) && r.spans[after].start <= end; after++ {
		start, end = min(start, r.spans[after].start), max(end, r.spans[after].end)
	}
	if after == first && len(r.spans) == cap(r.spans) {
		return status.TableFull
	}
	r.spans = slices.Replace(r.spans, first, after, span{start, end})
	return status.OK
}

// Claim makes s a report segment of at most mtu octets (6.11). The caller sets its
// session, serial numbers and bounds, and no extensions. If not every claim fits,
// s.Upper is lowered to the start of the first that does not, which is then the next
// segment's lower bound. With nothing to claim the outcome is status.NothingReceived.
func (r *Received) Claim(s *Segment, mtu uint64) status.Status {
	switch {
	case s.Report == 0:
		return status.ZeroReport
	case s.Lower >= s.Upper:
		return status.BadBounds
	case s.Upper > MaxRed:
		return status.OutOfWindow
	}
	s.Type, s.Claims = Report, s.Claims[:0]
	const controlAndCounts = 2
	size := controlAndCounts + sizeOf(s.Engine, s.Session, s.Report, s.Checkpoint, s.Upper, s.Lower)
	for _, got := range r.spans {
		start, end := max(got.start, s.Lower), min(got.end, s.Upper)
		if start >= end {
			continue
		}
		c := Claim{start - s.Lower, end - start}
		size += sizeOf(c.Offset, c.Length)
		countSize := sizeOf(uint64(len(s.Claims) + 1))
		if size+countSize > mtu {
			if len(s.Claims) == 0 {
				return status.BadRequest
			}
			s.Upper = start
			break
		}
		s.Claims = append(s.Claims, c)
	}
	if len(s.Claims) == 0 {
		return status.NothingReceived
	}
	return status.OK
}

func sizeOf(values ...uint64) (octets uint64) {
	for _, v := range values {
		octets += uint64(sdnv.Len(v))
	}
	return octets
}
