// Package ring drives the PCIe card's rings (docs/card.md). The simulated card and
// a real one differ only in their Hardware.
package ring

import (
	"cmp"
	"context"
	"time"

	"github.com/perigee-hdl/perigee/internal/hw/card"
)

// Hardware is a card's registers and the memory that it can reach. One goroutine
// uses it at a time. Its errors are passed on to the transport's caller.
type Hardware interface {
	// Read reads a register, after all earlier writes have reached the card. A
	// card that has gone reads as all ones.
	Read(r card.Register) (uint32, error)

	// Write writes a register, and need not wait for that. The card must not see it
	// before this goroutine's earlier loads and stores of the mapped memory: a plain
	// store does that on amd64, and arm64 needs a barrier or a store-release.
	Write(r card.Register, value uint32) error

	// Map returns size octets of cache-coherent memory and their bus address, all
	// multiples of 4,096, and lets the card use them. It is called once, after the
	// card has been identified and reset.
	Map(size int) (memory []byte, bus uint64, err error)

	// Wait returns once progressed does, or the card interrupts, or ctx ends, or
	// after some tens of milliseconds at most. progressed is one load from memory.
	// Each return without progress costs two register reads.
	Wait(ctx context.Context, progressed func() bool) error

	// Close cuts the card off from the memory, even if it has hung, and then
	// frees that.
	Close() error
}

// Options are a transport's settings. Zero means the default.
type Options struct {
	RingBits   int           // each ring has 2^RingBits octets; 20 by default
	Interrupts bool          // the card raises its interrupt line
	Timeout    time.Duration // without progress, before ErrHung; 2 seconds by default
}

const pageSize = 4096

func (o Options) withDefaults() Options {
	o.RingBits = cmp.Or(o.RingBits, 20)
	o.Timeout = cmp.Or(o.Timeout, 2*time.Second)
	return o
}

// MemorySize returns the size that Open will ask Map for: the submission ring, the
// completion ring, and a page for the progress word. RingBits must be in range.
func (o Options) MemorySize() int { return 2<<o.withDefaults().RingBits + pageSize }
