package ring

import (
	"bytes"
	"context"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

var noise = func() []byte {
	b := make([]byte, 2*ip.MaxPacket)
	_, _ = rand.NewChaCha8([32]byte{}).Read(b) // it cannot fail
	return b
}()

func open(t testing.TB, ringBits int) (*Transport, *fake) {
	f := newFake(uint64(ringBits))
	rings, err := Open(t.Context(), f, Options{RingBits: ringBits})
	require.NoError(t, err)
	return rings, f
}

// echo sends requests of those lengths, requires each response that it gets to be
// right, and returns how many it got.
func echo(ctx context.Context, t testing.TB, rings *Transport, lengths ...int) (got int, err error) {
	sent := 0
	var buffer []byte // reused, as the interface allows
	err = rings.Exchange(ctx, func() (transport.Request, bool) {
		clear(buffer)
		if sent == len(lengths) {
			return transport.Request{}, false
		}
		buffer = append(buffer[:0], noise[sent:][:lengths[sent]]...)
		sent++
		return transport.Request{Request: block.Request{Op: uint8(sent), Data: buffer}}, true
	}, func(s status.Status, data []byte) {
		want := noise[got:][:lengths[got]]
		got++
		if s.IsError() {
			want = nil
		}
		require.True(t, s == status.Status(got) && bytes.Equal(want, data), "response %d", got)
	})
	return got, err
}

func mustEcho(t testing.TB, rings *Transport, lengths ...int) {
	got, err := echo(t.Context(), t, rings, lengths...)
	require.NoError(t, err)
	require.Equal(t, len(lengths), got)
}

func mixedLengths(count int) []int {
	random := rand.New(rand.NewPCG(1, 2))
	lengths := []int{0, ip.MaxPacket, 4088, 4089, 4096, 0}
	for len(lengths) < count {
		lengths = append(lengths, random.IntN(2<<random.IntN(13)))
	}
	return lengths
}

func TestEveryRingSizeCarriesEveryLength(t *testing.T) {
	for _, ringBits := range []int{card.MinRingBits, 13, 16, 17, 20} {
		rings, _ := open(t, ringBits)
		mustEcho(t, rings, mixedLengths(600)...)
		mustEcho(t, rings)
		mustEcho(t, rings, make([]int, 3*maxInFlight)...)
	}
}

func TestPositionsAndNumbersWrap(t *testing.T) {
	for _, before := range []uint32{8, 4096, 70000, 200000} {
		rings, f := open(t, card.MinRingBits)
		position, number := -before, -before/1000-1
		s, c := &rings.submissions, &rings.completions
		s.head, s.tail, s.rung, c.head, c.tail = position, position, position, position, position
		s.begun, s.retired, c.stamp, f.number = number, number, number, number-f.token
		for r := card.RegSubmissionTail; r <= card.RegCompletionHead; r += 4 {
			f.registers[r] = position
		}
		mustEcho(t, rings, mixedLengths(600)...)
		assert.Less(t, max(s.tail, c.tail, c.stamp), uint32(1<<31))
	}
}

func TestAResponseMayEndBeforeItsRequest(t *testing.T) {
	for _, ringBits := range []int{card.MinRingBits, 16} {
		rings, f := open(t, ringBits)
		f.hasty = true
		var sent []byte
		for i, length := range append(mixedLengths(200), 0) {
			asked, answers := false, 0
			require.NoError(t, rings.Exchange(t.Context(), func() (transport.Request, bool) {
				first := !asked
				asked = true
				return transport.Request{Request: block.Request{Data: noise[i:][:length]}}, first
			}, func(status.Status, []byte) { answers++ }))
			require.Equal(t, 1, answers)
			sent = append(sent, noise[i:][:length]...)
		}
		assert.True(t, bytes.Equal(sent, f.heard), "nothing unread was overwritten")
	}
}

func TestTheFastPathIsCheap(t *testing.T) {
	rings, f := open(t, 20)
	left := 0
	next := func() (transport.Request, bool) {
		left--
		return transport.Request{Request: block.Request{Data: noise[:100]}}, left >= 0
	}
	f.reads, f.writes, f.out = 0, 0, make([]byte, 0, 1<<20)
	const runs, batch = 10, 1000
	assert.Zero(t, testing.AllocsPerRun(runs, func() {
		left = batch
		if err := rings.Exchange(t.Context(), next, func(status.Status, []byte) {}); err != nil {
			t.Error(err)
		}
	}))
	assert.Zero(t, f.reads)
	assert.Less(t, f.writes, runs*batch/10)
}

func TestAStrangeDeviceIsNeverWrittenTo(t *testing.T) {
	for want, change := range map[string]func(*fake){
		"not a Perigee card": func(f *fake) { f.registers[card.RegIdentity] = 0x010000ed },
		"it is 2.1":          func(f *fake) { f.registers[card.RegVersion] = 2<<16 | 1 },
		"all ones":           func(f *fake) { f.vanished = true },
	} {
		f := newFake(1)
		change(f)
		_, err := Open(t.Context(), f, Options{})
		assert.ErrorContains(t, err, want)
		assert.ErrorIs(t, err, map[bool]error{false: transport.ErrVersion, true: transport.ErrGone}[f.vanished])
		assert.Zero(t, f.writes)
		assert.Nil(t, f.memory)
		assert.Equal(t, 1, f.closes)
	}
}

func TestOpen(t *testing.T) {
	f := newFake(1)
	f.registers[card.RegVersion]++
	_, err := Open(t.Context(), f, Options{})
	assert.NoError(t, err, "a newer minor version")
	assert.Len(t, f.memory, Options{}.MemorySize())

	_, err = Open(t.Context(), newFake(1), Options{RingBits: 25})
	assert.ErrorContains(t, err, "not 2^25")

	f = newFake(1)
	f.deaf = true
	_, err = Open(t.Context(), f, Options{})
	assert.ErrorIs(t, err, transport.ErrFault)
}

func TestTheCheckIsOnWheneverTheCardHasIt(t *testing.T) {
	for version, want := range map[uint32]bool{version10: false, version10 | 1: true, version10 | 2: true} {
		f := newFake(1)
		f.registers[card.RegVersion] = version
		rings, err := Open(t.Context(), f, Options{RingBits: 13})
		require.NoError(t, err)
		assert.Equal(t, want, f.checked, "version %#x", version)
		mustEcho(t, rings, mixedLengths(200)...)

		f.tamper = func(header uint64) uint64 { return header + 1<<32 }
		_, err = echo(t.Context(), t, rings, 1)
		assert.ErrorIs(t, err, transport.ErrFault, "version %#x", version)
	}
}

func TestEachRunHasANewToken(t *testing.T) {
	rings, f := open(t, card.MinRingBits)
	used := map[uint32]bool{0: true, allOnes: true}
	for range 1000 {
		require.False(t, used[f.token])
		used[f.token] = true
		require.NoError(t, rings.Reset(t.Context()))
	}
	stride := nextToken(0)
	assert.Equal(t, stride, nextToken(-stride), "zero is skipped")
	assert.Equal(t, stride-1, nextToken(allOnes-stride), "all ones is skipped")
}

func TestCloseStopsTheCardFirst(t *testing.T) {
	rings, f := open(t, 13)
	require.NoError(t, rings.Close())
	require.NoError(t, rings.Close())
	assert.False(t, f.runningAtClose)
	assert.Equal(t, 1, f.closes)
	_, err := echo(t.Context(), t, rings, 1)
	assert.ErrorIs(t, err, transport.ErrGone)
	assert.ErrorIs(t, rings.Reset(t.Context()), transport.ErrGone)
}

func TestACardThatGoesWrongGivesItsError(t *testing.T) {
	header := func(change func(uint64) uint64) func(*fake) { return func(f *fake) { f.tamper = change } }
	progress := func(token, tail uint32) func(*fake) {
		return func(f *fake) {
			f.announce(f.registers[card.RegToken]+token, f.registers[card.RegCompletionHead]+tail)
		}
	}
	for name, c := range map[string]struct {
		fail func(*fake)
		want error
	}{
		"hangs":                {func(f *fake) { f.frozen = true }, transport.ErrHung},
		"resets":               {(*fake).reset, transport.ErrReset},
		"vanishes":             {func(f *fake) { f.vanished = true }, transport.ErrGone},
		"faults":               {func(f *fake) { f.frozen, f.registers[card.RegFault] = true, 0x80 }, transport.ErrFault},
		"length over a record": {header(func(h uint64) uint64 { return h | 0xffff }), transport.ErrFault},
		"short and not last":   {header(func(h uint64) uint64 { return h&^0x1ffffff | 8 }), transport.ErrFault},
		"reserved bit":         {header(func(h uint64) uint64 { return h | 1<<31 }), transport.ErrFault},
		"another's number":     {header(func(h uint64) uint64 { return h + 1<<32 }), transport.ErrFault},
		"progress is lost":     {func(f *fake) { f.mute = true }, transport.ErrFault},
		"another token":        {progress(1, 8), transport.ErrFault},
		"tail in a word":       {progress(0, 4), transport.ErrFault},
		"tail past the ring":   {progress(0, 1<<13+8), transport.ErrFault},
		"tail backwards":       {progress(0, allOnes-7), transport.ErrFault},
		"head past the tail":   {func(f *fake) { f.frozen, f.registers[card.RegSubmissionHead] = true, 1<<30 }, transport.ErrFault},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				rings, f := open(t, 13)
				mustEcho(t, rings, 5, 600)
				f.afterStep = func() {
					c.fail(f)
					f.afterStep = func() { time.Sleep(time.Millisecond) }
				}
				began := time.Now()
				_, err := echo(t.Context(), t, rings, 30000, 100)
				require.ErrorIs(t, err, c.want)
				assert.Less(t, time.Since(began), 2100*time.Millisecond)
				_, again := echo(t.Context(), t, rings, 1)
				assert.Equal(t, err, again, "until a reset")

				if f.frozen {
					assert.ErrorIs(t, rings.Reset(t.Context()), transport.ErrHung)
				}
				f.frozen, f.vanished, f.mute, f.tamper = false, false, false, nil
				require.NoError(t, rings.Reset(t.Context()))
				mustEcho(t, rings, 5, 600)
			})
		})
	}
}

