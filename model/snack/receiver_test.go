package snack_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

// receiver returns one that has taken ranges, given as start and end in turn.
func receiver(t require.TestingT, next uint32, unit uint16, bounds ...uint32) *snack.Receiver {
	r := snack.NewReceiver(16)
	require.Equal(t, status.OK, r.Open(next, unit))
	for pair := range slices.Chunk(bounds, 2) {
		require.Equal(t, status.OK, r.Add(snack.Range{Start: pair[0], End: pair[1]}))
	}
	return r
}

// checkArrivals gives the same arrivals, as offset and length in turn, to a
// Receiver and to a queue, and compares all that they say after each.
func checkArrivals(t require.TestingT, base uint32, unit uint16, capacity, space int, arrivals []byte) {
	r, q := snack.NewReceiver(capacity), queue{unit: int(unit)}
	require.Equal(t, status.OK, r.Open(base, unit))
	for ; len(arrivals) >= 2; arrivals = arrivals[2:] {
		start := int(arrivals[0]) * 2
		end := start + int(arrivals[1]%32)
		want := status.TableFull
		after := q.with(start, end)
		if len(after.holes()) <= capacity {
			q, want = after, status.OK
		}
		require.Equal(t, want, r.Add(snack.Range{Start: base + uint32(start), End: base + uint32(end)}))
		require.Equal(t, base+uint32(q.ack()), r.Ack())

		short, long := r.AppendShort(nil, space), r.AppendLong(nil, space)
		require.Equal(t, q.short(space), short)
		require.Equal(t, q.long(space), long)
		for option := range slices.Chunk(short, 6) {
			checkHoles(t, option, r.Ack(), unit)
		}
		if long != nil {
			checkHoles(t, long, r.Ack(), unit)
		}
	}
}

func TestAReceiverAgreesWithAMapOfEveryOctet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base := rapid.SampledFrom([]uint32{0, 1 << 31, 12345}).Draw(t, "wrap") - rapid.Uint32Range(0, 500).Draw(t, "before")
		checkArrivals(t, base, rapid.Uint16Range(1, 20).Draw(t, "unit"), rapid.IntRange(1, 8).Draw(t, "capacity"),
			rapid.IntRange(0, 50).Draw(t, "space"), rapid.SliceOfN(rapid.Byte(), 24, 60).Draw(t, "arrivals"))
	})
}

func FuzzReceiver(f *testing.F) {
	f.Add(uint32(math.MaxUint32-9), byte(3), byte(2), byte(40), []byte{2, 4, 9, 4, 20, 1, 0, 31})
	f.Fuzz(func(t *testing.T, base uint32, unit, capacity, space byte, arrivals []byte) {
		checkArrivals(t, base, uint16(unit)+1, int(capacity%20), int(space), arrivals[:min(len(arrivals), 100)])
	})
}

func TestWhatChangesNothing(t *testing.T) {
	const ack = math.MaxUint32 - 5
	at := func(start, end int) snack.Range {
		return snack.Range{Start: ack + uint32(start), End: ack + uint32(end)}
	}
	r := snack.NewReceiver(1)
	require.Equal(t, status.OK, r.Open(ack, 10))
	require.Equal(t, status.OK, r.Add(at(10, 20)))
	want := r.AppendLong(nil, 40)
	for got, s := range map[snack.Range]status.Status{
		at(30, 30):                       status.OK,
		at(-100, 0):                      status.OK,
		at(12, 18):                       status.OK,
		at(21, 30):                       status.TableFull,
		at(30, 29):                       status.BadRequest,
		at(-1, snack.Window-1):           status.BadRequest,
		at(snack.Window-1, snack.Window): status.OutOfWindow,
	} {
		assert.Equal(t, s, r.Add(got), got)
	}
	assert.Equal(t, status.BadRequest, r.Open(0, 0))
	assert.Equal(t, uint32(ack), r.Ack())
	assert.Equal(t, want, r.AppendLong(nil, 40))
}

func TestTheACKNumberPassesEverySequenceNumber(t *testing.T) {
	const step = snack.Window - 1
	r := receiver(t, 0, 1000)
	for range 10 {
		ack := r.Ack()
		require.Equal(t, status.OK, r.Add(snack.Range{Start: ack + 1, End: ack + step}))
		require.Equal(t, ack, r.Ack())
		require.Equal(t, status.OK, r.Add(snack.Range{Start: ack - 7, End: ack + 1}))
		require.Equal(t, ack+step, r.Ack())
	}
}

func TestOpenForgets(t *testing.T) {
	r := receiver(t, 0, 10, 10, 20)
	require.Equal(t, status.OK, r.Open(5, 10))
	assert.Equal(t, uint32(5), r.Ack())
	assert.Empty(t, r.AppendShort(nil, 40))
}

// loseAndRepair fills a table, reports it, and closes its holes.
func loseAndRepair(r *snack.Receiver, buffer []byte, holes []snack.Range) {
	ack := r.Ack()
	for i := uint32(16); i > 0; i-- {
		_ = r.Add(snack.Range{Start: ack + 2000*i - 1000, End: ack + 2000*i})
	}
	r.AppendShort(buffer, 40)
	holes, _ = snack.AppendHoles(holes, r.AppendLong(buffer, 40), ack, 1000)
	for _, hole := range holes {
		_ = r.Add(hole)
	}
}

func TestNothingIsAllocated(t *testing.T) {
	r, buffer, holes := receiver(t, 0, 1000), make([]byte, 0, 40), make([]snack.Range, 0, 16)
	assert.Zero(t, testing.AllocsPerRun(9, func() { loseAndRepair(r, buffer, holes) }))
	assert.Equal(t, uint32(10*32000), r.Ack(), "every hole was reported and repaired")
}

func BenchmarkLoseAndRepair(b *testing.B) {
	r, buffer, holes := receiver(b, 0, 1000), make([]byte, 0, 40), make([]snack.Range, 0, 16)
	for b.Loop() {
		loseAndRepair(r, buffer, holes)
	}
}
