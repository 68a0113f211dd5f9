// Package pcie reaches a card in a PCIe slot through Linux's VFIO (docs/driver.md).
package pcie

import (
	"context"
	"net/url"

	"github.com/perigee-hdl/perigee/driver/internal/ring"
	"github.com/perigee-hdl/perigee/driver/internal/transport"
)

// Open opens the card at a URI such as pci:0000:03:00.0?mode=interrupt&timeout=5s.
func Open(ctx context.Context, u *url.URL) (transport.Transport, error) {
	s, err := parse(u)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	hardware, err := openHardware(s)
	if err != nil {
		return nil, err
	}
	t, err := ring.Open(ctx, hardware, ring.Options{Interrupts: s.mode != poll, Timeout: s.timeout})
	if err != nil {
		return nil, err
	}
	return t, nil
}
