package engine

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
)

// snackReport has the snack block write the options of one ACK. The block's one context is loaded
// afresh with just the ranges around the holes that are due, so neither its contexts nor its table
// limit how many connections or holes there are.
type snackReport struct {
	blocks *blocks
	rcv    *receiveSpace
	timing snackTiming

	space       int   // octets of options that are free
	unit        int64 // the data in a full segment
	optionUnit  int64 // what the options count in
	hasLongForm bool
}

// build returns the options, which last until the next request, and how many they are.
func (r *snackReport) build() (options []byte, count int) {
	var room [scps.MaxOptions / scps.ShortSNACKLen]int
	due := room[:0] // indexes of holes
	for i := 0; i < len(r.rcv.holes) && len(due) < r.space/scps.ShortSNACKLen; i++ {
		if r.timing.isDue(&r.rcv.holes[i]) {
			due = append(due, i)
		}
	}
	if len(due) == 0 {
		return nil, 0
	}
	r.blocks.set(block.SNACK, block.SNACKOpen(0, r.ack(), uint16(r.optionUnit)))
	if r.suitsLongForm(due) {
		return r.longForm(due[len(due)-1]), 1
	}
	options = r.shortForm(due)
	return options, len(options) / scps.ShortSNACKLen
}

// suitsLongForm is for new holes only: one that the bit-vector cannot show is later named by itself.
func (r *snackReport) suitsLongForm(due []int) bool {
	holes := r.rcv.holes
	first, last := &holes[due[0]], &holes[due[len(due)-1]]
	vectorBits := 8 * int64(r.space-scps.ShortSNACKLen-1)
	vectorEnd := holes[0].end + vectorBits*r.unit
	return r.hasLongForm && len(due) > 1 && first.requests == 0 && last.end < vectorEnd
}

// longForm reports every hole up to the one at index last.
func (r *snackReport) longForm(last int) []byte {
	for i := 0; i <= last; i++ {
		h := &r.rcv.holes[i]
		loaded := r.load(r.rcv.runAt(h.end))
		if loaded || i == last && r.timing.isDue(h) {
			r.countRequest(i)
		}
	}
	return r.blocks.report(r.ack(), true, r.space)
}

func (r *snackReport) shortForm(due []int) []byte {
	holes := r.rcv.holes
	// All below the first hole that is due appears to the block as one more hole, whose option is dropped.
	dropped := 0
	if due[0] > 0 {
		dropped = scps.ShortSNACKLen
		start := holes[due[0]].start
		r.load(start-1, start)
	}
	for k, i := range due {
		runEnd := holes[i].end + 1
		if k+1 < len(due) {
			runEnd = holes[due[k+1]].start
		}
		loaded := r.load(holes[i].end, runEnd)
		if !loaded && k > 0 {
			break
		}
		r.countRequest(i)
	}
	options := r.blocks.report(r.ack(), false, r.space+dropped)
	return options[min(dropped, len(options)):]
}

func (r *snackReport) ack() uint32 { return r.rcv.seq(r.rcv.nxt) }

// load gives the block a range that has arrived, unless its table is full.
func (r *snackReport) load(start, end int64) bool {
	return r.blocks.received(r.rcv.seq(start), r.rcv.seq(end))
}

func (r *snackReport) countRequest(i int) {
	r.rcv.onHoleRequested(i, r.timing.now+r.timing.interval())
}
