//go:build linux

package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	interruptWindow = 0xfee00000
	remappable      = 1 << 4
	hasSubhandle    = 1 << 3
)

// message is an MSI: a write of data to an address.
type message struct{ address, data uint32 }

// remap does the IOMMU's work for an interrupt, with the guest's table for xAPIC
// mode, and returns the message that the processor gets.
func (u iommu) remap(m message) (message, error) {
	if m.address>>20 != interruptWindow>>20 || m.address&remappable == 0 {
		return message{}, errors.New("it is not a remappable interrupt")
	}
	index := m.address>>5&0x7fff | m.address>>2&1<<15
	if m.address&hasSubhandle != 0 {
		index += m.data & 0xffff
	}
	var b [16]byte
	if _, err := u.memory.ReadAt(b[:], int64(u.interrupts&addressMask)+16*int64(index)); err != nil {
		return message{}, err
	}
	entry, source := binary.LittleEndian.Uint64(b[:]), binary.LittleEndian.Uint16(b[8:])
	if entry&entryPresent == 0 || source != u.source {
		return message{}, fmt.Errorf("entry %d is not this function's", index)
	}
	logical, vector, destination := uint32(entry)&4, uint32(entry>>16)&0xff, uint32(entry>>40)&0xff
	return message{interruptWindow | destination<<12 | logical, vector}, nil
}

// injector makes writes in the guest through QEMU's qtest protocol. The proxy's own
// interrupts need KVM.
type injector struct {
	io.Writer
	replies *bufio.Reader
}

func (i injector) send(m message) error {
	if _, err := fmt.Fprintf(i, "writel %#x %#x\n", m.address, m.data); err != nil {
		return err
	}
	reply, err := i.replies.ReadString('\n')
	if err == nil && reply != "OK\n" {
		err = fmt.Errorf("QEMU answered %q", reply)
	}
	return err
}
