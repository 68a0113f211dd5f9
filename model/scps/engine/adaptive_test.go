package engine

import (
	"fmt"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// These tests measure in virtual time, in Mb/s. make bench-gateway has the same links in real time,
// with Linux's CUBIC and BBR beside them.

const (
	second    = time.Second
	pathSeeds = 3
)

// hintedRoute is told the link's rate and round trip.
var hintedRoute = Route{Offer: gatewayRoute.Offer, Congestion: Adaptive, Rate: 20e6, RTT: geoRTT}

func (r Route) with(change func(*Route)) Route {
	change(&r)
	return r
}

// onEachSeed gives a test a path on which every seed but the first has a little jitter.
func onEachSeed(t *testing.T, name string, r Route, test func(t *testing.T, p *pathWorld)) {
	for seed := range uint64(pathSeeds) {
		t.Run(fmt.Sprint(name, " ", seed), func(t *testing.T) {
			t.Parallel()
			s := geoShape
			s.jitter = time.Duration(min(seed, 1)) * ms
			test(t, newPathWorld(t, seed, hosts4, r, s))
		})
	}
}

func bothWays(change func(*shape)) func(*pathWorld) {
	return func(p *pathWorld) {
		change(&p.down.shape)
		change(&p.up.shape)
	}
}

func losing(chance float64) func(*pathWorld) { return bothWays(func(s *shape) { s.loss = chance }) }

var (
	reordered = bothWays(func(s *shape) { s.lateChance, s.lateBy = 0.01, 3*ms })
	halfRate  = bothWays(func(s *shape) { s.rate, s.queue = 10e6, 750_000 })
)

// The bounds with no settings are above what Linux's BBR gets on the same links.
func TestADownloadsFirst40Seconds(t *testing.T) {
	t.Parallel()
	fewAcks := gatewayRoute.with(func(r *Route) { r.AckEvery = 8 })
	sackOnly := gatewayRoute.with(func(r *Route) { r.Offer = SACK })
	for _, c := range []struct {
		name              string
		route             Route
		link              func(*pathWorld)
		least, mostResent float64
	}{
		{"clean", gatewayRoute, losing(0), 17, 0.02},
		{"0.1% loss", gatewayRoute, losing(0.001), 16, 0.03},
		{"1% loss", gatewayRoute, losing(0.01), 16, 0.03},
		{"1% loss and few ACKs", fewAcks, losing(0.01), 15.5, 0.03},
		{"1% loss and SACK", sackOnly, losing(0.01), 16, 0.03},
		{"5% loss", gatewayRoute, losing(0.05), 14, 0.06},
		{"reordering", gatewayRoute, reordered, 17, 0.02},
		{"half the rate", gatewayRoute, halfRate, 8.5, 0.02},
		{"jitter", gatewayRoute, bothWays(func(s *shape) { s.jitter = 40 * ms }), 16, 0.02},
		{"time slots", gatewayRoute, bothWays(func(s *shape) { s.frame = 45 * ms }), 15.5, 0.02},
		{"almost no queue", gatewayRoute, bothWays(func(s *shape) { s.queue = 15_000 }), 16, 0.15},
		{"a short round trip", gatewayRoute, bothWays(func(s *shape) { s.delay, s.queue, s.loss = 20*ms, 250_000, 0.01 }), 18.5, 0.03},
		{"a slow link", gatewayRoute, bothWays(func(s *shape) { s.rate, s.queue = 64e3, 30_000 }), 0.057, 0.04},
		{"hinted, 1% loss", hintedRoute, losing(0.01), 18, 0.015},
		{"hinted, half the rate", hintedRoute, halfRate, 9.2, 0.01},
		{"hinted below the link", hintedRoute.with(func(r *Route) { r.Rate = 4e6 }), losing(0), 3.7, 0.001},
	} {
		onEachSeed(t, c.name, c.route, func(t *testing.T, p *pathWorld) {
			c.link(p)
			got := p.megabits(0, 40*second, &p.download(0, withoutEnd).read)[0]
			assert.GreaterOrEqual(t, got, c.least)
			assert.LessOrEqual(t, p.resent(), c.mostResent)
			if c.route.Rate != 0 {
				assert.Less(t, got*1e6, float64(c.route.Rate), "the rate is a ceiling")
			}
		})
	}
}

func TestAFadeIsFollowedDownAndUp(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name              string
		route             Route
		loss              float64
		connections       int
		least, mostResent float64
	}{
		{"no settings", gatewayRoute, 0, 1, 4.9, 0.07},
		{"hinted", hintedRoute, 0, 1, 4.9, 0.03},
		{"with noise", gatewayRoute, 0.01, 1, 3.8, 0.12}, // data that waits behind a hole at 30 s is not counted
		{"a hundred connections", hintedRoute, 0, 100, 4.5, 0.12},
	} {
		onEachSeed(t, c.name, c.route, func(t *testing.T, p *pathWorld) {
			losing(c.loss)(p)
			p.down.queue = 750_000
			p.at(15*second, func() { p.down.rate = 5e6 })
			p.at(30*second, func() { p.down.rate = 20e6 })
			for range c.connections {
				p.download(0, withoutEnd)
			}
			assert.Greater(t, p.allMegabits(15*second, 30*second), c.least)
			assert.Less(t, p.resent(), c.mostResent)
			assert.Less(t, p.sender().EstimatedRate, uint64(7e6))
			assert.Greater(t, p.allMegabits(37*second, 47*second), 0.8*20)
		})
	}
}

