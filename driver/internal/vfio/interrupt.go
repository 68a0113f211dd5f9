//go:build linux && (amd64 || arm64)

package vfio

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Signal is a way for a function to interrupt.
type Signal uint32

// The signals.
const (
	INTx Signal = intxIndex
	MSI  Signal = msiIndex
)

func (s Signal) String() string {
	if s == MSI {
		return "MSI"
	}
	return "INTx"
}

type interrupt struct {
	signal     Signal
	event      *os.File
	automasked bool // the kernel masks the line each time that it fires
	masked     bool
}

// EnableInterrupt turns on the first of the signals that works. Call it once.
func (d *Device) EnableInterrupt(signals ...Signal) error {
	var errs []error
	for _, s := range signals {
		err := d.enableSignal(s)
		if err == nil {
			return nil
		}
		errs = append(errs, fmt.Errorf("%s: %w", s, err))
	}
	return errors.Join(errs...)
}

func (d *Device) enableSignal(s Signal) error {
	info := irqInfo{argsz: sizeOf[irqInfo](), index: uint32(s)}
	if _, err := ioctl(d.device, deviceGetIRQInfo, &info); err != nil {
		return err
	}
	if info.count == 0 || info.flags&irqEventfd == 0 {
		return errors.New("the device does not offer it")
	}
	// Non-blocking, so that Go's poller waits on it and deadlines work.
	fd, err := unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK)
	if err != nil {
		return err
	}
	event := os.NewFile(uintptr(fd), "eventfd")
	if err := d.setIRQ(irqSet{flags: setDataEventfd | setTrigger, index: uint32(s), count: 1, eventfd: int32(fd)}); err != nil {
		return errors.Join(err, event.Close())
	}
	d.interrupt = &interrupt{signal: s, event: event, automasked: info.flags&irqAutomasked != 0}
	return nil
}

func (d *Device) setIRQ(set irqSet) error {
	set.argsz = sizeOf[irqSet]()
	_, err := ioctl(d.device, deviceSetIRQs, &set)
	return err
}

func (d *Device) disableInterrupt() error {
	if d.interrupt == nil {
		return nil
	}
	err := d.setIRQ(irqSet{flags: setDataNone | setTrigger, index: uint32(d.interrupt.signal)})
	if err != nil {
		err = fmt.Errorf("turning off %s: %w", d.interrupt.signal, err)
	}
	return errors.Join(err, d.interrupt.event.Close())
}

// Wait reports whether the function has interrupted since the last Wait, and gives
// it up to limit to do so. An INTx line that is still high counts again.
func (d *Device) Wait(ctx context.Context, limit time.Duration) (bool, error) {
	i := d.interrupt
	if i == nil {
		return false, errors.New("no interrupt is enabled")
	}
	// Unmasking no sooner than this lets the caller remove the cause first.
	if i.masked {
		if err := d.setIRQ(irqSet{flags: setDataNone | setUnmask, index: uint32(i.signal), count: 1}); err != nil {
			return false, fmt.Errorf("%w: unmasking %s: %w", ErrUnreachable, i.signal, err)
		}
		i.masked = false
	}
	fired, err := await(ctx, i.event, limit)
	i.masked = fired && i.automasked
	return fired, err
}

// await takes an eventfd's count. The end of ctx stops it early, with ctx's error.
func await(ctx context.Context, event *os.File, limit time.Duration) (bool, error) {
	if err := event.SetReadDeadline(time.Now().Add(limit)); err != nil {
		return false, err
	}
	cut := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = event.SetReadDeadline(time.Now()) // it worked just above
		close(cut)
	})
	var count [8]byte
	_, err := event.Read(count[:])
	if !stop() {
		<-cut // or it might cut the next wait short
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return false, ctx.Err()
	}
	return err == nil, err
}
