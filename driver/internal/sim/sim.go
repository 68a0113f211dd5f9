// Package sim is the device `sim`: the rings of a PCIe card that runs under Verilator.
package sim

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/perigee-hdl/perigee/driver/internal/ring"
	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
)

const (
	// The rings straddle 2^32, so that both halves of an address count.
	busAddress = 1<<32 - pciesim.PageSize

	// waitClocks is how long the card runs between looks at the caller's context.
	waitClocks = 2048
)

// Open starts a simulated card, which the first use of a set of blocks and limits has
// to compile. The URI's options are:
//
//	blocks            names, with commas between; all by default
//	contexts, ranges  the limits; the RTL's by default
//	latency, jitter   the memory's, in clocks, and up to how many more; 0 by default
//	stalls            the chance in 256 that a bus pauses in a clock; 0 by default
//	reads             the most reads outstanding; 0, for no limit, by default
//	seed              of the power-on state and the delays; 1 by default
func Open(ctx context.Context, u *url.URL) (transport.Transport, error) {
	config, err := parse(u)
	if err != nil {
		return nil, err
	}
	// A hang is found by counting clocks, so the time limit is only a last resort.
	options := ring.Options{RingBits: 17, Interrupts: true, Timeout: time.Minute}
	h, err := start(ctx, config, options)
	if err != nil {
		return nil, err
	}
	t, err := ring.Open(ctx, h, options)
	if err != nil {
		return nil, err
	}
	return t, nil
}

// hardware is a ring.Hardware.
type hardware struct {
	card   *pciesim.Card
	memory *pciesim.Memory
}

func start(ctx context.Context, config pciesim.Config, options ring.Options) (*hardware, error) {
	memory, err := pciesim.NewMemory(options.MemorySize(), busAddress)
	if err != nil {
		return nil, err
	}
	config.Memory, config.Translate = memory.File, memory.Translate
	c, err := pciesim.Start(ctx, config)
	if err != nil {
		return nil, errors.Join(err, memory.Close())
	}
	return &hardware{c, memory}, nil
}

func (h *hardware) Read(r card.Register) (uint32, error) {
	value, err := h.card.Read(r)
	return value, classify(err)
}

func (h *hardware) Write(r card.Register, value uint32) error {
	return classify(h.card.Write(r, value))
}

func (h *hardware) Map(int) ([]byte, uint64, error) { return h.memory.Bytes, h.memory.Bus, nil }

func (h *hardware) Wait(_ context.Context, progressed func() bool) error {
	state, err := h.card.Run(waitClocks)
	if err == nil && state.Idle && !progressed() {
		return fmt.Errorf("%w: it is idle at clock %d", transport.ErrHung, state.Clocks)
	}
	return classify(err)
}

func (h *hardware) Close() error { return errors.Join(h.card.Close(), h.memory.Close()) }

func classify(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, pciesim.ErrViolation):
		return fmt.Errorf("%w: %w", transport.ErrFault, err)
	}
	return fmt.Errorf("%w: %w", transport.ErrGone, err)
}
