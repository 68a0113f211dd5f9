package engine

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/block"
)

// These tests measure in the link's virtual time, so they give the same figures on any machine.

var (
	geoLink  = linksim.Channel{Delay: 300 * ms, Rate: 20e6, Loss: 0.01}
	geoRoute = Route{Offer: SNACK | Compression, Congestion: RateControl, Rate: 20e6, RTT: 600 * ms, AckEvery: 32}
)

// goodput returns the share of the link that a stream gets between two times.
func goodput(w *world, s *stream, rate uint64, from, to time.Duration) float64 {
	w.runUntil(from)
	before := s.read
	w.runUntil(to)
	return float64(s.read-before) * 8 / (to - from).Seconds() / float64(rate)
}

func endless(w *world, o Options) *stream {
	s := &stream{length: 1 << 50}
	w.connect(0, [2]Options{o, o}, s, &stream{})
	return s
}

func TestGoodput(t *testing.T) {
	with := func(change func(r *Route, c *linksim.Channel)) func(*testing.T) *world {
		r, c := geoRoute, geoLink
		change(&r, &c)
		return func(t *testing.T) *world { return symmetric(t, Config{}, r, c) }
	}
	for _, c := range []struct {
		name        string
		world       func(*testing.T) *world
		least, most float64
	}{
		{"rate control", with(func(*Route, *linksim.Channel) {}), 0.94, 1},
		{"long SNACK", with(func(r *Route, _ *linksim.Channel) { r.Offer |= LongSNACK | Timestamps }), 0.93, 1},
		{"SACK", with(func(r *Route, _ *linksim.Channel) { r.Offer = SACK }), 0.93, 1},
		{"more holes than the block has ranges", with(func(_ *Route, c *linksim.Channel) { c.Loss = 0.05 }), 0.8, 0.95},
		{"half the rate", with(func(r *Route, _ *linksim.Channel) { r.Rate /= 2 }), 0.46, 0.5},
		{"Van Jacobson", with(func(r *Route, _ *linksim.Channel) { r.Congestion, r.AckEvery = VanJacobson, 2 }), 0.005, 0.03},
		{"Vegas", with(func(r *Route, _ *linksim.Channel) { r.Congestion, r.AckEvery = Vegas, 2 }), 0.005, 0.03},
		{"Van Jacobson, no loss", with(func(r *Route, c *linksim.Channel) { r.Congestion, r.AckEvery, c.Loss = VanJacobson, 2, 0 }), 0.97, 1},
		{"Vegas, no loss", with(func(r *Route, c *linksim.Channel) { r.Congestion, r.AckEvery, c.Loss = Vegas, 2, 0 }), 0.97, 1},
		{"Van Jacobson, loss is corruption", with(func(r *Route, _ *linksim.Channel) {
			r.Congestion, r.AckEvery, r.LossIsCorruption = VanJacobson, 2, true
		}), 0.93, 1},
		{"Vegas, loss is corruption", with(func(r *Route, _ *linksim.Channel) {
			r.Congestion, r.AckEvery, r.LossIsCorruption = Vegas, 2, true
		}), 0.9, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := c.world(t)
			got := goodput(w, endless(w, Options{}), geoLink.Rate, 20*time.Second, 80*time.Second)
			s, forward := w.engines[0].Stats(), w.link.Counts(0)
			t.Logf("goodput %.3f, %d segments resent for %d lost, %d timeouts, return channel %.2f%%",
				got, s.RetransSegs, forward.Lost, s.Timeouts, 100*float64(w.link.Counts(1).Octets)/float64(forward.Octets))
			assert.GreaterOrEqual(t, got, c.least)
			assert.LessOrEqual(t, got, c.most)
			assert.LessOrEqual(t, s.RetransSegs, forward.Lost+forward.Lost/4+2, "too much is sent again needlessly")
		})
	}
}

func TestAnUnannouncedOutageCostsLittleMoreThanItsLength(t *testing.T) {
	for _, offer := range []Features{SNACK | Compression, SACK} {
		link, route := geoLink, geoRoute
		link.Outages, route.Offer = []linksim.Outage{{Start: 10 * time.Second, End: 20 * time.Second}}, offer
		w := symmetric(t, Config{}, route, link)
		assert.Greater(t, goodput(w, endless(w, Options{}), link.Rate, 5*time.Second, 45*time.Second), 0.65, offer)
	}
}

func TestFewerAcksSpareTheReturnChannel(t *testing.T) {
	octets := func(offer Features, every int) uint64 {
		route := geoRoute
		route.Offer, route.AckEvery = offer, every
		w := symmetric(t, Config{}, route, geoLink)
		w.connect(0, [2]Options{}, &stream{length: 10e6}, &stream{})
		w.finish()
		return w.link.Counts(1).Octets
	}
	plain, compressed, reduced := octets(SNACK, 2), octets(SNACK|Compression, 2), octets(SNACK|Compression, 32)
	assert.Less(t, compressed, plain*8/10)
	assert.Less(t, reduced, compressed/15)
}

func TestANarrowReturnChannelCarriesAcksAndData(t *testing.T) {
	back, route := geoLink, geoRoute
	back.Rate, route.Rate = 128e3, 128e3
	w := newWorld(t, 1, hosts4, [2]Config{}, [2]Route{geoRoute, route}, [2]linksim.Channel{geoLink, back})
	up, down := &stream{length: 1 << 50}, &stream{length: 1 << 50}
	w.connect(0, [2]Options{}, up, down)
	assert.Greater(t, goodput(w, up, geoLink.Rate, 10*time.Second, 40*time.Second), 0.85)
	assert.Greater(t, goodput(w, down, back.Rate, 40*time.Second, 80*time.Second), 0.6)
}

