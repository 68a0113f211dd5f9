//go:build unix

package sim

// A PCIe write is posted, so the card never learns that one was lost. In these tests
// bench.exchange checks every response that reaches the caller.

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	lossRingBits = 14
	lossRingSize = 1 << lossRingBits

	// Offsets in the card's memory.
	completionRing = lossRingSize
	progressWord   = 2 * lossRingSize

	// A response of this length, as two records and a check word, divides the ring.
	evenLength, evenSize = 1000, 1024
)

func newLossBench(t *testing.T) *bench {
	return newBench(t, smallCard, pciesim.Timing{Latency: 20}, lossRingBits)
}

func (b *bench) lose(offset, octets int) {
	require.NoError(b, b.card.LoseRange(b.memory.Bus+uint64(offset), uint32(octets)))
}

// rerun leaves the responses to some requests in the ring, and resets the card.
func (b *bench) rerun(earlier []transport.Request) {
	b.lose(0, 0)
	b.reset()
	b.mustExchange(earlier)
	b.reset()
}

// unlike returns requests that are as long as those of fills, with other payloads.
func unlike(count, length int) []transport.Request { return fills(count+1, length)[1:] }

func TestNoLostBurstGivesAWrongAnswer(t *testing.T) {
	requests := fills(8, 1500)
	for earlierName, earlier := range map[string][]transport.Request{
		"shorter": fills(8, 1400), "as long": unlike(8, 1500), "the same": requests,
	} {
		// A bridge may split a burst into packets of 128 octets.
		for lostName, words := range map[string]uint32{"all": pciesim.WholeBurst, "the start": 0xffff, "the end": 0xffff << 16} {
			t.Run(fmt.Sprintf("%s of a burst, over responses that were %s", lostName, earlierName), func(t *testing.T) {
				b := newLossBench(t)
				b.rerun(earlier)
				stale := bytes.Clone(b.memory.Bytes)
				faults := 0
				for after := range uint32(40) {
					b.reset()
					copy(b.memory.Bytes[completionRing:progressWord], stale[completionRing:])
					require.NoError(t, b.card.LoseBurst(after, words))
					// There is no error if a later progress word makes up for a lost
					// one, or the stale words happen to be the right ones.
					got, err := b.exchange(requests)
					if err == nil {
						require.Equal(t, len(requests), got)
						continue
					}
					require.ErrorIs(t, err, transport.ErrFault)
					require.ErrorContains(t, err, "was lost")
					require.Zero(t, b.register(card.RegFault))
					faults++
				}
				t.Logf("%d faults in 40 trials", faults)
				assert.NotZero(t, faults)
			})
		}
	}
}

func TestEveryWordOfAResponseIsChecked(t *testing.T) {
	b := newLossBench(t)
	for offset := evenSize; offset < 2*evenSize; offset += 8 {
		b.reset()
		copy(b.memory.Bytes[completionRing+offset:], "outdated")
		b.lose(completionRing+offset, 8)
		got, err := b.exchange(fills(2, evenLength))
		require.ErrorIs(t, err, transport.ErrFault, "offset %d", offset)
		require.Equal(t, 1, got, "offset %d", offset)
	}
}

func TestWholeStaleResponsesDoNotPass(t *testing.T) {
	const lap = lossRingSize / evenSize
	b := newLossBench(t)
	for _, earlier := range [][]transport.Request{fills(lap, evenLength), unlike(lap, evenLength)} {
		for _, sameRun := range []bool{true, false} {
			for _, lost := range []struct{ first, count int }{{0, 1}, {2, 1}, {2, 3}, {0, lap}} {
				b.rerun(nil)
				b.mustExchange(earlier)
				require.EqualValues(t, lossRingSize, b.register(card.RegCompletionHead), "the laps line up")
				if !sameRun {
					b.reset()
				}
				b.lose(completionRing+lost.first*evenSize, lost.count*evenSize)
				got, err := b.exchange(fills(lap, evenLength))
				require.ErrorIs(t, err, transport.ErrFault, "%+v, same run: %t", lost, sameRun)
				require.Equal(t, lost.first, got)
			}
		}
	}
}

// If the host believed the stale length, it would wait for words that never come.
func TestALongerStaleHeaderIsAFaultAndNotAHang(t *testing.T) {
	b := newLossBench(t)
	b.rerun(fills(1, 1500))
	b.lose(completionRing, 8)
	_, err := b.exchange(fills(1, 40))
	assert.ErrorIs(t, err, transport.ErrFault)
}

func TestALostProgressWordIsMadeUpForOrIsAFault(t *testing.T) {
	b := newLossBench(t)
	b.lose(progressWord, 8)
	b.waited = func() {
		b.step(500)
		require.NotZero(t, b.register(card.RegCompletionTail))
		require.Zero(t, binary.LittleEndian.Uint64(b.memory.Bytes[progressWord:]))
		b.lose(0, 0)
		b.waited = nil
	}
	b.mustExchange(fills(8, 1500))

	b.lose(progressWord, 8)
	got, err := b.exchange(fills(1, 40))
	assert.ErrorIs(t, err, transport.ErrFault)
	assert.ErrorContains(t, err, "its progress word")
	assert.Zero(t, got)
	b.rerun(fills(1, 40))
}

// This is the limit that docs/card.md states.
func TestACardOfVersion10IsUnprotected(t *testing.T) {
	b := newLossBench(t)
	b.asVersion10 = true
	b.rerun(unlike(1, evenLength))
	require.Zero(t, b.register(card.RegControl)&card.ControlCheck)

	b.lose(completionRing+256, 128)
	requests := fills(1, evenLength)
	want, _ := b.models[block.IPChecksum.ID].Process(nil, requests[0].Request)
	err := b.rings.Exchange(t.Context(), inTurn(requests), func(s status.Status, data []byte) {
		assert.Equal(t, status.OK, s)
		assert.NotEqual(t, want, data)
	})
	require.NoError(t, err)

	b.lose(progressWord, 8)
	_, err = b.exchange(requests)
	assert.ErrorIs(t, err, transport.ErrHung)
}
