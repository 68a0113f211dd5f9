package ring

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
)

// Transport is a transport.Transport over the rings.
type Transport struct {
	hardware Hardware // nil once closed
	options  Options
	version  uint32 // the card's
	bus      uint64
	progress *atomic.Uint64 // in the mapped memory
	token    uint32         // of this run of the card; never zero or all ones

	submissions submissions
	completions completions
	seen        uint64      // the progress word, as last loaded
	progressed  func() bool // made once, so that waiting allocates nothing
	broken      error       // from a failed exchange until the next reset
}

var (
	_ transport.Transport = (*Transport)(nil)

	errClosed = fmt.Errorf("%w: the device is closed", transport.ErrGone)
)

// Open identifies the card, resets it and starts its rings. It takes over hardware,
// and closes it if it fails.
func Open(ctx context.Context, hardware Hardware, options Options) (*Transport, error) {
	// The tokens start at random, so that another host program's reset shows too.
	t := &Transport{hardware: hardware, options: options.withDefaults(), token: rand.Uint32()}
	t.progressed = func() bool { return t.progress.Load() != t.seen }
	if bits := t.options.RingBits; bits < card.MinRingBits || bits > card.MaxRingBits {
		err := fmt.Errorf("a ring has 2^%d to 2^%d octets, not 2^%d", card.MinRingBits, card.MaxRingBits, bits)
		return nil, errors.Join(err, hardware.Close())
	}
	if err := t.Reset(ctx); err != nil {
		return nil, errors.Join(err, hardware.Close())
	}
	return t, nil
}

// Register implements transport.Transport.
func (t *Transport) Register(ctx context.Context, r card.Register) (uint32, error) {
	if err := t.usable(ctx); err != nil {
		return 0, err
	}
	value, err := t.hardware.Read(r)
	if err != nil {
		return 0, err
	}
	// A counter can be all ones, or zero, so only the token shows that it is real.
	if err := t.checkToken(); err != nil {
		return 0, err
	}
	return value, nil
}

// Reset implements transport.Transport.
func (t *Transport) Reset(ctx context.Context) error {
	if t.hardware == nil {
		return errClosed
	}
	t.broken = t.stop(ctx)
	if t.broken == nil && t.progress == nil {
		t.broken = t.mapMemory()
	}
	if t.broken == nil {
		t.broken = t.start()
	}
	return t.broken
}

// Close implements transport.Transport. It lets the card finish its bursts, so that
// none meets memory that has gone.
func (t *Transport) Close() error {
	if t.hardware == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = t.stop(ctx) // the hardware cuts off a card that does not stop
	err := t.hardware.Close()
	*t = Transport{}
	return err
}

func (t *Transport) usable(ctx context.Context) error {
	switch {
	case t.hardware == nil:
		return errClosed
	case t.broken != nil:
		return t.broken
	}
	return ctx.Err()
}

func (t *Transport) mapMemory() error {
	size, ring := t.options.MemorySize(), 1<<t.options.RingBits
	memory, bus, err := t.hardware.Map(size)
	if err != nil {
		return err
	}
	if len(memory) < size || bus%pageSize != 0 || uintptr(unsafe.Pointer(&memory[0]))%wordSize != 0 {
		return fmt.Errorf("the rings need %d aligned octets, and got %d at bus address %#x", size, len(memory), bus)
	}
	t.bus = bus
	t.submissions.ring = memory[:ring:ring]
	t.completions.ring = memory[ring : 2*ring : 2*ring]
	t.progress = (*atomic.Uint64)(unsafe.Pointer(&memory[2*ring]))
	return nil
}
