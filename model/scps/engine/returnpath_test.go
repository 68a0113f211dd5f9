package engine

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestAnUploadDoesNotSlowADownload(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		upRate, leastUp      float64 // Mb/s
		uploadAt, downloadAt time.Duration
	}{
		{upRate: 2, leastUp: 1.5},
		{upRate: 2, leastUp: 1.5, uploadAt: 10 * second},
		{upRate: 2, leastUp: 1.5, downloadAt: 15 * second},
		{upRate: 20, leastUp: 16.5},
	} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			p := newPathWorld(t, 1, hosts4, gatewayRoute, geoShape)
			p.up.shape = shapeOf(c.upRate*1e6, geoRTT)
			upload, _ := p.exchange(c.uploadAt, withoutEnd, 0)
			download := p.download(c.downloadAt, withoutEnd)
			from := max(c.uploadAt, c.downloadAt)
			rates := p.megabits(from, from+40*second, &download.read, &upload.read)
			assert.Greater(t, rates[0], 16.5)
			assert.Greater(t, rates[1], c.leastUp)
			assert.Less(t, p.resent(), 0.03)
		})
	}
}

// peerClock gives a return path a timestamp every 10 ms, from a clock that soon wraps.
type peerClock struct {
	returnPath
	tick time.Duration
	now  time.Duration
}

func newPeerClock(tick, guessedDelay time.Duration) *peerClock {
	c := &peerClock{tick: tick}
	c.start(0, c.read(0), guessedDelay)
	return c
}

func (c *peerClock) read(at time.Duration) uint32 { return math.MaxUint32 - 100 + uint32(at/c.tick) }

// run returns the last delay that is found, when the true one is queued and there is no other.
func (c *peerClock) run(length, queued time.Duration) time.Duration {
	for end := c.now + length; c.now < end; {
		c.now += 10 * ms
		c.onTimestamp(c.now, c.read(c.now-queued))
		c.limit(c.now, queued)
	}
	return c.delay(c.now)
}

func TestTheReturnDelayIsFoundByAnyClockOfMilliseconds(t *testing.T) {
	const skew = 100 * time.Nanosecond // 100 parts in a million
	for _, tick := range []time.Duration{ms - skew, ms, ms + skew} {
		for _, guess := range []time.Duration{0, 300 * ms} {
			c := newPeerClock(tick, guess)
			assert.Zero(t, c.run(time.Hour, 0))
			assert.InDelta(t, 80*ms, c.run(second, 80*ms), float64(5*ms), "tick %v, guess %v", tick, guess)
			assert.Zero(t, c.delay(c.now+ms), "a segment with no timestamp")
			assert.Zero(t, c.run(second, 0))
		}
	}
}

func TestOtherClocksShowNoReturnDelay(t *testing.T) {
	for _, tick := range []time.Duration{time.Microsecond, 4 * ms, 500 * ms} {
		c := newPeerClock(tick, 0)
		c.run(10*second, 0)
		c.run(second, 80*ms)
		assert.Zero(t, c.run(second, 80*ms), tick)
	}
}
