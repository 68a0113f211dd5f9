package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

// connections is what the scenes about slots need of a block with contexts.
type connections struct {
	// valid returns a request that the slot would take if it were open, and that
	// would change it where the operation can.
	valid func(e *episode, op uint8, slot uint16) block.Request
	// probe sends a request whose answer shows the slot's state.
	probe func(e *episode, slot uint16)
}

func (e *episode) anySlot() uint16 { return uint16(e.below(e.params.Contexts)) }

// nextSlot favours the latest slots, since a pipeline has to forward their state.
func (e *episode) nextSlot() uint16 {
	i := pick(e, 0, 0, 0, 1, 1, 2, 3)
	slot := e.recent[i]
	if e.oneIn(32) {
		slot = e.anySlot()
	}
	copy(e.recent[1:i+1], e.recent[:i])
	e.recent[0] = slot
	return slot
}

// openSlot returns a slot that is open, opening it if need be.
func (c connections) openSlot(e *episode) uint16 {
	slot := e.nextSlot()
	if e.slots.At(slot).Phase != shadow.Open {
		e.send(c.valid(e, block.OpOpen, slot))
	}
	return slot
}

// spoilSlot moves r to a slot past the last, if there is one.
func (e *episode) spoilSlot(r *block.Request) {
	const slots = 1 << 16
	if n := e.params.Contexts; n < slots {
		r.Arg = uint16(pick(e, n, slots-1, e.between(n, slots-1)))
	}
}

// wrongLengths are added to a request's length. The long ones wrap a counter.
var wrongLengths = []int{-15, -8, -7, -2, -1, 1, 2, 7, 8, 9, 16, 32, 64}

func (c connections) scenes(b *block.Block) []scene {
	ops := len(b.Ops)
	return append(requestScenes(b, c.onOpenSlot, c.probe), []scene{
		{"slot-bit", "BLOCK-CONTEXT", 1, grid{wordBits, ops}, c.slotBit},
		{"slot-limit", "BLOCK-SLOT", 1, grid{limitSlots, ops}, c.slotLimit},
		{"close", "BLOCK-NO-CONTEXT", 1, grid{ops, noOrYes}, c.close},
		{"reopen", "BLOCK-CONTEXT", 2, grid{2}, c.reopen},
		{"request-length", "BLOCK-REQUEST", 1, grid{ops, len(wrongLengths)}, func(e *episode, k grid) {
			op, excess := b.Ops[k[0]].Code, wrongLengths[k[1]]
			c.sendWrongLength(e, op, excess)
		}},
		{"request-length-bit", "BLOCK-REQUEST", 0, grid{ops, 9}, func(e *episode, k grid) {
			op, excess := b.Ops[k[0]].Code, 128<<k[1]
			c.sendWrongLength(e, op, excess)
		}},
		{"request-faults", "BLOCK-PRECEDENCE", 1, grid{ops, noOrYes, noOrYes, slotStates}, c.faults},
		{"every-slot", "BLOCK-CONTEXT", 0, grid{defaultSlots / neighbours}, c.everySlot},
		{"after-reset", "BLOCK-RESET", 0, repeats(64), c.afterReset},
	}...)
}

func (c connections) onOpenSlot(e *episode, op uint8) block.Request {
	return c.valid(e, op, c.openSlot(e))
}

func (c connections) sendWrongLength(e *episode, op uint8, excess int) {
	r := c.onOpenSlot(e, op)
	r.Data = e.resized(r.Data, max(0, len(r.Data)+excess))
	e.send(r)
	c.probe(e, r.Arg)
}

// slotBit uses two slots that differ in one bit. Past the last slot, the second
// is an alias of the first to a design that drops the bit.
func (c connections) slotBit(e *episode, k grid) {
	bit, op := k[0], e.block.Ops[k[1]].Code
	slot := c.openSlot(e)
	e.send(c.valid(e, block.OpPacket, slot))
	other := slot ^ 1<<bit
	if int(other) < e.params.Contexts {
		e.send(c.valid(e, block.OpOpen, other))
		e.send(c.valid(e, op, other))
	} else {
		r := c.valid(e, op, slot)
		r.Arg = other
		e.send(r)
	}
	c.probe(e, slot)
}

const limitSlots = 3 // the first, the last, and the one past it

func (c connections) slotLimit(e *episode, k grid) {
	which, op := k[0], e.block.Ops[k[1]].Code
	slot := uint16([limitSlots]int{0, e.params.Contexts - 1, e.params.Contexts}[which])
	e.send(c.valid(e, block.OpOpen, slot))
	e.send(c.valid(e, op, slot))
	c.probe(e, slot)
}

func (c connections) close(e *episode, k grid) {
	op, probeBetween := e.block.Ops[k[0]].Code, k[1] == 1
	slot := c.openSlot(e)
	e.send(c.valid(e, block.OpClose, slot))
	if probeBetween {
		c.probe(e, e.nextSlot())
	}
	e.send(c.valid(e, op, slot))
	c.probe(e, slot)
}

func (c connections) reopen(e *episode, k grid) {
	times := k[0] + 1
	slot := c.openSlot(e)
	e.send(c.valid(e, block.OpPacket, slot))
	for range times {
		e.send(c.valid(e, block.OpOpen, slot))
	}
	c.probe(e, slot)
}

const (
	slotOpen = iota
	slotClosed
	slotPastTheLast
	slotStates
)

// faults combines a bad operation, a wrong length, and a closed or bad slot.
func (c connections) faults(e *episode, k grid) {
	op, badOperation, wrongLength, state := e.block.Ops[k[0]].Code, k[1] == 1, k[2] == 1, k[3]
	slot := c.openSlot(e)
	r := c.valid(e, op, slot)
	if badOperation {
		e.spoilOperation(&r)
	}
	if wrongLength {
		r.Data = e.resized(r.Data, len(r.Data)+1)
	}
	switch state {
	case slotClosed:
		e.send(c.valid(e, block.OpClose, slot))
	case slotPastTheLast:
		e.spoilSlot(&r)
	}
	e.send(r)
	c.probe(e, slot)
}

const defaultSlots, neighbours = 256, 8

// everySlot uses a group of neighbours, reads them back, and finds them closed after
// a reset. Its variants span the default number of slots, and sample a greater one.
func (c connections) everySlot(e *episode, k grid) {
	group := k[0]
	pages := (e.params.Contexts + defaultSlots - 1) / defaultSlots
	base := neighbours*group + defaultSlots*e.below(pages)
	var slots []uint16
	for i := range min(neighbours, e.params.Contexts) {
		slots = append(slots, uint16((base+i)%e.params.Contexts))
	}
	for _, slot := range slots {
		e.send(c.valid(e, block.OpOpen, slot))
		e.send(c.valid(e, block.OpPacket, slot))
	}
	for _, slot := range slots {
		c.probe(e, slot)
	}
	e.resetBlock()
	for _, slot := range slices.Backward(slots) {
		c.probe(e, slot)
	}
}

// afterReset finds slots closed all over the table. A reset may be a power-on, and
// a slot that clearing missed then looks open only half the time, so it takes many.
func (c connections) afterReset(e *episode, _ grid) {
	const parts = 8
	e.resetBlock()
	c.probe(e, 0)
	for part := range parts {
		c.probe(e, uint16((part*e.params.Contexts+e.below(e.params.Contexts))/parts))
	}
	c.probe(e, uint16(e.params.Contexts-1))
}
