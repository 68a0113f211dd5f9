//go:build linux && (amd64 || arm64)

package vfio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"runtime/debug"
	"unsafe"

	"golang.org/x/sys/unix"
)

// ErrUnreachable means that the kernel refused an access, as it does while a
// function is removed, powered down or being reset.
var ErrUnreachable = errors.New("the kernel refused access to the device")

// bar is BAR 0. It has no mapping where the kernel offers none, as for a BAR that
// is smaller than a page, and then each access is a system call.
type bar struct {
	regionInfo
	mapping []byte
}

// load32 and store32 make exactly one 32-bit access, in order with this thread's
// accesses to memory. sync/atomic will not do: its store on amd64 also reads, and
// its barriers on arm64 are meant for other processors, not for devices.

//go:noescape
func load32(p unsafe.Pointer) uint32

//go:noescape
func store32(p unsafe.Pointer, v uint32)

func (d *Device) mapBAR() (err error) {
	if d.bar.regionInfo, err = d.region(bar0Region); err != nil {
		return err
	}
	if d.bar.flags&regionMmap == 0 {
		return nil
	}
	d.bar.mapping, err = unix.Mmap(int(d.device.Fd()), int64(d.bar.offset), int(d.bar.size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return fmt.Errorf("mapping BAR 0 (see /proc/iomem for another owner): %w", err)
	}
	return nil
}

func (b *bar) unmap() error {
	if b.mapping == nil {
		return nil
	}
	return unix.Munmap(b.mapping)
}

func (b *bar) check(offset uint32) error {
	if offset%4 != 0 || uint64(offset)+4 > b.size {
		return fmt.Errorf("BAR 0 has %d octets, and no register at %#x", b.size, offset)
	}
	return nil
}

// Read reads a register of BAR 0. Later reads of memory see what the function
// wrote before it answered.
func (d *Device) Read(offset uint32) (v uint32, err error) {
	if err := d.bar.check(offset); err != nil {
		return 0, err
	}
	if d.bar.mapping == nil {
		var b [4]byte
		if _, err := d.device.ReadAt(b[:], int64(d.bar.offset)+int64(offset)); err != nil {
			return 0, fmt.Errorf("%w: %w", ErrUnreachable, err)
		}
		return binary.LittleEndian.Uint32(b[:]), nil
	}
	defer catchFault(debug.SetPanicOnFault(true), &err)
	return load32(unsafe.Pointer(&d.bar.mapping[offset])), nil
}

// Write writes a register of BAR 0, after all earlier reads and writes of memory.
func (d *Device) Write(offset, v uint32) (err error) {
	if err := d.bar.check(offset); err != nil {
		return err
	}
	if d.bar.mapping == nil {
		if _, err := d.device.WriteAt(binary.LittleEndian.AppendUint32(nil, v), int64(d.bar.offset)+int64(offset)); err != nil {
			return fmt.Errorf("%w: %w", ErrUnreachable, err)
		}
		return nil
	}
	defer catchFault(debug.SetPanicOnFault(true), &err)
	store32(unsafe.Pointer(&d.bar.mapping[offset]), v)
	return nil
}

// catchFault turns the SIGBUS of a revoked mapping into an error.
func catchFault(before bool, err *error) {
	debug.SetPanicOnFault(before)
	switch r := recover().(type) {
	case nil:
	case interface{ Addr() uintptr }:
		*err = fmt.Errorf("%w: a bus error in BAR 0", ErrUnreachable)
	default:
		panic(r)
	}
}
