//go:build unix

package sim

import (
	"bytes"
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// abandon starts an exchange and leaves it after that many clocks.
func (b *bench) abandon(requests []transport.Request, clocks uint32) pciesim.State {
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	err := b.rings.Exchange(ctx, func() (transport.Request, bool) {
		if len(requests) == 0 {
			cancel()
			return transport.Request{}, false
		}
		r := requests[0]
		requests = requests[1:]
		return r, true
	}, func(status.Status, []byte) {})
	require.ErrorIs(b, err, context.Canceled)
	return b.step(clocks)
}

// bench.exchange checks every response that comes before the error.
func TestMemoryErrorsGiveAFaultAndNoWrongAnswer(t *testing.T) {
	b := newBench(t, smallCard, rough, 13)
	b.polls = true
	require.NoError(t, b.card.ReportLosses())
	requests := fills(30, 600)
	for after := range uint32(30) {
		require.NoError(t, b.card.FailRead(after*after*2))
		got, err := b.exchange(requests)
		require.ErrorIs(t, err, transport.ErrFault)
		require.ErrorContains(t, err, "a read of host memory failed")
		require.LessOrEqual(t, got, int(after*after*2)/76)
		b.reset()

		require.NoError(t, b.card.FailWrite(after*2))
		_, err = b.exchange(requests)
		require.ErrorIs(t, err, transport.ErrFault)
		require.ErrorContains(t, err, "a write to host memory failed")
		require.True(t, b.step(0).IRQ)
		b.reset()
	}
	b.mustExchange(requests)
}

func TestResetFinishesItsBurstsAndThenLeavesMemoryAlone(t *testing.T) {
	b := newBench(t, smallCard, rough, 14)
	requests := fills(12, 1000)
	caught := 0
	for clocks := uint32(0); clocks < 2000; clocks += 23 {
		if b.abandon(requests, clocks).Bursts > 0 {
			caught++
		}
		require.NoError(t, b.Write(card.RegReset, 1))
		for i := 0; b.register(card.RegReset) != 0; i++ {
			require.Less(t, i, 1000)
		}
		require.Zero(t, b.card.State().Bursts)
		require.Zero(t, b.register(card.RegToken))
		before := bytes.Clone(b.memory.Bytes)
		require.False(t, b.step(300).IRQ)
		require.True(t, bytes.Equal(before, b.memory.Bytes))
		b.reset()
		b.mustExchange(requests[:2])
	}
	assert.Greater(t, caught, 50)
}

func TestAResetFromOutsideIsReported(t *testing.T) {
	b := newBench(t, wholeCard, rough, 14)
	requests := append(fills(20, 1000), to(block.Compress, openHeaders))
	for _, clocks := range []uint32{0, 150, 700} {
		b.mustExchange(requests[20:])
		b.waited = func() {
			b.step(clocks)
			require.NoError(t, b.card.PullReset())
			b.waited = nil
		}
		_, err := b.exchange(requests)
		require.ErrorIs(t, err, transport.ErrReset)
		b.reset()
		b.mustExchange([]transport.Request{to(block.Compress, block.Request{Data: segment(100, 0)})})
		require.EqualValues(t, 1, b.register(card.RegErrors), "the context has gone")
	}
	require.NoError(t, b.card.PullReset())
	_, err := b.rings.Register(t.Context(), card.RegRequests)
	assert.ErrorIs(t, err, transport.ErrReset)
}

func TestAFrozenMemoryIsAHang(t *testing.T) {
	b := newBench(t, smallCard, rough, 14)
	requests := fills(20, 1000)
	for clocks := uint32(400); clocks < 1000; clocks += 100 { // some hold up a progress word
		b.waited = func() {
			b.step(clocks)
			require.NoError(t, b.card.Freeze(true))
			b.waited = nil
		}
		_, err := b.exchange(requests)
		require.ErrorIs(t, err, transport.ErrHung)
		require.NoError(t, b.card.Freeze(false))
		b.reset()
	}
	b.mustExchange(requests)
}

func TestAStoppedSimulatorIsAGoneCard(t *testing.T) {
	b := newBench(t, smallCard, rough, 14)
	b.waited = func() { require.NoError(t, b.card.Close()) }
	_, err := b.exchange(fills(1, 100))
	assert.ErrorIs(t, err, transport.ErrGone)
}

func TestBadDoorbellsStopTheCard(t *testing.T) {
	const ringBits = 13
	b := newBench(t, smallCard, rough, ringBits)
	for _, c := range []struct {
		doorbell card.Register
		by       int32
	}{
		{card.RegSubmissionTail, -8}, {card.RegSubmissionTail, 4}, {card.RegSubmissionTail, 1<<ringBits + 8},
		{card.RegSubmissionTail, -1 << 31}, {card.RegCompletionHead, -8}, {card.RegCompletionHead, 1}, {card.RegCompletionHead, 8},
	} {
		b.mustExchange(fills(2, 100))
		was := b.register(c.doorbell)
		require.NoError(t, b.Write(c.doorbell, was+uint32(c.by)))
		assert.True(t, b.step(20).IRQ, "%+v", c)
		assert.Equal(t, was, b.register(c.doorbell), "%+v", c)
		got, err := b.exchange(fills(1, 100))
		assert.ErrorContains(t, err, "refused a doorbell", "%+v", c)
		assert.Zero(t, got)
		b.reset()
	}
}

func TestTheRingsAreLockedWhileTheyRun(t *testing.T) {
	b := newBench(t, smallCard, rough, 13)
	for r := card.RegSubmissionBase; r <= card.RegRingBits; r += 4 {
		was := b.register(r)
		require.NoError(t, b.Write(r, was^0x1008))
		require.NoError(t, b.Write(r, 14))
		assert.Equal(t, was, b.register(r), "register %#x", r)
	}
	require.NoError(t, b.Write(card.RegControl, card.ControlInterrupt))
	assert.EqualValues(t, card.ControlRun|card.ControlInterrupt|card.ControlCheck, b.register(card.RegControl))
	whole, err := b.card.WriteLanes(card.RegReset, 1, 0b0001)
	require.NoError(t, err)
	assert.False(t, whole)
	b.mustExchange(fills(2, 100))
}

func TestRingSizesOutOfRangeAreIgnored(t *testing.T) {
	b := newBench(t, smallCard, rough, 13)
	require.NoError(t, b.card.PullReset()) // the size is locked while the rings run
	for _, bits := range []uint32{card.MaxRingBits, card.MinRingBits} {
		require.NoError(t, b.Write(card.RegRingBits, bits))
		require.Equal(t, bits, b.register(card.RegRingBits))
		// The register has five bits, in which the last two would pass for 16.
		for _, bad := range []uint32{0, card.MinRingBits - 1, card.MaxRingBits + 1, 1<<5 | 16, 1<<31 | 16} {
			require.NoError(t, b.Write(card.RegRingBits, bad))
			assert.Equal(t, bits, b.register(card.RegRingBits), "after %#x", bad)
		}
	}
	b.reset()
	b.mustExchange(fills(2, 100))
}

func TestTheInterruptLineFollowsUnreadCompletions(t *testing.T) {
	b := newBench(t, smallCard, rough, 13)
	assert.False(t, b.step(500).IRQ)
	assert.True(t, b.abandon(fills(2, 100), 2000).IRQ)
	tail := b.register(card.RegCompletionTail)
	for _, c := range []struct {
		at    card.Register
		value uint32
		irq   bool
	}{
		{card.RegControl, 0, false}, {card.RegControl, card.ControlInterrupt, true},
		{card.RegCompletionHead, tail - 8, true}, {card.RegCompletionHead, tail, false},
	} {
		require.NoError(t, b.Write(c.at, c.value))
		assert.Equal(t, c.irq, b.step(8).IRQ, "%+v", c)
	}
}
