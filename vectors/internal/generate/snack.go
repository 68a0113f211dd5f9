package generate

import (
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

var receivers = connections{valid: validSNACK, probe: func(e *episode, slot uint16) { e.receiver(slot).report(false, math.MaxUint8) }}

func snackScenes() []scene {
	return slices.Concat(receivers.scenes(block.SNACK), snackTableScenes(), snackReportScenes(), []scene{
		{"unit-zero", "BLOCK-REQUEST", 1, grid{noOrYes}, unitZero},
	})
}

func validSNACK(e *episode, op uint8, slot uint16) block.Request {
	switch op {
	case block.OpOpen:
		return block.SNACKOpen(slot, e.field32(), e.unit())
	case block.OpSegment:
		r := e.receiver(slot)
		start := r.top() + e.upTo(3)*r.Unit
		return r.request(start, start+r.Unit)
	case block.OpReport:
		return block.SNACKReport(slot, e.oneIn(2), e.space())
	}
	return block.Request{Op: op, Arg: slot}
}

func unitZero(e *episode, k grid) {
	closed := k[0] == 1
	slot := receivers.openSlot(e)
	if closed {
		e.send(validSNACK(e, block.OpClose, slot))
	}
	e.send(block.SNACKOpen(slot, e.field32(), 0))
	receivers.probe(e, slot)
}

func (e *episode) unit() uint16 {
	return pick(e, 1, 524, 1448, uint16(e.between(2, 16)), uint16(e.upTo(math.MaxUint16)), max(1, e.field16()))
}

func (e *episode) space() uint8 {
	return pick(e, scps.MaxOptions, math.MaxUint8, uint8(e.below(scps.MaxOptions+3)), e.octet())
}

// receiver drives one snack slot. Its positions count from the ACK number as it
// is at the time of the call.
type receiver struct {
	*shadow.Slot
	e    *episode
	slot uint16
}

func (e *episode) receiver(slot uint16) receiver { return receiver{e.slots.At(slot), e, slot} }

// newReceiver opens a slot. Half of the time the sequence numbers wrap, or change
// sign, within reach of the ACK number.
func (e *episode) newReceiver(unit uint16, reach int64) receiver {
	ack := e.field32()
	if e.oneIn(2) {
		ack = pick[uint32](e, 0, 0, 1<<31) - uint32(e.below64(reach+1))
	}
	r := e.receiver(e.nextSlot())
	r.open(ack, unit)
	return r
}

func (r receiver) open(ack uint32, unit uint16) { r.e.send(block.SNACKOpen(r.slot, ack, unit)) }

func (r receiver) request(start, end int64) block.Request {
	return block.SNACKSegment(r.slot, snack.Range{Start: r.Ack + uint32(start), End: r.Ack + uint32(end)})
}

func (r receiver) receive(start, end int64) { r.e.send(r.request(start, end)) }

func (r receiver) report(long bool, space uint8) { r.e.send(block.SNACKReport(r.slot, long, space)) }

func (r receiver) reportBoth() {
	r.report(false, math.MaxUint8)
	r.report(true, scps.MaxOptions)
}

// top returns the end of the highest range.
func (r receiver) top() int64 {
	if len(r.Ranges) == 0 {
		return 0
	}
	return r.Ranges[len(r.Ranges)-1].End
}

// edge returns the ACK number for 0, and then each range's start and end in turn.
func (r receiver) edge(i int) int64 { return edgeOf(0, r.Ranges, i) }

// drain fills the lowest holes. A report rounds to units, but the ACK number then
// shows each range's end to the octet.
func (r receiver) drain(holes int) {
	for range min(holes, len(r.Ranges)) {
		r.receive(0, r.Ranges[0].Start)
	}
}
