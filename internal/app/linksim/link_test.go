package linksim

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// counter sends numbered frames of 125 octets, and notes what it gets.
type counter struct {
	sent, count uint32
	got         []uint32
	times       []time.Duration
	damaged     int
}

func (c *counter) Advance(time.Duration)           {}
func (c *counter) Deadline() (time.Duration, bool) { return 0, false }

func (c *counter) Transmit(_ time.Duration, dst []byte) ([]byte, error) {
	if c.sent == c.count {
		return dst, nil
	}
	c.sent++
	return append(binary.BigEndian.AppendUint32(dst, c.sent), make([]byte, 121)...), nil
}

func (c *counter) Receive(now time.Duration, frame []byte) error {
	c.got, c.times = append(c.got, binary.BigEndian.Uint32(frame)), append(c.times, now)
	if !bytes.Equal(frame[4:], make([]byte, 121)) {
		c.damaged++
	}
	return nil
}

func join(t *testing.T, seed uint64, count uint32, c Channel) (*Link, *counter) {
	t.Helper()
	to := &counter{}
	l, err := New(seed, [2]Node{&counter{count: count}, to}, [2]Channel{c, {}})
	require.NoError(t, err)
	return l, to
}

func TestRateDelayAndOutage(t *testing.T) {
	l, to := join(t, 1, 5, Channel{Rate: 1000, Delay: time.Minute, Outages: []Outage{{1500 * time.Millisecond, 3 * time.Second}}})
	require.ErrorIs(t, l.Run(time.Minute), ErrBusy)
	assert.Empty(t, to.got)
	require.NoError(t, l.Run(time.Hour))
	assert.Equal(t, []uint32{1, 4, 5}, to.got)
	assert.Equal(t, []time.Duration{61 * time.Second, 64 * time.Second, 65 * time.Second}, to.times)
}

func TestHarmComesAtItsRateAndFollowsTheSeed(t *testing.T) {
	c := Channel{Rate: 1e6, Loss: 0.2, Corrupt: 0.1, Reorder: 0.3, Duplicate: 0.4, Jitter: time.Second}
	run := func(seed uint64) (Counts, *counter) {
		l, to := join(t, seed, 10000, c)
		require.NoError(t, l.Run(time.Hour))
		return l.Counts(0), to
	}
	n, to := run(1)
	assert.InEpsilon(t, 2000, n.Lost, 0.1)
	assert.InEpsilon(t, 800, n.Corrupted, 0.1)
	assert.InEpsilon(t, 2160, n.Reordered, 0.1)
	assert.InEpsilon(t, 2880, n.Duplicated, 0.1)
	assert.Len(t, to.got, int(n.Sent-n.Lost-n.Corrupted+n.Duplicated))
	assert.False(t, slices.IsSorted(to.got))
	assert.Zero(t, to.damaged)

	_, again := run(1)
	_, other := run(2)
	assert.Equal(t, to, again)
	assert.NotEqual(t, to.got, other.got)

	c.Unchecked, c.Duplicate = true, 0
	n, to = run(1)
	assert.InEpsilon(t, n.Corrupted, to.damaged, 0.1)
}

func TestBadChannelsAreRefused(t *testing.T) {
	for _, c := range []Channel{{Loss: 1.5}, {Corrupt: math.NaN()}, {Delay: -1}, {Jitter: math.MaxInt64}} {
		_, err := New(1, [2]Node{}, [2]Channel{{}, c})
		assert.ErrorContains(t, err, "channel 1")
	}
}
