//go:build linux

package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// Intel VT-d in legacy mode, at the address that QEMU's q35 gives it.
const (
	vtdCommandAndStatus = 0xfed90018
	vtdRootTable        = 0xfed90020
	vtdRemapTable       = 0xfed900b8

	translationOn = 1 << (32 + 31)
	tableMode     = 3 << 10

	pageBits    = 12
	levelBits   = 9
	addressMask = (1<<52 - 1) &^ (1<<pageBits - 1)

	entryPresent    = 1
	translationType = 3 << 2
	entryRead       = 1
	entryWrite      = 2
	entryLargePage  = 1 << 7
)

// iommu translates one function's DMA as the guest has asked. QEMU's own IOMMU
// never sees what another process does to the guest's memory.
type iommu struct {
	memory           io.ReaderAt
	root, interrupts uint64 // the tables' addresses
	source           uint16 // bus, device and function
}

// newIOMMU finds the guest's tables, which stay where they are once it has booted.
func newIOMMU(m *monitor, memory io.ReaderAt, source uint16) (*iommu, error) {
	status, statusErr := m.read(vtdCommandAndStatus)
	root, rootErr := m.read(vtdRootTable)
	interrupts, interruptsErr := m.read(vtdRemapTable)
	if err := errors.Join(statusErr, rootErr, interruptsErr); err != nil {
		return nil, err
	}
	if status&translationOn == 0 || root&tableMode != 0 {
		return nil, errors.New("the guest's IOMMU is off, or not in legacy mode")
	}
	return &iommu{memory, root, interrupts, source}, nil
}

// translate returns the guest's physical address for a bus address.
func (u iommu) translate(address uint64, write bool) (uint64, error) {
	var failure error
	entry := func(table, index uint64) uint64 {
		var b [8]byte
		if _, err := u.memory.ReadAt(b[:], int64(table&addressMask+8*index)); err != nil {
			failure = fmt.Errorf("a table at %#x is outside memory", table&addressMask)
		}
		return binary.LittleEndian.Uint64(b[:])
	}
	refuse := func(why string) (uint64, error) { return 0, errors.Join(errors.New(why), failure) }

	bus := entry(u.root, 2*uint64(u.source>>8))
	if bus&entryPresent == 0 {
		return refuse("the bus has no root entry")
	}
	table := entry(bus, 2*uint64(u.source&0xff))
	if table&entryPresent == 0 || table&translationType != 0 {
		return refuse("the function has no context entry that translates")
	}
	levels := 2 + entry(bus, 2*uint64(u.source&0xff)+1)&7
	if address>>(pageBits+levelBits*levels) != 0 {
		return refuse("the address is wider than the domain's")
	}
	need := uint64(entryRead)
	if write {
		need = entryWrite
	}
	for shift := pageBits + levelBits*(levels-1); ; shift -= levelBits {
		table = entry(table, address>>shift&(1<<levelBits-1))
		if table&need == 0 {
			return refuse("the page is not mapped for that access")
		}
		if shift == pageBits || table&entryLargePage != 0 {
			within := uint64(1)<<shift - 1
			return table&addressMask&^within | address&within, nil
		}
	}
}
