package driver

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/status"
)

// judge returns the card's failure if a typed request cannot have this response.
func (r *request) judge(got Response) error {
	switch {
	case r.raw:
		return nil
	case got.Status == status.NoContext && r.handle != nil:
		return fmt.Errorf("%w: %s has forgotten slot %d", ErrReset, r.block.Name, r.Arg)
	case got.Status != status.BadSlot && r.block.Possible(r.Request, got.Data, got.Status): // the driver chose the slot
		return nil
	}
	return fmt.Errorf("%w: %s answered %d octets with %d octets and the status %s",
		ErrFault, r.block.Name, len(r.Data), len(got.Data), got.Status.String())
}
