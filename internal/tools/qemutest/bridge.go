//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
	"github.com/perigee-hdl/perigee/internal/lab/guest"
	"github.com/perigee-hdl/perigee/model/block"
)

const (
	cardSource = 3 << 3 // guest.Card
	stepClocks = 500    // between chances for a register access
)

// bridge stands in for a vendor's PCIe bridge, between QEMU and the card's RTL.
type bridge struct {
	ctx      context.Context
	fail     func(error)
	monitor  *monitor
	injector injector
	wake     chan struct{}

	mu         sync.Mutex
	config     *config
	memory     *os.File
	card       *pciesim.Card
	iommu      *iommu // found when first needed
	irq        bool   // the line, as last seen
	pages      int    // translated
	interrupts int
	caught     int // strays at guest.Unmapped
}

func newBridge(ctx context.Context, fail func(error), m *monitor, i injector) *bridge {
	return &bridge{ctx: ctx, fail: fail, monitor: m, injector: i, wake: make(chan struct{}, 1), config: newConfig()}
}

func startCard(ctx context.Context, memory *os.File, translate func(uint64, bool) (uint64, bool)) (*pciesim.Card, error) {
	return pciesim.Start(ctx, pciesim.Config{
		Blocks: block.All(), Params: block.DefaultParams(), Seed: 1,
		Timing: pciesim.Timing{Latency: 40, Jitter: 40, Stalls: 16},
		Memory: memory, Translate: translate,
	})
}

func (b *bridge) attach(memory *os.File) (err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.card != nil { // QEMU repeats itself whenever its memory map changes
		return nil
	}
	if b.memory, err = os.Open(fmt.Sprintf("/proc/self/fd/%d", memory.Fd())); err != nil {
		return err
	}
	b.card, err = startCard(b.ctx, memory, b.translate)
	return err
}

func (b *bridge) configure(write bool, offset, size, v uint32) (uint32, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !write {
		return b.config.read(offset, size), nil
	}
	var err error
	if b.card != nil {
		// Posted writes come first, and bus mastering may be about to end.
		err = b.card.Flush()
	}
	b.config.write(offset, size, v)
	return 0, err
}

func (b *bridge) access(write bool, address uint64, size, v uint32) (uint32, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	offset := address - uint64(b.config.read(barOffset, 4))
	switch {
	case size != 4 || offset%4 != 0 || offset >= barSize:
		return 0, fmt.Errorf("an access of %d octets at %#x in BAR 0", size, offset)
	case b.card == nil:
		return 0, errors.New("QEMU has not shared the guest's memory")
	case b.config.read(guest.VanishOffset, 1) != 0:
		return 1<<32 - 1, nil
	case !write:
		v, err := b.card.Read(card.Register(offset))
		return v, errors.Join(err, b.signal())
	}
	select {
	case b.wake <- struct{}{}:
	default:
	}
	if err := b.card.Write(card.Register(offset), v); err != nil {
		return 0, err
	}
	// The guest's invalidations are not seen here, so no translation is kept for long.
	if err := b.card.Flush(); err != nil {
		return 0, err
	}
	return 0, b.signal()
}

// signal sends an MSI when the card's line rises.
func (b *bridge) signal() error {
	was := b.irq
	b.irq = b.card.State().IRQ
	m, enabled := b.config.msi()
	if was || !b.irq || !enabled {
		return nil
	}
	err := b.findIOMMU()
	if err == nil {
		m, err = b.iommu.remap(m)
	}
	if err == nil {
		err = b.injector.send(m)
	}
	if err != nil {
		return fmt.Errorf("the card's MSI: %w", err)
	}
	b.interrupts++
	return nil
}

// clock runs the card beside the guest whenever it has work, until ctx ends.
func (b *bridge) clock() {
	for {
		select {
		case <-b.ctx.Done():
			return
		case <-b.wake:
		}
		for idle := false; !idle && b.ctx.Err() == nil; {
			b.mu.Lock()
			state, err := b.card.Step(stepClocks)
			if err == nil {
				err = b.signal()
			}
			b.mu.Unlock()
			if err != nil {
				b.fail(err)
				return
			}
			idle = state.Idle
		}
	}
}

// translate is called by the card, and so with mu held.
func (b *bridge) translate(page uint64, write bool) (uint64, bool) {
	physical, err := b.lookUp(page, write)
	switch {
	case err == nil:
		b.pages++
	case page == guest.Unmapped:
		b.caught++
	default:
		b.fail(fmt.Errorf("stray DMA at %#x (write: %t): %w", page, write, err))
	}
	return physical, err == nil
}

func (b *bridge) lookUp(page uint64, write bool) (uint64, error) {
	if !b.config.enabled(commandBusMaster) {
		return 0, errors.New("bus mastering is off")
	}
	if err := b.findIOMMU(); err != nil {
		return 0, err
	}
	return b.iommu.translate(page, write)
}

func (b *bridge) findIOMMU() (err error) {
	if b.iommu == nil {
		b.iommu, err = newIOMMU(b.monitor, b.memory, cardSource)
	}
	return err
}

// verdict says what the card did, once the guest is off.
func (b *bridge) verdict() (string, error) {
	switch {
	case b.pages == 0:
		return "", errors.New("the card did no DMA")
	case b.caught == 0:
		return "", errors.New("the deliberate stray DMA was not caught")
	case b.config.enabled(commandBusMaster):
		return "", errors.New("bus mastering was left on")
	}
	return fmt.Sprintf("%d clocks, %d pages translated, %d interrupts, no stray DMA but the deliberate one", b.card.State().Clocks, b.pages, b.interrupts), nil
}

func (b *bridge) close() {
	if b.card != nil {
		b.card.Close()
	}
	b.memory.Close()
}
