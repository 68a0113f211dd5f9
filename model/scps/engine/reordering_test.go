package engine

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReorderingCostsNoModeItsRate(t *testing.T) {
	t.Parallel()
	for _, algorithm := range []Algorithm{VanJacobson, Vegas, RateControl, Adaptive} {
		for _, offer := range []Features{SNACK | Timestamps, SACK} {
			t.Run(fmt.Sprint(algorithm, " ", offer), func(t *testing.T) {
				t.Parallel()
				route := Route{Offer: offer, Congestion: algorithm, Rate: 20e6}
				run := func(link func(*pathWorld)) (rate float64, resent uint64) {
					p := newPathWorld(t, 1, hosts4, route, geoShape)
					link(p)
					rate = p.megabits(0, 30*second, &p.download(0, withoutEnd).read)[0]
					return rate, p.engines[1].Stats().RetransSegs
				}
				inOrder, _ := run(losing(0))
				rate, resent := run(reordered)
				assert.Greater(t, rate, 0.95*inOrder)
				assert.Less(t, resent, uint64(5), "of some 400 that are late")
			})
		}
	}
}

func TestALatePieceUndoesTheCutAndOpensTheWindow(t *testing.T) {
	r := opened(t, Route{Offer: SNACK}, Options{}, withSNACK)
	r.send(10)
	r.in(seg{options: shortSNACK(0, 1)})
	assert.Equal(t, []int64{0}, starts(r.out()), "a route that has kept its order is not waited for")
	assert.Equal(t, 5000, r.c.Info().Window)
	r.now += 3 * ms
	r.in(seg{ack: 10_000})
	assert.GreaterOrEqual(t, r.c.Info().Window, 10_000, "too soon to answer the retransmission")

	r.send(10)
	r.in(seg{ack: 10_000, options: shortSNACK(0, 1)})
	r.quiet()
	r.now += 3 * ms
	r.in(seg{ack: 20_000})
	r.quiet()

	r.send(10)
	before := r.c.Info().Window
	r.in(seg{ack: 20_000, options: shortSNACK(0, 1)})
	wait, all := r.next()
	assert.Equal(t, rigRTT/4, wait)
	assert.Equal(t, []int64{20_000}, starts(all))
	assert.Less(t, r.c.Info().Window, before)
}

func TestACutStandsIfAnyOfItsLossesWasTrue(t *testing.T) {
	r := opened(t, Route{Offer: SNACK}, Options{}, withSNACK)
	r.send(10)
	r.in(seg{options: append(shortSNACK(0, 1), shortSNACK(4, 1)...)})
	r.out()
	r.now += 3 * ms
	r.in(seg{ack: 4000})
	assert.Equal(t, 5000, r.c.Info().Window)
}

// RFC 8985 6.2, step 5: too few segments follow the loss for three duplicate ACKs.
func TestALossNearTheTailIsFoundByTime(t *testing.T) {
	r := opened(t, Route{Offer: SACK}, Options{}, withSACK)
	r.send(2)
	r.in(seg{options: r.sack(1000, 2000)})
	r.quiet()
	wait, all := r.next()
	assert.Equal(t, rigRTT/4, wait)
	assert.Equal(t, []int64{0}, starts(all))
	assert.Zero(t, r.e.Stats().Timeouts)
}

func TestTheReorderingWindowGrowsAndShrinks(t *testing.T) {
	var r reordering
	window := func() time.Duration { return r.window(400*ms, true) }
	require.Zero(t, window())
	for now := range 6 {
		r.onFalseLoss(time.Duration(now)*400*ms, 400*ms)
		r.onFalseLoss(time.Duration(now)*400*ms+ms, 400*ms)
		assert.Equal(t, time.Duration(min(now+1, 4))*100*ms, window(), "a step in a round trip, up to a round trip")
	}
	for range 4*quietRecoveriesPerStep - 1 {
		r.onRecovery()
	}
	assert.Equal(t, 100*ms, window())
	r.onRecovery()
	assert.Zero(t, window())
}
