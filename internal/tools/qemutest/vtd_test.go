//go:build linux

package main

import (
	"bytes"
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The guest's tables are right, so only this shows that wrong ones would be caught.
func TestTranslate(t *testing.T) {
	memory := make([]byte, 0x6000)
	for at, entry := range map[int]uint64{
		0x1000:                     0x2000 | entryPresent,
		0x2000 + 16*cardSource:     0x3000 | entryPresent,
		0x2000 + 16*cardSource + 8: 1, // three levels
		0x3000:                     0x4000 | entryRead | entryWrite,
		0x3008:                     0x9000 | entryRead,
		0x4000:                     0x5000 | entryRead | entryWrite,
		0x4008:                     0x600000 | entryLargePage | entryRead | entryWrite,
		0x5008:                     0x77000 | entryRead,
	} {
		binary.LittleEndian.PutUint64(memory[at:], entry)
	}
	u := iommu{memory: bytes.NewReader(memory), root: 0x1000, source: cardSource}
	for address, want := range map[uint64]uint64{0x1234: 0x77234, 0x2abcde: 0x6abcde} {
		got, err := u.translate(address, false)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	for address, want := range map[uint64]string{0: "not mapped", 0x2000: "not mapped", 1 << 30: "outside memory", 1<<39 + 0x1000: "wider"} {
		_, err := u.translate(address, false)
		assert.ErrorContains(t, err, want)
	}
	_, err := u.translate(0x1000, true)
	assert.ErrorContains(t, err, "not mapped for that access")
	u.source++
	_, err = u.translate(0x1000, false)
	assert.ErrorContains(t, err, "no context entry")
}

func TestStrayDMAFailsTheRun(t *testing.T) {
	var failure error
	b := newBridge(t.Context(), func(err error) { failure = err }, nil, injector{})
	b.iommu = &iommu{memory: bytes.NewReader(make([]byte, 4096))}
	_, ok := b.translate(0x1000, true)
	assert.False(t, ok)
	assert.EqualError(t, failure, "stray DMA at 0x1000 (write: true): bus mastering is off")
	b.config.write(commandOffset, 2, commandBusMaster)
	_, ok = b.translate(0x2000, false)
	assert.False(t, ok)
	assert.EqualError(t, failure, "stray DMA at 0x2000 (write: false): the bus has no root entry")
}
