//go:build unix

package pciesim

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
)

// The bus addresses of the three pages that the card uses.
const (
	submissions = 0x7000
	completions = 0x3000
	progress    = 0x9000
)

// host has a page table, and the smallest rings.
type host struct {
	testing.TB
	*Card
	memory []byte
	pages  map[uint64]uint64
	misses int
	tail   uint32
}

func newHost(t *testing.T, timing Timing) *host {
	memory, err := NewMemory(4*PageSize, 0)
	require.NoError(t, err)
	h := &host{TB: t, memory: memory.Bytes, pages: map[uint64]uint64{submissions: 0, completions: PageSize, progress: 2 * PageSize}}
	h.Card, err = Start(t.Context(), Config{
		Blocks: []*block.Block{block.Checksum, block.IPChecksum}, Params: block.DefaultParams(), Timing: timing, Memory: memory.File,
		Translate: func(page uint64, write bool) (uint64, bool) {
			h.misses++
			offset, ok := h.pages[page]
			return offset, ok && write == (page != submissions)
		},
	})
	require.NoError(t, err)
	t.Cleanup(func() {
		assert.NoError(t, h.Close())
		assert.NoError(t, memory.Close())
	})
	require.NoError(t, h.Write(card.RegSubmissionBase, submissions))
	require.NoError(t, h.Write(card.RegCompletionBase, completions))
	require.NoError(t, h.Write(card.RegProgressBase, progress))
	require.NoError(t, h.Write(card.RegControl, card.ControlRun|card.ControlInterrupt))
	return h
}

// sum submits the example of RFC 1071, and runs the card. Its completion is as long
// as its submission.
func (h *host) sum() State {
	le.PutUint64(h.memory[h.tail:], 8<<48)
	copy(h.memory[h.tail+8:], "\x00\x01\xf2\x03\xf4\xf5\xf6\xf7")
	require.NoError(h, h.Write(card.RegCompletionHead, h.tail))
	h.tail += 16
	require.NoError(h, h.Write(card.RegSubmissionTail, h.tail))
	for range 100 {
		state, err := h.Run(1000)
		require.NoError(h, err)
		if !state.IRQ || h.fault() != 0 || le.Uint32(h.memory[h.pages[progress]:]) == h.tail {
			return state
		}
	}
	require.FailNow(h, "the response does not end")
	return State{}
}

func (h *host) fault() uint32 {
	fault, err := h.Read(card.RegFault)
	require.NoError(h, err)
	return fault
}

func TestTranslationsLastUntilAFlush(t *testing.T) {
	h := newHost(t, Timing{})
	h.sum()
	assert.Equal(t, "0200000100000000220d000000000000", hex.EncodeToString(h.memory[PageSize:][:16]))
	h.pages[completions] = 3 * PageSize
	h.sum()
	assert.Equal(t, 3, h.misses)
	assert.Equal(t, make([]byte, PageSize), h.memory[3*PageSize:])

	require.NoError(t, h.Flush())
	assert.Zero(t, h.sum().Strays)
	assert.Equal(t, "0200000102000000220d000000000000", hex.EncodeToString(h.memory[3*PageSize+32:][:16]))
}

func TestAnUnmappedPageIsAStrayAndAFaultIfTheBridgeReportsIt(t *testing.T) {
	for page, fault := range map[uint64]uint32{submissions: card.FaultRead, completions: card.FaultWrite, progress: card.FaultWrite} {
		for _, beyondTheFile := range []bool{false, true} {
			h := newHost(t, Timing{Latency: 9})
			require.NoError(t, h.ReportLosses())
			delete(h.pages, page)
			if beyondTheFile {
				h.pages[page] = 4 * PageSize
			}
			state := h.sum()
			assert.NotZero(t, state.Strays)
			assert.Equal(t, page, state.Stray)
			assert.Equal(t, fault, h.fault())
			assert.Zero(t, le.Uint64(h.memory[2*PageSize:]), "nothing is announced")
		}
	}
}

func TestALostWriteIsAnsweredOkay(t *testing.T) {
	const header, sum, nothing = "0200000100000000", "220d000000000000", "0000000000000000"
	for name, c := range map[string]struct {
		lose func(*host) error
		want string
	}{
		"unmapped":     {func(h *host) error { delete(h.pages, completions); return nil }, nothing + nothing},
		"a burst":      {func(h *host) error { return h.FailWrite(0) }, nothing + nothing},
		"part of one":  {func(h *host) error { return h.LoseBurst(0, 0b10) }, header + nothing},
		"a range":      {func(h *host) error { return h.LoseRange(completions, 8) }, nothing + sum},
		"a later one":  {func(h *host) error { return h.FailWrite(2) }, header + sum},
		"a range past": {func(h *host) error { return h.LoseRange(completions+16, 8) }, header + sum},
	} {
		h := newHost(t, Timing{Latency: 9})
		require.NoError(t, c.lose(h))
		h.sum()
		assert.Equal(t, c.want, hex.EncodeToString(h.memory[PageSize:][:16]), name)
		assert.Zero(t, h.fault(), name)
		assert.EqualValues(t, 16, le.Uint64(h.memory[2*PageSize:]), "%s: it is announced", name)
	}
}

func TestLatencyCountsOnTheReadTheWriteAndTheProgressWord(t *testing.T) {
	quick, slow := newHost(t, Timing{Latency: 100}).sum(), newHost(t, Timing{Latency: 200}).sum()
	assert.EqualValues(t, 300, slow.Clocks-quick.Clocks)
}

func TestRunEndsWhenTheCardIsIdleAndStepDoesNot(t *testing.T) {
	h := newHost(t, Timing{})
	idle, err := h.Run(1 << 30)
	require.NoError(t, err)
	assert.True(t, idle.Idle)
	assert.Less(t, idle.Clocks, uint64(20000))
	later, err := h.Step(77)
	require.NoError(t, err)
	assert.Equal(t, idle.Clocks+77, later.Clocks)
	assert.False(t, h.sum().Idle)
}

func TestPostedWritesKeepTheirOrder(t *testing.T) {
	h := newHost(t, Timing{Stalls: 128})
	for count := range uint32(3 * maxBatch) {
		for i := range count + 1 {
			require.NoError(t, h.Write(card.RegToken, count<<16|i))
		}
		token, err := h.Read(card.RegToken)
		require.NoError(t, err)
		require.Equal(t, count<<16|count, token)
	}
}

func TestAReadSeesTheDoorbellBeforeIt(t *testing.T) {
	h := newHost(t, Timing{})
	require.NoError(t, h.Write(card.RegSubmissionTail, 8))
	tail, err := h.Read(card.RegSubmissionTail)
	require.NoError(t, err)
	assert.EqualValues(t, 8, tail)
}

func TestASimulatorThatDiesIsAnError(t *testing.T) {
	h := newHost(t, Timing{})
	require.NoError(t, h.process.Process.Kill())
	_, err := h.Run(1000)
	assert.ErrorIs(t, err, ErrStopped)
	assert.ErrorIs(t, h.Write(card.RegToken, 1), ErrStopped)
}
