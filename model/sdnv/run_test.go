package sdnv

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/internal/witness"
)

func randomRun(r *rand.Rand, count int) (values []uint64, encoded []byte) {
	least := r.IntN(2) * r.IntN(65)
	spread := 1 + r.IntN(65)
	for range count {
		v := r.Uint64() >> (least + r.IntN(spread))
		values, encoded = append(values, v), appendOctets(encoded, v)
	}
	return values, encoded
}

// checkDecodeRun also checks Decode at each step, and that the values beyond
// the count are left alone.
func checkDecodeRun(t require.TestingT, b []byte, room int) {
	want, got := make([]uint64, room+1), make([]uint64, room+1)
	var wantCount, wantLen int
	var wantErr error
	for wantCount < room && wantLen < len(b) && wantErr == nil {
		v, n, err := decodeOctets(b[wantLen:])
		v2, n2, err2 := Decode(b[wantLen:])
		if v != v2 || n != n2 || !errors.Is(err2, err) {
			require.Fail(t, "Decode differs", "%x", b[wantLen:])
		}
		wantErr = err
		if err == nil {
			want[wantCount] = v
			wantCount, wantLen = wantCount+1, wantLen+n
		}
	}
	count, n, err := DecodeRun(got[:room], b)
	require.Equal(t, wantErr, err, "%x", b)
	require.True(t, count == wantCount && n == wantLen && slices.Equal(want, got), "room for %d: %x", room, b)
}

func TestRunsStayInsideTheirBuffers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	page := witness.Guarded(t, 4096)
	for i := range 5000 {
		values, encoded := randomRun(r, i%200)
		for _, b := range [][]byte{page[:len(encoded):len(encoded)], page[len(page)-len(encoded):]} {
			require.True(t, bytes.Equal(encoded, AppendRun(b[:0], values)), "%x", values)
			checkDecodeRun(t, b, len(values))
			checkDecodeRun(t, b, r.IntN(len(values)+2))
		}
	}
}

func TestAppendingLeavesSpareCapacityAlone(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 5000 {
		values, encoded := randomRun(r, i%40)
		b := bytes.Repeat([]byte{0xee}, 1+r.IntN(500))
		got := AppendRun(b[:1], values)
		require.Equal(t, append([]byte{0xee}, encoded...), got)
		if len(got) <= len(b) {
			require.Equal(t, bytes.Repeat([]byte{0xee}, len(b)-len(got)), b[len(got):])
		}
	}
}

func TestAVeryLongRun(t *testing.T) {
	values, encoded := randomRun(rand.New(rand.NewPCG(5, 6)), 100_000)
	require.True(t, bytes.Equal(encoded, AppendRun(nil, values)))
	require.True(t, bytes.Equal(encoded, AppendRun(make([]byte, 0, 1<<20), values)))
	checkDecodeRun(t, encoded, len(values))
}

func TestDecodeRunAtTheLimitsInEveryPosition(t *testing.T) {
	for _, octets := range []string{
		"81ffffffffffffffff7f", "82808080808080808000", "ffffffffffffffffff7f", "ffffffffffffffff7f",
		"80808080808080808001", "8080808080808080808001", "8180808080808080808001",
	} {
		for before := range 160 {
			for _, after := range [][]byte{nil, make([]byte, 80), bytes.Repeat([]byte{0x80}, 80)} {
				checkDecodeRun(t, slices.Concat(make([]byte, before), witness.Hex(octets), after), 300)
			}
		}
	}
}

func TestDecodeRunOnDamagedRuns(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		_, b := randomRun(r, 100)
		for range 20 {
			b[r.IntN(len(b))] = byte(r.Uint32())
			checkDecodeRun(t, b[:len(b)-r.IntN(10)], 120)
		}
	})
}

func FuzzRun(f *testing.F) {
	_, encoded := randomRun(rand.New(rand.NewPCG(7, 8)), 60)
	f.Add(encoded, uint8(60))
	f.Fuzz(func(t *testing.T, b []byte, room uint8) {
		checkDecodeRun(t, b, int(room))
		values := make([]uint64, room)
		count, _, _ := DecodeRun(values, b)
		want := []byte{}
		for _, v := range values[:count] {
			want = appendOctets(want, v)
		}
		require.Equal(t, want, AppendRun(make([]byte, 0, 4096), values[:count]))
	})
}