func TestANewConnectionStartsAtFullSpeed(t *testing.T) {
	t.Parallel()
	const megabyte = 1_000_000
	onEachSeed(t, "hinted", hintedRoute, func(t *testing.T, p *pathWorld) {
		fetch := p.download(0, megabyte)
		p.finish()
		assert.Less(t, fetch.endedAt, 2*second)
	})
	onEachSeed(t, "with no settings", gatewayRoute, func(t *testing.T, p *pathWorld) {
		fetch := p.download(0, megabyte)
		p.finish()
		assert.Less(t, fetch.endedAt, 4500*ms, "slow start takes 4.8 s")
	})
	onEachSeed(t, "after another", gatewayRoute, func(t *testing.T, p *pathWorld) {
		p.download(0, 20*megabyte)
		fetch := p.download(time.Hour, megabyte)
		p.finish()
		assert.Less(t, fetch.endedAt, time.Hour+2*second)
		assert.InEpsilon(t, 20e6, p.sender().EstimatedRate, 0.05)
		assert.InEpsilon(t, geoRTT, p.sender().BaseRTT, 0.02)
	})
}

// A short exchange takes two round trips: the handshake, and then the data.
func TestABulkDownloadDelaysOthersLittle(t *testing.T) {
	t.Parallel()
	for name, route := range map[string]Route{"no settings": gatewayRoute, "hinted": hintedRoute} {
		onEachSeed(t, name, route, func(t *testing.T, p *pathWorld) {
			p.download(0, withoutEnd)
			started := map[*stream]time.Duration{}
			for at := 10 * second; at < 38*second; at += second {
				started[p.download(at, 64)] = at
			}
			p.runUntil(40 * second)
			var roundTrips []time.Duration
			for s, at := range started {
				require.True(t, s.ended)
				roundTrips = append(roundTrips, (s.endedAt-at)/2)
			}
			assert.Less(t, median(roundTrips), geoRTT*110/100)
		})
	}
}

func TestManyConnectionsFillTheLink(t *testing.T) {
	t.Parallel()
	for _, every := range []int{2, 8} {
		route := gatewayRoute.with(func(r *Route) { r.AckEvery = every })
		onEachSeed(t, fmt.Sprint("an ACK for ", every), route, func(t *testing.T, p *pathWorld) {
			p.down.loss = 0.01
			for range 50 {
				p.download(0, withoutEnd)
			}
			assert.Greater(t, p.allMegabits(10*second, 25*second), 18.5, "their delayed ACKs are no queue")
		})
	}
}

