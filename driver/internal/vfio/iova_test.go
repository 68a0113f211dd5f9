//go:build linux && (amd64 || arm64)

package vfio

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestParseLimits(t *testing.T) {
	info := iommuInfo{flags: iommuHasPageSizes | iommuHasCaps, pageSizes: 1<<16 | 1<<29, capOffset: 24}
	ranges := []iovaRange{{0, 0x7ffffff}, {0x8100000, 1<<48 - 1}}
	// Older kernels do not align capabilities.
	answer := func(next uint32) (b []byte) {
		for _, part := range []any{info, capHeader{3, 1, next}, uint32(65535), iovaRangeCap{Header: capHeader{capIOVARange, 1, 0}, Count: 2}, ranges} {
			var err error
			b, err = binary.Append(b, binary.NativeEndian, part)
			require.NoError(t, err)
		}
		return b
	}
	whole := answer(36)
	limits, err := parseLimits(info, whole)
	require.NoError(t, err)
	assert.Equal(t, iommuLimits{1 << 16, ranges}, limits)

	for n := range len(whole) {
		_, err = parseLimits(info, whole[:n])
		assert.ErrorIs(t, err, errCapabilities, "%d octets", n)
	}
	_, err = parseLimits(info, answer(24))
	assert.ErrorIs(t, err, errCapabilities, "a loop")

	limits, err = parseLimits(iommuInfo{}, nil)
	require.NoError(t, err)
	assert.Equal(t, []iovaRange{{0, math.MaxUint32}}, limits.ranges)
}

func TestPlace(t *testing.T) {
	limits := iommuLimits{0x1000, []iovaRange{{0, 0x4fff}, {0x8001, 0xffff}, {math.MaxUint64 - 10, math.MaxUint64}}}
	for _, c := range []struct{ from, length, want uint64 }{
		{0x1000, 0x4000, 0x1000}, {0x1001, 0x1000, 0x2000}, {0x1000, 0x5000, 0x9000}, {0x5000, 0x7000, 0x9000}, {0, 0x8000, 0},
	} {
		iova, ok := limits.place(c.from, c.length)
		assert.Equal(t, c.want, iova, "%+v", c)
		assert.Equal(t, c.want != 0, ok, "%+v", c)
	}
}
