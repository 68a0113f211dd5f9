// Package snack implements the Selective Negative Acknowledgment option of
// SCPS-TP 3.5: a receiver's record of what has arrived, the options that report
// its holes, and the sender's reading of them.
package snack

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/status"
)

// Window bounds a range's length and its end's distance above the ACK number.
// No TCP window reaches it (RFC 7323 2.3), and it keeps any two sequence numbers
// in a table comparable across wrap.
const Window = 1 << 30

// Range is the sequence numbers from Start up to, but not including, End,
// modulo 2^32.
type Range struct{ Start, End uint32 }

// Receiver tracks one direction of a connection.
type Receiver struct {
	ack    uint32
	unit   uint32
	ranges []Range // ascending from ack, with a hole before each
}

// NewReceiver returns a Receiver that can hold capacity ranges above the ACK
// number. Call Open before anything else.
func NewReceiver(capacity int) *Receiver {
	return &Receiver{unit: 1, ranges: make([]Range, 0, capacity)}
}

// Open forgets all ranges and expects sequence number next. The unit is the user
// data in a full segment: the MSS less the options in use. A unit of zero is
// status.BadRequest.
func (r *Receiver) Open(next uint32, unit uint16) status.Status {
	if unit == 0 {
		return status.BadRequest
	}
	r.ack = next
	r.unit = uint32(unit)
	r.ranges = r.ranges[:0]
	return status.OK
}

// Ack returns the next sequence number expected.
func (r *Receiver) Ack() uint32 { return r.ack }

// above returns how far seq lies above the ACK number; negative is below.
func (r *Receiver) above(seq uint32) int32 { return int32(seq - r.ack) }

// Add records that a range has arrived. A range that would need a new entry in a
// full table is refused, since forgetting another would take back a report.
func (r *Receiver) Add(got Range) status.Status {
	if got.End-got.Start >= Window {
		return status.BadRequest
	}
	if got.Start == got.End || r.above(got.End) <= 0 {
		return status.OK
	}
	if r.above(got.End) >= Window {
		return status.OutOfWindow
	}

	// ranges[first:last] overlap or touch the new range.
	first := 0
	for first < len(r.ranges) && r.above(r.ranges[first].End) < r.above(got.Start) {
		first++
	}
	last := first
	for last < len(r.ranges) && r.above(r.ranges[last].Start) <= r.above(got.End) {
		last++
	}
	for _, old := range r.ranges[first:last] {
		if r.above(old.Start) < r.above(got.Start) {
			got.Start = old.Start
		}
		if r.above(old.End) > r.above(got.End) {
			got.End = old.End
		}
	}

	switch {
	case r.above(got.Start) <= 0:
		r.ack, r.ranges = got.End, slices.Delete(r.ranges, 0, last)
	case first == last && len(r.ranges) == cap(r.ranges):
		return status.TableFull
	default:
		r.ranges = slices.Replace(r.ranges, first, last, got)
	}
	return status.OK
}
