package ring

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
)

const someToken = 0xfffffffd // the stamps soon wrap

// checkParser feeds a stream through a small ring, in steps of random size. What
// comes out must be what the stream holds, up to the first fault, which it returns.
func checkParser(t testing.TB, stream []byte, checked bool, start uint32, seed uint64) (responses int, err error) {
	random := rand.New(rand.NewPCG(seed, 0))
	c := &completions{ring: make(circle, 1024)}
	c.reset(someToken, checked)
	c.head = start &^ (wordSize - 1)
	c.tail = c.head
	unread := stream
	var stamp uint32
	if checked {
		stamp = someToken
	}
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
				length := int(le.Uint16(unread))
				last = unread[3] == 1
				require.True(t, last && length <= 512 && unread[2] == uint8(s) || le.Uint32(unread) == 512)
				require.Equal(t, stamp, le.Uint32(unread[4:]))
				if last || checked {
					stamp++
				}
				want = append(want, unread[8:][:length]...)
				unread = unread[8+(length+7)/8*8:]
			}
			if checked {
				unread = unread[8:]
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

func stream(checked bool, lengths ...int) (records []byte) {
	r := recorder{checked: checked, token: someToken}
	for i, length := range lengths {
		records = r.append(records, uint8(37*i), noise[i:][:length])
	}
	return records
}

func someLengths(random *rand.Rand) []int {
	lengths := make([]int, 1+random.IntN(8))
	for i := range lengths {
		lengths[i] = random.IntN(2 << random.IntN(11))
	}
	return lengths
}

func TestAnyStreamParsesRightOrIsAFault(t *testing.T) {
	for _, checked := range []bool{false, true} {
		faults := 0
		for seed := range uint64(1000) {
			random := rand.New(rand.NewPCG(seed, 1))
			lengths := someLengths(random)
			records, start := stream(checked, lengths...), -random.Uint32N(4096)
			got, err := checkParser(t, records, checked, start, seed)
			require.NoError(t, err)
			require.Equal(t, len(lengths), got)

			header := len(stream(checked, lengths[:random.IntN(len(lengths))]...))
			records[header+random.IntN(wordSize)] ^= 1 << random.IntN(8)
			if _, err := checkParser(t, records, checked, start, seed); err != nil {
				faults++
			}
		}
		require.Greater(t, faults, 500)
	}
}

func TestNoChangedResponsePassesTheCheck(t *testing.T) {
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 2))
		lengths := someLengths(random)
		victim := random.IntN(len(lengths))
		begin, end := len(stream(true, lengths[:victim]...)), len(stream(true, lengths[:victim+1]...))
		records := stream(true, append(lengths, card.MaxFragment)...) // enough to fill a longer length
		records[begin+random.IntN(end-begin)] ^= 1 << random.IntN(8)
		got, err := checkParser(t, records, true, 0, seed)
		require.Error(t, err)
		require.Equal(t, victim, got)
	}
}

func TestPacketsThatEndInTheirOwnCRCAreToldApart(t *testing.T) {
	for _, table := range []*crc32.Table{castagnoliTable, crc32.IEEETable} {
		sealed := func(packet []byte) []byte {
			return le.AppendUint32(bytes.Clone(packet), crc32.Checksum(packet, table))
		}
		r := recorder{checked: true, token: someToken}
		records := r.append(nil, 0, sealed(noise[:60]))
		copy(records[wordSize:], sealed(noise[60:120]))
		_, err := checkParser(t, records, true, 0, 1)
		require.ErrorContains(t, err, "fails its check")
	}
}

func TestAnotherRunsResponseFailsEvenWithTheRightStamp(t *testing.T) {
	earlier := recorder{checked: true, token: someToken - 5, number: 5}
	_, err := checkParser(t, earlier.append(nil, 0, noise[:100]), true, 0, 1)
	require.ErrorContains(t, err, "fails its check")
}

func FuzzCompletions(f *testing.F) {
	for _, checked := range []bool{false, true} {
		f.Add(stream(checked, 0, 1, 512, 513, 1500), checked, uint32(0), uint64(0))
		f.Add(noise[:64], checked, uint32(1<<32-16), uint64(1))
	}
	f.Fuzz(func(t *testing.T, records []byte, checked bool, start uint32, seed uint64) {
		_, _ = checkParser(t, records, checked, start, seed) // a fault is a right answer
	})
}

func TestAnErrorMayFollowTooManyOctets(t *testing.T) {
	for _, checked := range []bool{false, true} {
		r := recorder{checked: checked, token: someToken}
		records := r.append(r.append(nil, 0x86, noise[:70000]), 0, noise[:9])
		got, err := checkParser(t, records, checked, 0, 1)
		require.NoError(t, err)
		require.Equal(t, 2, got)
	}
}

// What the host spends on reading a response out of the ring.
func BenchmarkCompletions(b *testing.B) {
	for _, length := range []int{2, 40, 1500} {
		for _, checked := range []bool{false, true} {
			b.Run(fmt.Sprintf("%d octets, checked=%t", length, checked), func(b *testing.B) {
				records := stream(checked, length)
				c := &completions{ring: make(circle, pageSize)}
				c.reset(someToken, checked)
				c.ring.put(0, records)
				stamp := c.stamp
				for b.Loop() {
					c.head, c.tail, c.stamp = 0, uint32(len(records)), stamp
					_, _, whole, err := c.next()
					if !whole {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
