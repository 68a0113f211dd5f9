package capture

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ip"
)

func TestEachExtensionHeaderHasItsOwnRuleOfLength(t *testing.T) {
	b := make([]byte, 32)
	b[1] = 2
	for protocol, length := range map[uint8]int{
		HopByHopOptions: 24, RoutingHeader: 24, DestinationOptions: 24, Shim6Header: 24,
		AuthenticationHeader: 16, FragmentHeader: 8,
	} {
		h, _, _ := CutExtension(protocol, b)
		assert.Len(t, h, length, "protocol %d", protocol)
	}
	_, _, ok := CutExtension(ip.UDP, b)
	assert.False(t, ok)
}

func TestAFragmentHeaderIsRead(t *testing.T) {
	id, start, more := Extension("\x11\x00\x05\xaf\x01\x02\x03\x04").Fragment()
	assert.EqualValues(t, 0x01020304, id)
	assert.Equal(t, 1448, start)
	assert.True(t, more)
}

// checkCut requires that a header is cut whole or not at all, and that nothing is lost.
func checkCut(t *testing.T, protocol uint8, b []byte) {
	h, rest, ok := CutExtension(protocol, b)
	if !ok {
		return
	}
	require.GreaterOrEqual(t, len(h), 8, "every method may read that much")
	require.Equal(t, b, slices.Concat([]byte(h), rest))
	_, _, ok = CutExtension(protocol, h[:len(h)-1])
	require.False(t, ok)
}

func TestAnExtensionHeaderIsCutWholeOrNotAtAll(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for protocol := range 256 {
		for length := range 48 {
			b := make([]byte, length)
			for i := range b {
				b[i] = uint8(random.IntN(5))
			}
			checkCut(t, uint8(protocol), b)
		}
	}
}

func FuzzCutExtension(f *testing.F) {
	f.Add(uint8(HopByHopOptions), []byte("\x11\x00\x01\x04\x00\x00\x00\x00rest"))
	f.Fuzz(checkCut)
}
