//go:build linux && (amd64 || arm64)

package pcie

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/driver/internal/ring"
	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/driver/internal/vfio"
	"github.com/perigee-hdl/perigee/internal/hw/card"
)

const (
	// spinTime covers a round trip to a busy card, which is far shorter than a sleep.
	spinTime = 200 * time.Microsecond
	napTime  = 50 * time.Microsecond
	napSlack = time.Microsecond
	// checkTime is how soon a card that fails in silence is looked at.
	checkTime = 20 * time.Millisecond
)

var signals = map[mode][]vfio.Signal{
	interrupt: {vfio.MSI, vfio.INTx},
	msi:       {vfio.MSI},
	intx:      {vfio.INTx},
}

// hardware is ring.Hardware over VFIO.
type hardware struct {
	device *vfio.Device
	mode   mode
	check  time.Duration // the longest Wait
}

func openHardware(s settings) (ring.Hardware, error) {
	device, err := vfio.Open(s.address)
	if err != nil {
		return nil, gone(err)
	}
	return &hardware{device, s.mode, checkTime}, nil
}

func gone(err error) error {
	if errors.Is(err, vfio.ErrUnreachable) {
		return fmt.Errorf("%w: %w", transport.ErrGone, err)
	}
	return err
}

func (h *hardware) Read(r card.Register) (uint32, error) {
	v, err := h.device.Read(uint32(r))
	return v, gone(err)
}

func (h *hardware) Write(r card.Register, v uint32) error {
	return gone(h.device.Write(uint32(r), v))
}

// Map enables the interrupt too, since only now is the device known to be a card.
func (h *hardware) Map(size int) ([]byte, uint64, error) {
	m, err := h.device.Map(size)
	if err != nil {
		return nil, 0, gone(err)
	}
	if h.mode != poll {
		if err := h.device.EnableInterrupt(signals[h.mode]...); err != nil {
			return nil, 0, fmt.Errorf("no interrupt could be enabled, so use mode=poll: %w", err)
		}
	}
	return m.Bytes, m.IOVA, nil
}

func (h *hardware) Wait(ctx context.Context, progressed func() bool) error {
	if h.mode == poll {
		h.spin(ctx, progressed)
		return nil
	}
	// MSI marks only the rise of the card's line. Progress made while a doorbell was
	// on its way leaves the line high, and would bring none. The read lands the
	// doorbell, and its answer comes behind any such progress.
	if _, err := h.Read(card.RegCompletionHead); err != nil {
		return err
	}
	if progressed() {
		return nil
	}
	_, err := h.device.Wait(ctx, h.check)
	return gone(err)
}

func (h *hardware) spin(ctx context.Context, progressed func() bool) {
	for began := time.Now(); !progressed() && ctx.Err() == nil; {
		if waited := time.Since(began); waited > h.check {
			return
		} else if waited > spinTime {
			nap(napTime)
		}
	}
}

// nap sleeps in the kernel. With nothing else to run, Go's timers wait in whole milliseconds.
func nap(d time.Duration) {
	runtime.Gosched() // the thread will run no other goroutine while it sleeps

	// The kernel may wake a thread late by its timer slack, which is by default as long as a nap.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if usual, err := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0); err == nil {
		setTimerSlack(napSlack)
		defer setTimerSlack(time.Duration(usual))
	}
	length := unix.NsecToTimespec(d.Nanoseconds())
	_ = unix.Nanosleep(&length, nil) // a signal only brings the next look sooner
}

// A failure here only makes naps longer.
func setTimerSlack(d time.Duration) {
	_ = unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(d.Nanoseconds()), 0, 0, 0)
}

func (h *hardware) Close() error { return gone(h.device.Close()) }
