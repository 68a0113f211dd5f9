// Package model is a card in software: the blocks' models behind the registers and
// counters of docs/card.md. It has no clock.
package model

import (
	"context"
	"net/url"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Card is a transport that cannot fail or wait, so the driver calls Process on the
// caller's goroutine instead of Exchange on its own.
type Card struct {
	built    uint32
	params   block.Params
	blocks   [256]*block.Model // by ID; nil if not built
	counters counters
	response []byte
}

// Open returns a card with the blocks and limits that u's options ask for.
func Open(_ context.Context, u *url.URL) (transport.Transport, error) {
	o, err := parseOptions(u)
	if err != nil {
		return nil, err
	}
	c := &Card{params: o.params}
	for _, b := range o.blocks {
		c.built |= 1 << b.ID
		if c.blocks[b.ID], err = b.New(o.params); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Process appends to dst the response of the block with that ID.
func (c *Card) Process(dst []byte, id uint8, r block.Request) ([]byte, status.Status) {
	m := c.blocks[id]
	if m == nil {
		return dst, status.BadOperation
	}
	out, s := m.Process(dst, r)
	c.counters.count(id, r, out[len(dst):], s)
	return out, s
}

// Clear is Reset.
func (c *Card) Clear() {
	for _, m := range &c.blocks {
		if m != nil {
			m.Reset()
		}
	}
	c.counters = counters{}
}

// Register implements transport.Transport.
func (c *Card) Register(_ context.Context, r card.Register) (uint32, error) {
	switch r {
	case card.RegIdentity:
		return card.Identity, nil
	case card.RegVersion:
		return card.Version, nil
	case card.RegBlocks:
		return c.built, nil
	case card.RegContexts:
		return uint32(c.params.Contexts), nil
	case card.RegRanges:
		return uint32(c.params.Ranges), nil
	case card.RegMaxPacket:
		return ip.MaxPacket, nil
	case card.RegMaxStored:
		return ip.MaxStored, nil
	}
	return c.counters.register(r), nil
}

// Exchange implements transport.Transport.
func (c *Card) Exchange(ctx context.Context, next func() (transport.Request, bool), deliver func(status.Status, []byte)) error {
	for ctx.Err() == nil {
		r, ok := next()
		if !ok {
			return nil
		}
		var s status.Status
		c.response, s = c.Process(c.response[:0], r.Block, r.Request)
		deliver(s, c.response)
	}
	return ctx.Err()
}

// Reset implements transport.Transport.
func (c *Card) Reset(context.Context) error {
	c.Clear()
	return nil
}

// Close implements transport.Transport.
func (c *Card) Close() error { return nil }