func TestAResponseThatNobodyAskedFor(t *testing.T) {
	rings, f := open(t, 13)
	f.out = f.append(f.append(nil, 1, nil), 2, nil)
	got, err := echo(t.Context(), t, rings, 0)
	assert.ErrorContains(t, err, "has not been sent")
	assert.Equal(t, 1, got)
}

func TestAResponseThatNeverEnds(t *testing.T) {
	rings, f := open(t, 13)
	f.out = f.append(nil, 1, noise[:ip.MaxPacket+1])
	_, err := echo(t.Context(), t, rings, 0)
	assert.ErrorContains(t, err, "longer than 65535")
}

func TestARequestOverTheLimit(t *testing.T) {
	rings, _ := open(t, 13)
	_, err := echo(t.Context(), t, rings, ip.MaxPacket+1)
	assert.ErrorContains(t, err, "the limit is 65535")
}

func TestAnExchangeEndsWithItsContext(t *testing.T) {
	rings, f := open(t, 13)
	ctx, cancel := context.WithCancel(t.Context())
	f.frozen, f.afterStep = true, cancel
	_, err := echo(ctx, t, rings, 1)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestOnlyALiveCardsRegistersCount(t *testing.T) {
	rings, f := open(t, 13)
	f.registers[card.RegClocks] = allOnes
	clocks, err := rings.Register(t.Context(), card.RegClocks)
	require.NoError(t, err)
	assert.EqualValues(t, uint32(allOnes), clocks)
	f.vanished = true
	_, err = rings.Register(t.Context(), card.RegClocks)
	assert.ErrorIs(t, err, transport.ErrGone)
}
