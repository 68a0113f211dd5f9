//go:build linux && (amd64 || arm64)

package vfio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"unsafe"
)

// iommuLimits says where mappings may lie.
type iommuLimits struct {
	page   uint64
	ranges []iovaRange
}

var errCapabilities = errors.New("the kernel's description of the IOMMU is malformed")

func (d *Device) iommuLimits() (iommuLimits, error) {
	// The kernel answers a buffer that is too short with the size that it needs.
	for size := sizeOf[iommuInfo](); ; {
		words := make([]uint64, (size+7)/8)
		info := (*iommuInfo)(unsafe.Pointer(&words[0]))
		info.argsz = size
		if _, err := ioctl(d.container, iommuGetInfo, info); err != nil {
			return iommuLimits{}, fmt.Errorf("asking for the IOMMU's limits: %w", err)
		}
		if info.argsz <= size {
			return parseLimits(*info, unsafe.Slice((*byte)(unsafe.Pointer(info)), size))
		}
		size = info.argsz
	}
}

// parseLimits reads the chain of capabilities in answer, which begins with info.
func parseLimits(info iommuInfo, answer []byte) (iommuLimits, error) {
	// Before Linux 5.4 there are no ranges, and a mapping just fails outside them.
	limits := iommuLimits{uint64(os.Getpagesize()), []iovaRange{{0, math.MaxUint32}}}
	if info.flags&iommuHasPageSizes != 0 {
		limits.page = max(limits.page, info.pageSizes&-info.pageSizes)
	}
	if info.flags&iommuHasCaps == 0 {
		return limits, nil
	}
	decode := func(at uint32, v any) bool {
		_, err := binary.Decode(answer[min(int(at), len(answer)):], binary.NativeEndian, v)
		return err == nil
	}
	for at := info.capOffset; at != 0; {
		var header capHeader
		if !decode(at, &header) || header.Next != 0 && header.Next <= at {
			return iommuLimits{}, errCapabilities
		}
		if header.ID == capIOVARange {
			var c iovaRangeCap
			if !decode(at, &c) || int(c.Count) > len(answer) {
				return iommuLimits{}, errCapabilities
			}
			limits.ranges = make([]iovaRange, c.Count)
			if !decode(at+sizeOf[iovaRangeCap](), limits.ranges) {
				return iommuLimits{}, errCapabilities
			}
		}
		at = header.Next
	}
	return limits, nil
}

// place returns the first address, not below from, with room for length octets.
func (l iommuLimits) place(from, length uint64) (uint64, bool) {
	for _, r := range l.ranges {
		start := roundUp(max(r.Start, from), l.page)
		if start >= r.Start && start <= r.End && length-1 <= r.End-start {
			return start, true
		}
	}
	return 0, false
}

func roundUp(n, powerOfTwo uint64) uint64 { return (n + powerOfTwo - 1) &^ (powerOfTwo - 1) }