func TestALinkIsSharedWithCUBIC(t *testing.T) {
	t.Parallel()
	for routeName, route := range map[string]Route{"no settings": gatewayRoute, "hinted": hintedRoute} {
		for name, starts := range map[string]struct{ ours, theirs time.Duration }{
			"together": {0, 0}, "before": {0, 10 * second}, "after": {10 * second, 0},
		} {
			onEachSeed(t, routeName+", "+name, route, func(t *testing.T, p *pathWorld) {
				ours, theirs := p.download(starts.ours, withoutEnd), p.startRival(starts.theirs)
				from := max(starts.ours, starts.theirs)
				for _, rate := range p.megabits(from, from+time.Minute, &ours.read, &theirs.delivered) {
					assert.Greater(t, rate, 20.0/4)
				}

				theirs.stopped = true
				p.runUntil(from + 80*second)
				p.down.delays = nil
				assert.Greater(t, p.megabits(from+80*second, from+90*second, &ours.read)[0], 18.5)
				assert.Less(t, median(p.down.delays), 100*ms, "alone again, it keeps a short queue")
				assert.False(t, p.sender().Contended)
			})
		}
	}
}

func TestTwoRoutesShareALink(t *testing.T) {
	t.Parallel()
	onEachSeed(t, "seed", gatewayRoute, func(t *testing.T, p *pathWorld) {
		for i, e := range p.engines {
			e.config.Addresses = append(e.config.Addresses, hosts6[i])
			added := gatewayRoute.with(func(r *Route) { r.Prefix = netip.PrefixFrom(hosts6[1-i], 128) })
			require.NoError(t, e.SetRoutes([]Route{e.Routes()[0].Route, added}, nil))
		}
		first := p.download(0, withoutEnd)
		p.at(9*second, func() { p.hosts = hosts6 })
		later := p.download(10*second, withoutEnd)
		rates := p.megabits(40*second, 70*second, &first.read, &later.read)
		assert.Greater(t, min(rates[0], rates[1]), 20.0/4)
		assert.Greater(t, rates[0]+rates[1], 18.5)
	})
}

func TestAdaptiveObeysECN(t *testing.T) {
	t.Parallel()
	onEachSeed(t, "seed", gatewayRoute, func(t *testing.T, p *pathWorld) {
		p.down.markAbove = 25_000 // 10 ms, which is less than it would keep
		s := p.download(0, withoutEnd)
		p.at(10*second, func() { p.down.delays = nil })
		assert.Greater(t, p.megabits(10*second, 30*second, &s.read)[0], 17.0)
		assert.Less(t, median(p.down.delays), 10*ms)
		assert.Zero(t, p.resent())
	})
}

func TestALongerPathIsNotTakenForAQueueForLong(t *testing.T) {
	t.Parallel()
	for _, more := range []time.Duration{50 * ms, 250 * ms} {
		onEachSeed(t, more.String(), gatewayRoute, func(t *testing.T, p *pathWorld) {
			p.at(15*second, func() { p.down.delay += more })
			assert.Greater(t, p.megabits(10*second, 50*second, &p.download(0, withoutEnd).read)[0], 17.0)
		})
	}
}

func TestAnAdaptiveRouteResumesSoonAfterAnOutage(t *testing.T) {
	t.Parallel()
	onEachSeed(t, "seed", gatewayRoute, func(t *testing.T, p *pathWorld) {
		p.at(10*second, func() { losing(1)(p) })
		p.at(70*second, func() { losing(0)(p) })
		assert.Greater(t, p.megabits(80*second, 90*second, &p.download(0, withoutEnd).read)[0], 17.0)
	})
}

func TestOpenConnectionsFollowAChangeOfAlgorithm(t *testing.T) {
	t.Parallel()
	p := newPathWorld(t, 1, hosts4, geoRoute, geoShape)
	s := p.download(0, withoutEnd)
	change := func(at time.Duration, r Route) {
		r.Prefix = p.sender().Prefix
		p.at(at, func() { require.NoError(t, p.engines[1].SetRoutes([]Route{r}, nil)) })
	}
	change(5*second, hintedRoute.with(func(r *Route) { r.Rate = 5e6 }))
	change(15*second, gatewayRoute)
	assert.InDelta(t, 4.9, p.megabits(7*second, 15*second, &s.read)[0], 0.2)
	assert.Greater(t, p.megabits(25*second, 35*second, &s.read)[0], 18.0, "with no ceiling")
}
