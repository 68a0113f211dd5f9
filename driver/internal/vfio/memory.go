//go:build linux && (amd64 || arm64)

package vfio

import (
	"errors"
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Memory is pinned memory outside Go's heap. It lasts until the device is closed.
type Memory struct {
	Bytes []byte
	IOVA  uint64 // the address of Bytes for the function
}

// lowestIOVA keeps zero unmapped, so that the IOMMU stops DMA from a register that
// was never set, and yet suits a bridge with 32-bit addresses.
const lowestIOVA = 16 << 20

// Map returns at least size octets of zeros that the function may read and write.
func (d *Device) Map(size int) (Memory, error) {
	limits, err := d.iommuLimits()
	if err != nil {
		return Memory{}, err
	}
	from := uint64(lowestIOVA)
	if n := len(d.memory); n > 0 {
		from = d.memory[n-1].IOVA + uint64(len(d.memory[n-1].Bytes))
	}
	length := roundUp(uint64(size), limits.page)
	iova, ok := limits.place(from, length)
	if !ok {
		return Memory{}, fmt.Errorf("the IOMMU has no room for %d octets", length)
	}
	// Shared, so that a fork cannot leave this process a copy of the pinned pages.
	b, err := unix.Mmap(-1, 0, int(length), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED|unix.MAP_ANONYMOUS)
	if err != nil {
		return Memory{}, fmt.Errorf("allocating %d octets for DMA: %w", length, err)
	}
	request := dmaMap{sizeOf[dmaMap](), mapRead | mapWrite, uint64(uintptr(unsafe.Pointer(&b[0]))), iova, length}
	if _, err := ioctl(d.container, iommuMapDMA, &request); err != nil {
		return Memory{}, errors.Join(explainMap(length, lockLimit(), err), unix.Munmap(b))
	}
	m := Memory{b, iova}
	d.memory = append(d.memory, m)
	return m, nil
}

func lockLimit() uint64 {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_MEMLOCK, &limit) != nil {
		return unix.RLIM_INFINITY
	}
	return limit.Cur
}

func explainMap(length, limit uint64, err error) error {
	if errors.Is(err, unix.ENOMEM) && limit != unix.RLIM_INFINITY {
		return fmt.Errorf("DMA needs %d KiB of locked memory, and the limit for the whole process is %d KiB. "+
			"Raise it with ulimit -l, memlock in /etc/security/limits.conf, or LimitMEMLOCK in a systemd unit: %w",
			length>>10, limit>>10, err)
	}
	return fmt.Errorf("mapping %d octets for DMA (see dmesg): %w", length, err)
}

// unmap is safe even if the ioctl fails: the kernel keeps the pages pinned, and so
// away from other uses, for as long as the function can reach them.
func (d *Device) unmap(m Memory) error {
	request := dmaUnmap{argsz: sizeOf[dmaUnmap](), iova: m.IOVA, size: uint64(len(m.Bytes))}
	_, err := ioctl(d.container, iommuUnmapDMA, &request)
	if err != nil {
		err = fmt.Errorf("unmapping DMA memory: %w", err)
	}
	return errors.Join(err, unix.Munmap(m.Bytes))
}
