package driver

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// A check reports whether a response without an error status has a form that the
// request could bring. It does not repeat the block's work.
type check func(block.Request, Response) bool

var knownStatus = func() (known [256]bool) {
	for _, s := range status.All() {
		known[s] = true
	}
	return known
}()

// judge returns the card's failure if a typed request cannot have this response.
func (r *request) judge(got Response) error {
	switch s := got.Status; {
	case r.fits == nil:
		return nil
	case s == status.NoContext && r.handle != nil:
		return fmt.Errorf("%w: %s has forgotten slot %d", ErrReset, r.block.Name, r.Arg)
	case !knownStatus[s], s == status.BadOperation, s == status.BadSlot, s == status.NoContext:
		// The driver chose the operation and the slot.
	case s.IsError() && r.block != block.Checksum, !s.IsError() && r.fits(r.Request, got):
		return nil
	}
	return fmt.Errorf("%w: %s answered %d octets with %d octets and the status %s",
		ErrFault, r.block.Name, len(r.Data), len(got.Data), got.Status.String())
}

// okWith checks for success and a length from least to most.
func okWith(r Response, least, most int) bool {
	return r.Status == status.OK && least <= len(r.Data) && len(r.Data) <= most
}
