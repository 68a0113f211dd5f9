package ring

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
)

// checkParser feeds a stream through a small ring, in steps of random size. What
// comes out must be what the stream holds, up to the first fault, which it returns.
func checkParser(t testing.TB, stream []byte, start uint32, seed uint64) (responses int, err error) {
	random := rand.New(rand.NewPCG(seed, 0))
	start &^= wordSize - 1
	c := &completions{ring: make(circle, 1024), head: start, tail: start}
	unchecked := stream
	for len(stream) >= wordSize {
		n := wordSize * (1 + random.IntN(min(len(stream), len(c.ring))/wordSize))
		c.ring.put(c.tail, stream[:n])
		stream = stream[n:]
		require.NoError(t, c.announce(c.tail+uint32(n)))
		for {
			s, data, whole, err := c.next()
			if err != nil {
				require.ErrorIs(t, err, transport.ErrFault)
				return responses, err
			}
			if !whole {
				break
			}
			var want []byte
			for last := false; !last; {
				length := int(le.Uint16(unchecked))
				last = unchecked[3] == 1
				require.True(t, last && length <= 512 && unchecked[2] == uint8(s) || le.Uint32(unchecked) == 512)
				require.EqualValues(t, responses, le.Uint32(unchecked[4:]))
				want = append(want, unchecked[8:][:length]...)
				unchecked = unchecked[8+(length+7)/8*8:]
			}
			if s.IsError() {
				want = nil
			}
			require.True(t, bytes.Equal(want, data))
			responses++
		}
		require.Equal(t, c.tail, c.head)
	}
	return responses, nil
}

func stream(lengths ...int) (records []byte) {
	for i, length := range lengths {
		records = appendResponse(records, uint32(i), uint8(37*i), noise[i:][:length], nil)
	}
	return records
}

func TestAnyStreamParsesRightOrIsAFault(t *testing.T) {
	faults := 0
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 1))
		lengths := make([]int, 1+random.IntN(8))
		for i := range lengths {
			lengths[i] = random.IntN(2 << random.IntN(11))
		}
		records, start := stream(lengths...), -random.Uint32N(4096)
		got, err := checkParser(t, records, start, seed)
		require.NoError(t, err)
		require.Equal(t, len(lengths), got)

		header := len(stream(lengths[:random.IntN(len(lengths))]...))
		records[header+random.IntN(wordSize)] ^= 1 << random.IntN(8)
		if _, err := checkParser(t, records, start, seed); err != nil {
			faults++
		}
	}
	require.Greater(t, faults, 500)
}

func FuzzCompletions(f *testing.F) {
	f.Add(stream(0, 1, 512, 513, 1500), uint32(0), uint64(0))
	f.Add(noise[:64], uint32(1<<32-16), uint64(1))
	f.Fuzz(func(t *testing.T, records []byte, start uint32, seed uint64) {
		_, _ = checkParser(t, records, start, seed) // a fault is a right answer
	})
}

func TestAnErrorMayFollowTooManyOctets(t *testing.T) {
	records := appendResponse(nil, 0, 0x86, noise[:70000], nil)
	got, err := checkParser(t, appendResponse(records, 1, 0, noise[:9], nil), 0, 1)
	require.NoError(t, err)
	require.Equal(t, 2, got)
}
