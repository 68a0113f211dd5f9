//go:build unix

package serialsim

import (
	"io"
	"math"
	"os"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

// The driver's tests build the same card.
func start(t *testing.T, seed uint64) *Card {
	t.Helper()
	c, err := Start(t.Context(), Config{Blocks: []*block.Block{block.SNACK}, Params: block.Params{Contexts: 4, Ranges: 4}, Seed: seed})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, c.Close()) })
	return c
}

// carry writes octets that hold no frame, and returns the counts once the card sleeps.
func carry(t *testing.T, c *Card, octets int) Counts {
	t.Helper()
	f, err := os.OpenFile(c.Path(), os.O_RDWR|syscall.O_NOCTTY, 0)
	require.NoError(t, err)
	defer f.Close()
	before, err := c.Counts()
	require.NoError(t, err)
	_, err = f.Write(make([]byte, octets))
	require.NoError(t, err)
	for ; ; time.Sleep(time.Millisecond) {
		n, err := c.Counts()
		require.NoError(t, err)
		if n.Asleep && n.ToCard.Octets == before.ToCard.Octets+uint64(octets) {
			return n
		}
	}
}

func TestTheClockRunsOnlyForTraffic(t *testing.T) {
	c := start(t, 1)
	idle := carry(t, c, 0)
	assert.Equal(t, idle, carry(t, c, 0))
	busy := carry(t, c, 1000)
	assert.InDelta(t, 1000*10*4+quietClocks, busy.Clocks-idle.Clocks, 1000)
	assert.Zero(t, busy.ToHost.Octets)
}

func TestASeedDecidesTheFaults(t *testing.T) {
	faults := func(seed uint64) uint64 {
		c := start(t, seed)
		require.NoError(t, c.SetFaults(Faults{Lose: 10, Damage: 10}, Faults{}))
		return carry(t, c, 2000).ToCard.Faults
	}
	first := faults(1)
	assert.InDelta(t, 400, first, 80)
	assert.Equal(t, first, faults(1))
	assert.NotEqual(t, first, faults(2))
}

func TestTheSimulationEndsWithItsParent(t *testing.T) {
	c := start(t, 1)
	require.NoError(t, c.commands.(io.Closer).Close())
	<-c.Done()
	assert.ErrorIs(t, c.Reset(), errClosed)
}

func TestBadConfigs(t *testing.T) {
	for says, config := range map[string]Config{
		"4 to 65,536 clocks": {ClockHz: 11_000_000},
		"-1 baud":            {Baud: -1},
		"skew":               {Skew: math.NaN()},
		"latency":            {Latency: -1},
		"contexts":           {Params: block.Params{Ranges: 1}},
	} {
		_, err := Start(t.Context(), config)
		assert.ErrorContains(t, err, says)
	}
}
