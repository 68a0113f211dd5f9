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
	valid := func(e *episode, op uint8) block.Request { return c.valid(e, op, c.openSlot(e)) }
	return append(requestScenes(b, valid, c.probe), []scene{
		{"slot-bit", contract, 1, grid{16, ops}, c.slotBit},
		{"slot-limit", "the limit on contexts", 1, grid{3, ops}, c.slotLimit},
		{"close", contract, 1, grid{ops, 2}, c.close},
		{"reopen", contract, 2, grid{2}, func(e *episode, k grid) {
			slot := c.openSlot(e)
			e.send(c.valid(e, block.OpPacket, slot))
			for range 1 + k[0] {
				e.send(c.valid(e, block.OpOpen, slot))
			}
			c.probe(e, slot)
		}},
		{"request-length", contract, 1, grid{ops, len(wrongLengths)}, func(e *episode, k grid) {
			r := valid(e, b.Ops[k[0]].Code)
			r.Data = e.resized(r.Data, max(0, len(r.Data)+wrongLengths[k[1]]))
			e.send(r)
			c.probe(e, r.Arg)
		}},
		{"request-length-bit", contract, 0, grid{ops, 9}, func(e *episode, k grid) {
			r := valid(e, b.Ops[k[0]].Code)
			r.Data = e.resized(r.Data, len(r.Data)+128<<k[1])
			e.send(r)
			c.probe(e, r.Arg)
		}},
		{"request-faults", "status precedence", 1, grid{ops, 2, 2, 3}, c.faults},
		{"every-slot", contract, 0, grid{32}, c.everySlot},
		{"after-reset", contract, 0, grid{64}, c.afterReset},
	}...)
}

// slotBit uses two slots that differ in one bit. Past the last slot, the second
// is an alias of the first to a design that drops the bit.
func (c connections) slotBit(e *episode, k grid) {
	slot := c.openSlot(e)
	e.send(c.valid(e, block.OpPacket, slot))
	other := slot ^ 1<<k[0]
	if int(other) < e.params.Contexts {
		e.send(c.valid(e, block.OpOpen, other))
		e.send(c.valid(e, e.block.Ops[k[1]].Code, other))
	} else {
		r := c.valid(e, e.block.Ops[k[1]].Code, slot)
		r.Arg = other
		e.send(r)
	}
	c.probe(e, slot)
}

func (c connections) slotLimit(e *episode, k grid) {
	slot := uint16([...]int{0, e.params.Contexts - 1, e.params.Contexts}[k[0]])
	e.send(c.valid(e, block.OpOpen, slot))
	e.send(c.valid(e, e.block.Ops[k[1]].Code, slot))
	c.probe(e, slot)
}

func (c connections) close(e *episode, k grid) {
	slot := c.openSlot(e)
	e.send(c.valid(e, block.OpClose, slot))
	if k[1] == 1 {
		c.probe(e, e.nextSlot())
	}
	e.send(c.valid(e, e.block.Ops[k[0]].Code, slot))
	c.probe(e, slot)
}

// faults combines a bad operation, a wrong length, and a closed or bad slot.
func (c connections) faults(e *episode, k grid) {
	slot := c.openSlot(e)
	r := c.valid(e, e.block.Ops[k[0]].Code, slot)
	if k[1] == 1 {
		e.spoilOperation(&r)
	}
	if k[2] == 1 {
		r.Data = e.resized(r.Data, len(r.Data)+1)
	}
	switch k[3] {
	case 1:
		e.send(c.valid(e, block.OpClose, slot))
	case 2:
		e.spoilSlot(&r)
	}
	e.send(r)
	c.probe(e, slot)
}

// everySlot uses eight neighbours, reads them back, and finds them closed after
// a reset. Its variants span the default 256 slots, and sample a greater number.
func (c connections) everySlot(e *episode, k grid) {
	base := 8*k[0] + 256*e.below((e.params.Contexts+255)/256)
	var slots []uint16
	for i := range min(8, e.params.Contexts) {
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
