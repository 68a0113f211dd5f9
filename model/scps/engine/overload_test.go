package engine

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// shapeOf has a queue of a round trip, and at least 50 ms and ten packets.
func shapeOf(rate float64, roundTrip time.Duration) shape {
	queue := int(rate / 8 * max(roundTrip, 50*ms).Seconds())
	return shape{rate: rate, delay: roundTrip / 2, queue: max(queue, 15_000)}
}

// lateShare is the part of the link's rate that downloads get in the second half of a time.
func (p *pathWorld) lateShare(until time.Duration) float64 {
	return p.allMegabits(until/2, until) * 1e6 / p.down.rate
}

// In each of these the sender starts far above the link's rate, so that most packets are repairs.
func TestAdaptiveRecoversFromAnOverload(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		rate            float64
		roundTrip, span time.Duration
		guess           uint64
		mtu             int
	}{
		{rate: 10e6, span: 4 * second},
		{rate: 2e6, roundTrip: 2 * ms, span: 20 * second},
		{rate: 256e3, roundTrip: 10 * ms, span: 2 * time.Minute},
		{rate: 9600, roundTrip: 100 * ms, span: 30 * time.Minute},
		{rate: 2e6, roundTrip: geoRTT, span: 3 * time.Minute, guess: 100e6},
		{rate: 2e6, roundTrip: geoRTT, span: 2 * time.Minute, guess: 40e6, mtu: 1400},
	} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			route := gatewayRoute.with(func(r *Route) { r.Rate = c.guess })
			p := newPathWorld(t, 1, hosts4, route, shapeOf(c.rate, c.roundTrip))
			if c.mtu != 0 {
				p.narrow(&c.mtu, quotesNothing)
			}
			p.download(0, withoutEnd)
			assert.Greater(t, p.lateShare(c.span), 0.8)
		})
	}
}

func TestAdaptiveFollowsADeepFade(t *testing.T) {
	t.Parallel()
	s := geoShape
	s.queue = 150_000
	p := newPathWorld(t, 1, hosts4, gatewayRoute, s)
	p.download(0, withoutEnd)
	p.runUntil(19 * second)
	p.down.rate = 500e3
	assert.Greater(t, p.lateShare(4*time.Minute), 0.8)
}

func TestAdaptivesFirstWindowIsTheSameOnAnyPath(t *testing.T) {
	for _, roundTrip := range []time.Duration{0, 2 * ms, 20 * ms, geoRTT} {
		p := newPathWorld(t, 1, hosts4, gatewayRoute, shapeOf(10e6, roundTrip))
		p.download(0, withoutEnd)
		most := 0
		p.link.Step = func() {
			p.step()
			if c := p.pairs[0][1].conn; c != nil && c.snd.una == 0 {
				most = max(most, c.flight.len())
			}
		}
		p.runUntil(2*roundTrip + 50*ms)
		assert.Equal(t, 14, most, roundTrip)
	}
}

func TestCopiesStopWithRateControl(t *testing.T) {
	p := newPathWorld(t, 1, hosts4, geoRoute.with(func(r *Route) { r.Rate = 2e6 }), shapeOf(2e6, geoRTT))
	p.connect(0, [2]Options{{}, {Copies: 3}}, &stream{}, &stream{length: withoutEnd})
	p.runUntil(5 * second)
	route := p.sender().with(func(r *Route) { r.Congestion = Adaptive })
	require.NoError(t, p.engines[1].SetRoutes([]Route{route}, nil))
	assert.Greater(t, p.lateShare(time.Minute), 0.8)
}

func TestAdaptiveYieldsToVanJacobsonForAPeerThatNamesNoLosses(t *testing.T) {
	p := newPathWorld(t, 1, hosts4, Route{Congestion: Adaptive}, shapeOf(2e6, geoRTT))
	p.download(0, withoutEnd)
	assert.Greater(t, p.lateShare(2*time.Minute), 0.8)
	assert.Equal(t, VanJacobson, p.pairs[0][1].conn.congestion.algorithm)
}
