package meaning

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/snack"
)

// span is the octets, or the units, from start up to but not including end. They are
// counted from the ACK number, so they do not wrap.
type span struct{ start, end int64 }

// received is what one direction of a connection has received.
type received struct {
	ack   uint32
	unit  int64
	spans []span // in octets, ascending, with a hole before each
}

// locate places a range that is shorter than snack.Window. Its end is taken to be the
// nearer way round from the ACK number.
func (r *received) locate(start, end uint32) span {
	above := int64(int32(end - r.ack))
	return span{start: above - int64(end-start), end: above}
}

func (s span) isNew() bool { return s.start < s.end && s.end > 0 }

func (s span) isOutOfWindow() bool { return s.isNew() && s.end >= snack.Window }

// joins reports whether two spans overlap or have nothing between them.
func (s span) joins(other span) bool { return s.start <= other.end && other.start <= s.end }

// needsEntry reports whether s would make a new hole.
func (r *received) needsEntry(s span) bool {
	return s.isNew() && s.start > 0 && !slices.ContainsFunc(r.spans, s.joins)
}

func (r *received) add(s span) {
	if !s.isNew() {
		return
	}
	var below, above []span
	for _, old := range r.spans {
		switch {
		case old.joins(s):
			s = span{start: min(s.start, old.start), end: max(s.end, old.end)}
		case old.end < s.start:
			below = append(below, old)
		default:
			above = append(above, old)
		}
	}
	if s.start > 0 {
		r.spans = slices.Concat(below, []span{s}, above)
		return
	}
	r.ack += uint32(s.end)
	for i := range above {
		above[i].start -= s.end
		above[i].end -= s.end
	}
	r.spans = above
}

// holes returns the units that each hole touches: its start rounds down (3.5.2.3.2), and
// its end rounds up (3.5.2.4.2). So two holes may share a unit.
func (r *received) holes() []span {
	var holes []span
	var start int64
	for _, s := range r.spans {
		holes = append(holes, span{start: start / r.unit, end: r.unitsUp(s.start)})
		start = s.end
	}
	return holes
}

// top returns the first unit that is wholly above all that was received. There must be a hole.
func (r *received) top() int64 { return r.unitsUp(r.spans[len(r.spans)-1].end) }

func (r *received) unitsUp(octets int64) int64 { return (octets + r.unit - 1) / r.unit }
