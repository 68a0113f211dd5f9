package driver

import (
	"context"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
)

// Who chooses a block's slots.
const (
	byHandles = "handles"
	byRaw     = "raw requests"
)

// slots allocates one block's contexts during an era.
type slots struct {
	owner string
	used  int      // slots from this one up have never been given out
	free  []uint16 // below used
}

func (s *slots) claim(b *block.Block, owner string) error {
	if s.owner != "" && s.owner != owner {
		return fmt.Errorf("%w: those of %s belong to %s until the next reset", ErrSlotsTaken, b.Name, s.owner)
	}
	s.owner = owner
	return nil
}

// handle is the right to a slot. The device's mutex guards closed and spoiled.
type handle struct {
	device *Device
	era    *era
	block  *block.Block
	slot   uint16

	closed  bool
	spoiled bool
}

var errSpoiled = fmt.Errorf("%w: an earlier request on this one was given up in flight", ErrContextLost)

// open gives h a slot, and sends the request that opens it.
func (h *handle) open(ctx context.Context, d *Device, to *block.Block, r block.Request) error {
	if err := h.allocate(d, to); err != nil {
		return err
	}
	r.Arg = h.slot
	b := d.borrow()
	defer giveBack(b)
	_, err := await(ctx, d, b, add(b, to, h, r, whole))
	if err != nil {
		h.close()
	}
	return err
}

func (h *handle) allocate(d *Device, to *block.Block) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.closed {
		return ErrClosed
	}
	if err := d.require(to); err != nil {
		return err
	}
	s := &d.era.slots[to.ID]
	if err := s.claim(to, byHandles); err != nil {
		return err
	}
	last := len(s.free) - 1
	switch {
	case last >= 0:
		h.slot, s.free = s.free[last], s.free[:last]
	case s.used < d.info.Params.Contexts:
		h.slot = uint16(s.used)
		s.used++
	default:
		return fmt.Errorf("%w: all %d of %s are open", ErrNoSlot, s.used, to.Name)
	}
	h.device, h.era, h.block = d, d.era, to
	return nil
}

// close needs no word to the card. The slot's next request will be an open, which
// replaces the context, and which queues behind all that this handle submitted.
func (h *handle) close() {
	if h.device == nil {
		return
	}
	h.device.mutex.Lock()
	defer h.device.mutex.Unlock()
	if !h.closed {
		s := &h.era.slots[h.block.ID]
		h.closed, s.free = true, append(s.free, h.slot)
	}
}

func (h *handle) usableOn(d *Device) error {
	switch {
	case h.device != d:
		return errForeign
	case h.closed:
		return ErrClosed
	case h.era != d.era:
		return ErrContextLost
	case h.spoiled:
		return errSpoiled
	}
	return nil
}
