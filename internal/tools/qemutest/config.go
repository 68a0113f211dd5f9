//go:build linux

package main

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/internal/lab/guest"
)

const (
	barSize = 4096

	commandOffset    = 0x04
	commandMemory    = 1 << 1
	commandBusMaster = 1 << 2
	barOffset        = 0x10

	hasCapabilities = 1 << 20 // in the word of the command
	capabilityList  = 0x34
	msiOffset       = 0x50
	msiCapability   = 5
	msiEnable       = 1 << 16
)

// config is the configuration space that a vendor's bridge would give the card.
type config struct{ value, writable [256]byte }

func newConfig() *config {
	c := new(config)
	put := binary.LittleEndian.PutUint32
	put(c.value[0x00:], 0x5047_1234) // the vendor of QEMU's own made-up devices
	put(c.value[0x08:], 0x1200_0001) // a processing accelerator
	put(c.writable[commandOffset:], commandMemory|commandBusMaster)
	put(c.writable[barOffset:], 1<<32-barSize)
	put(c.value[commandOffset:], hasCapabilities)
	put(c.value[capabilityList:], msiOffset)
	put(c.value[msiOffset:], msiCapability)
	put(c.writable[msiOffset:], msiEnable)
	put(c.writable[msiOffset+4:], 0xffff_fffc)
	put(c.writable[msiOffset+8:], 0xffff)
	c.writable[guest.VanishOffset] = 0xff
	return c
}

func (c *config) read(offset, size uint32) (v uint32) {
	for i := range min(size, 4) {
		if at := offset + i; at < uint32(len(c.value)) {
			v |= uint32(c.value[at]) << (8 * i)
		}
	}
	return v
}

func (c *config) write(offset, size, v uint32) {
	for i := range min(size, 4) {
		if at := offset + i; at < uint32(len(c.value)) {
			c.value[at] = c.value[at]&^c.writable[at] | byte(v>>(8*i))&c.writable[at]
		}
	}
}

// msi returns the card's message, and whether it may be sent.
func (c *config) msi() (message, bool) {
	return message{c.read(msiOffset+4, 4), c.read(msiOffset+8, 2)}, c.read(msiOffset, 4)&msiEnable != 0 && c.enabled(commandBusMaster)
}

func (c *config) enabled(bit uint32) bool { return c.read(commandOffset, 2)&bit != 0 }