func TestAThousandConnectionsShareTheLinkAndTheContexts(t *testing.T) {
	w := symmetric(t, Config{}, geoRoute, geoLink)
	const each = 50_000
	var last time.Duration
	for range 1000 {
		w.connect(0, [2]Options{}, &stream{length: each}, &stream{length: 100})
	}
	w.runUntil(10 * time.Second)
	s := w.engines[0].Stats()
	assert.Equal(t, 1000, s.Connections)
	assert.Equal(t, 255, s.Contexts, "there are 255 connection IDs")
	assert.EqualValues(t, 745, s.Uncompressed)
	w.finish()
	for _, apps := range w.pairs {
		last = max(last, apps[0].out.endedAt)
	}
	assert.Less(t, last.Seconds(), 1.25*1000*each*8/20e6)
}

func TestStalledReadersCannotTakeAllTheMemory(t *testing.T) {
	config := Config{Connections: 8, Memory: 8*ConnectionMemory + 2<<20}
	w := symmetric(t, config, geoRoute, geoLink)
	w.strict = true
	for range 7 {
		w.connect(0, [2]Options{}, &stream{length: 2e6, pause: 10 * time.Minute}, &stream{})
	}
	late := &stream{length: 1e6}
	w.connect(time.Minute, [2]Options{}, late, &stream{})
	w.runUntil(5 * time.Minute)
	assert.True(t, late.ended)
	assert.Greater(t, w.engines[1].Stats().Memory, 1<<20)
	w.finish()
	assert.Less(t, w.engines[0].Stats().ResentOctets, uint64(3e6))
}

func TestHigherPrecedenceGoesFirstAndEqualsShare(t *testing.T) {
	w := symmetric(t, Config{}, geoRoute, linksim.Channel{Delay: 10 * ms, Rate: 20e6})
	low, high, peer := endless(w, Options{Precedence: 3}), endless(w, Options{Precedence: 4}), endless(w, Options{Precedence: 4})
	w.runUntil(5 * time.Second)
	assert.Less(t, low.read, int64(100_000))
	assert.Greater(t, high.read, int64(5e6))
	assert.InEpsilon(t, high.read, peer.read, 0.02)
}

func TestSequenceNumbersWrap(t *testing.T) {
	route := Route{Offer: SNACK | Timestamps | Compression, Congestion: RateControl, Rate: 1e10, MTU: MaxMTU, AckEvery: 64}
	w := symmetric(t, Config{}, route, linksim.Channel{Delay: 100 * time.Microsecond, Loss: 0.001})
	w.connect(0, [2]Options{}, &stream{length: 1<<32 + 1e6}, &stream{})
	w.finish()
}

func TestBestEffortNeedsNoReturnChannel(t *testing.T) {
	route, back := geoRoute, geoLink
	route.ReceiveBuffer, back.Outages = 100_000, []linksim.Outage{{Start: 400 * ms, End: time.Minute}}
	w := newWorld(t, 1, hosts4, [2]Config{}, [2]Route{route, route}, [2]linksim.Channel{geoLink, back})
	o, s := Options{BestEffort: &BestEffort{Transmissions: 1}, Copies: 2}, &stream{length: 20e6}
	w.connect(0, [2]Options{o, o}, s, &stream{})
	w.finish()
	assert.Less(t, s.endedAt, 25*time.Second)
	assert.LessOrEqual(t, len(s.gaps), 5, "one segment in 10,000 loses both copies")
	assert.Equal(t, []Gap{{0, s.length - 1}}, s.unconfirmed)
}

// BenchmarkTransfer runs two engines and a link in one goroutine, with the blocks in software.
func BenchmarkTransfer(b *testing.B) {
	for _, offer := range []Features{SNACK, SNACK | Compression} {
		b.Run(fmt.Sprint(offer), func(b *testing.B) {
			const size = 64 << 20
			route := Route{Offer: offer, Congestion: RateControl, Rate: 1e9, RTT: 10 * ms, AckEvery: 32}
			b.SetBytes(size)
			for b.Loop() {
				w := symmetric(b, Config{}, route, linksim.Channel{Delay: 5 * ms, Loss: 0.01})
				w.connect(0, [2]Options{}, &stream{length: size}, &stream{})
				w.finish()
			}
		})
	}
}

func TestOnlyTheBlocksThatAreNamedAreUsed(t *testing.T) {
	for _, offer := range []Features{0, SNACK, Compression, offerable} {
		model, err := NewModel(block.DefaultParams())
		require.NoError(t, err)
		recorder, route := linksim.NewRecorder(model, block.DefaultParams()), geoRoute
		route.Offer = offer
		w := newWorld(t, 1, hosts4, [2]Config{{}, {Device: recorder}}, [2]Route{route, route}, [2]linksim.Channel{geoLink, geoLink})
		w.connect(0, [2]Options{}, &stream{length: 1e6}, &stream{})
		w.finish()
		var used []*block.Block
		for _, b := range block.All() {
			for _, err := range recorder.Suite(b).Vectors {
				require.NoError(t, err)
				used = append(used, b)
				break
			}
		}
		assert.Equal(t, Blocks(offer), used, offer)
	}
}
