//go:build linux && (amd64 || arm64)

package vfio

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The requests of linux/vfio.h. None encodes a size or a direction.
const (
	getAPIVersion = ';'<<8 + 100 + iota
	checkExtension
	setIOMMU
	groupGetStatus
	groupSetContainer
	_
	groupGetDeviceFD
	_
	deviceGetRegionInfo
	deviceGetIRQInfo
	deviceSetIRQs
	_
	iommuGetInfo
	iommuMapDMA
	iommuUnmapDMA
)

const (
	apiVersion   = 0
	type1v2IOMMU = 3

	groupViable = 1 << 0

	bar0Region   = 0
	configRegion = 7
	regionMmap   = 1 << 2

	intxIndex     = 0
	msiIndex      = 1
	irqEventfd    = 1 << 0
	irqAutomasked = 1 << 2

	setDataNone    = 1 << 0
	setDataEventfd = 1 << 2
	setUnmask      = 1 << 4
	setTrigger     = 1 << 5

	iommuHasPageSizes = 1 << 0
	iommuHasCaps      = 1 << 1
	capIOVARange      = 1

	mapRead  = 1 << 0
	mapWrite = 1 << 1
)

type groupStatus struct{ argsz, flags uint32 }

type regionInfo struct {
	argsz, flags, index, _ uint32
	size, offset           uint64
}

type irqInfo struct{ argsz, flags, index, count uint32 }

// irqSet starts at the first interrupt of its index, and has room for that one's data.
type irqSet struct {
	argsz, flags, index, _, count uint32
	eventfd                       int32
}

type iommuInfo struct {
	argsz, flags uint32
	pageSizes    uint64
	capOffset, _ uint32
}

type capHeader struct {
	ID, Version uint16
	Next        uint32
}

// iovaRangeCap is followed by Count of iovaRange.
type iovaRangeCap struct {
	Header   capHeader
	Count, _ uint32
}

// iovaRange includes its End.
type iovaRange struct{ Start, End uint64 }

type dmaMap struct {
	argsz, flags      uint32
	vaddr, iova, size uint64
}

type dmaUnmap struct {
	argsz, _   uint32
	iova, size uint64
}

func sizeOf[T any]() uint32 {
	var v T
	return uint32(unsafe.Sizeof(v))
}

// ioctl makes a request whose argument is an address.
func ioctl[T any](f *os.File, request uintptr, arg *T) (int, error) {
	return retry(func() (uintptr, uintptr, unix.Errno) {
		return unix.Syscall(unix.SYS_IOCTL, f.Fd(), request, uintptr(unsafe.Pointer(arg)))
	})
}

// ioctlValue makes a request whose argument is a number.
func ioctlValue(f *os.File, request, arg uintptr) (int, error) {
	return retry(func() (uintptr, uintptr, unix.Errno) {
		return unix.Syscall(unix.SYS_IOCTL, f.Fd(), request, arg)
	})
}

// retry hides the signals with which Go's runtime preempts goroutines.
func retry(call func() (uintptr, uintptr, unix.Errno)) (int, error) {
	for {
		n, _, errno := call()
		switch errno {
		case 0:
			return int(n), nil
		case unix.EINTR:
		default:
			return 0, errno
		}
	}
}
