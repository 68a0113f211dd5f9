package ltp

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/status"
)

// bitmap is the plain version of Received. Its size takes SDNVs past one octet.
type bitmap [300]bool

func (b *bitmap) ranges() (n int) {
	for i := 1; i < len(b); i++ {
		if b[i] && !b[i-1] {
			n++
		}
	}
	return n
}

// checkReceived takes each pair of octets as a range's start and length.
func checkReceived(t require.TestingT, limit int, ranges []byte, lower, upper, mtu uint64) {
	r := NewReceived(limit)
	var have bitmap
	for ; len(ranges) >= 2; ranges = ranges[2:] {
		start, end := uint64(ranges[0]), uint64(ranges[0])+uint64(ranges[1]%32)
		next, want := have, status.OK
		for i := start; i < end; i++ {
			next[i] = true
		}
		if next.ranges() > limit {
			next, want = have, status.TableFull
		}
		have = next
		require.Equal(t, want, r.Add(start, end))
		require.EqualValues(t, slices.Index(have[:], false), r.Prefix())
	}

	var want, claimed bitmap
	copy(want[lower:upper], have[lower:upper])
	for lower < upper {
		s := Segment{Report: 1, Lower: lower, Upper: upper}
		result := r.Claim(&s, mtu)
		if want == (bitmap{}) {
			require.Equal(t, status.NothingReceived, result)
			return
		}
		require.Equal(t, status.OK, result)
		wire := s.Append(nil)
		require.LessOrEqual(t, uint64(len(wire)), mtu)
		if s.Upper < upper { // one more claim, and a longer bound, are at most 5 octets
			require.Greater(t, uint64(len(wire))+5, mtu, "the segment is not full")
		}
		var got Segment
		_, err := got.Parse(wire)
		require.NoError(t, err)
		require.Equal(t, lower, got.Lower)
		for _, c := range got.Claims {
			for i := range c.Length {
				claimed[lower+c.Offset+i] = true
			}
		}
		lower = got.Upper
	}
	require.Equal(t, upper, lower)
	require.Equal(t, want, claimed)
}

// leastMTU holds any one claim in a bitmap.
const leastMTU = 15

func TestReportsClaimExactlyWhatWasReceived(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var ranges []byte
		for range rapid.IntRange(0, 40).Draw(t, "count") {
			// rapid favours small numbers, which the factor spreads out.
			ranges = append(ranges, 37*rapid.Byte().Draw(t, "start"), rapid.Byte().Draw(t, "length"))
		}
		lower := rapid.Uint64Range(0, 299).Draw(t, "lower")
		upper := 300 - rapid.Uint64Range(0, 299-lower).Draw(t, "below the top")
		checkReceived(t, rapid.IntRange(1, 16).Draw(t, "limit"), ranges, lower, upper, rapid.Uint64Range(leastMTU, 60).Draw(t, "mtu"))
	})
}

func FuzzReceived(f *testing.F) {
	f.Add([]byte{0, 5, 10, 5, 130, 9, 200, 31, 20, 1, 5, 5}, byte(2), byte(3), byte(255), byte(0))
	f.Fuzz(func(t *testing.T, ranges []byte, limit, a, b, mtu byte) {
		checkReceived(t, 1+int(limit%64), ranges, uint64(min(a, b)), 1+uint64(max(a, b)), leastMTU+uint64(mtu))
	})
}

func TestReceivedAllocatesNothing(t *testing.T) {
	r, s, base := NewReceived(16), Segment{Report: 1}, uint64(0)
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		for i := range uint64(17) { // one too many
			_ = r.Add(base+2*i+1, base+2*i+2)
		}
		s.Upper = MaxRed
		_ = r.Claim(&s, 1400)
		base += 1 << 30
		_ = r.Add(0, base)
	}))
	assert.Len(t, s.Claims, 17)
}
