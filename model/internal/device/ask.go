// Package device holds what the engines share in using a block.Device: one in software,
// and the check of a card's answers.
package device

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Ask appends b's response to dst. It fails if the device does, or if the answer is not
// possible. The model's own answers are not checked, since they define what is possible.
func Ask(d block.Device, b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	out, s, err := d.Process(b, dst, r)
	if err != nil {
		return dst, s, fmt.Errorf("%s: %w", b.Name, err)
	}
	_, isModel := d.(*Software)
	if isModel || len(out) >= len(dst) && b.Possible(r, out[len(dst):], s) {
		return out, s, nil
	}
	return dst, s, Impossible(b, s)
}

// Impossible returns the error for an answer that the block cannot give, or that the
// engine can rule out by what it knows of the request or of the context.
func Impossible(b *block.Block, s status.Status) error {
	if s == status.BadSlot && b.HasContexts {
		return fmt.Errorf("%s answered bad-slot: the engine's Contexts must not reach past the slots that the device has", b.Name)
	}
	return fmt.Errorf("%s gave an impossible response, with status %s", b.Name, s.String())
}
