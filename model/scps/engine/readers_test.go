package engine

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	crowd = 100
	// swallowed is what a gateway's kernel buffers take for a client that has stopped reading.
	swallowed = 640_000
	forEver   = 100 * time.Hour
)

// gatewayWorld has a gateway's limits, and a link of 20 Mb/s and 600 ms.
func gatewayWorld(t *testing.T, loss float64) *world {
	link := geoLink
	link.Loss = loss
	return symmetric(t, Config{Connections: 2049, Memory: 256 << 20}, geoRoute, link)
}

// download has host 0 fetch a stream, and returns its application.
func download(w *world, at time.Duration, s *stream) *app {
	return w.connect(at, [2]Options{}, &stream{}, s)[0]
}

// readEvery makes an application read only so many octets at each interval, from a time on.
func readEvery(w *world, a *app, from, interval time.Duration, octets int64) {
	a.asleep = true
	var turn func()
	turn = func() {
		for goal := a.in.read + octets; a.in.read < goal; {
			more := w.read(a)
			if !more {
				break
			}
		}
		w.at(w.link.Now()+interval, turn)
	}
	w.at(from, turn)
}

func TestACrowdOfIdleReadersCostsTheOthersLittle(t *testing.T) {
	paused := func(gap time.Duration, after int64) func(*world) {
		return func(w *world) {
			for i := range crowd {
				download(w, time.Duration(i)*gap, &stream{length: 1 << 40, pause: forEver, pauseAt: after})
			}
		}
	}
	slow := func(w *world) { // together they read 4% of the link's rate
		for i := range crowd {
			start := time.Duration(i) * time.Second
			a := download(w, start, &stream{length: 1 << 40, pause: forEver, pauseAt: swallowed})
			w.at(start+10*time.Second, func() { readEvery(w, a, w.link.Now(), 20*time.Second, 20_000) })
		}
	}
	slowFromTheStart := func(w *world) {
		for i := range crowd {
			start := time.Duration(i) * time.Second
			readEvery(w, download(w, start, &stream{length: 1 << 40}), start+time.Second, 20*time.Second, 20_000)
		}
	}
	for name, c := range map[string]struct {
		start   func(*world)
		settled time.Duration
	}{
		"paused together":       {paused(0, swallowed), 80 * time.Second},
		"paused in turn":        {paused(2*time.Second, swallowed), 210 * time.Second},
		"paused in quick turn":  {paused(500*ms, swallowed), 80 * time.Second},
		"paused from the start": {paused(2*time.Second, 1), 210 * time.Second},
		"slow from the start":   {slowFromTheStart, 120 * time.Second},
		"slow":                  {slow, 120 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := gatewayWorld(t, 0)
			c.start(w)
			page, bulk := &stream{length: 1e6}, &stream{length: 1 << 40}
			download(w, c.settled, page)
			bulkAt := c.settled + 5*time.Second
			download(w, bulkAt, bulk)
			share := goodput(w, bulk, geoLink.Rate, bulkAt+time.Second, bulkAt+21*time.Second)
			s := w.engines[0].Stats()
			t.Logf("goodput %.3f, 1 MB in %v, %d MiB held, %d slow readers, %d octets resent",
				share, page.endedAt-c.settled, s.Memory>>20, s.SlowReaders, w.engines[1].Stats().ResentOctets)
			assert.Greater(t, share, 0.8)
			assert.True(t, page.ended)
			assert.Less(t, page.endedAt-c.settled, 2*time.Second)
			assert.Equal(t, crowd, s.SlowReaders)
			assert.EqualValues(t, crowd, s.SlowReadersSeen)
		})
	}
}

func TestAFastReaderOnALossyLinkKeepsItsWindowBesideACrowd(t *testing.T) {
	t.Parallel()
	const settled = 210 * time.Second
	w := gatewayWorld(t, 0.01)
	for i := range crowd {
		download(w, time.Duration(i)*2*time.Second, &stream{length: 1 << 40, pause: forEver, pauseAt: swallowed})
	}
	bulk := &stream{length: 1 << 40}
	a := download(w, settled, bulk)
	share := goodput(w, bulk, geoLink.Rate, settled+10*time.Second, settled+50*time.Second)
	t.Logf("goodput %.3f, %d MiB held", share, w.engines[0].Stats().Memory>>20)
	assert.Greater(t, share, 0.8)
	assert.False(t, a.conn.Info().SlowReader)
}

func TestASlowReaderGetsItsRateWithLittleMemory(t *testing.T) {
	const (
		burst    = 100_000
		interval = 400 * ms // longer than a lag takes to show
		rate     = uint64(8 * burst * time.Second / interval)
	)
	for _, loss := range []float64{0, 0.01} {
		w := gatewayWorld(t, loss)
		s := &stream{length: 1 << 40}
		readEvery(w, download(w, 0, s), time.Second, interval, burst)
		const settled = 20 * time.Second
		w.runUntil(settled)
		before := w.engines[1].Stats()
		share := goodput(w, s, rate, settled, time.Minute)
		held, after := w.engines[0].Stats().Memory, w.engines[1].Stats()
		first, resent := after.FirstOctets-before.FirstOctets, after.ResentOctets-before.ResentOctets
		t.Logf("loss %v: %.3f of its rate, %d octets held, %d of %d resent", loss, share, held, resent, first)
		assert.Greater(t, share, 0.95)
		assert.Less(t, held, 1<<20)
		assert.Less(t, resent, first/50, "the window does not flap")
	}
}

func TestAReaderThatResumesSoonHasTheLinkAgain(t *testing.T) {
	w := gatewayWorld(t, 0)
	s := &stream{length: 1 << 40, pause: 10 * time.Second, pauseAt: 5e6}
	a := download(w, 0, s)
	w.runUntil(10 * time.Second)
	assert.True(t, a.conn.Info().SlowReader)
	assert.Less(t, w.engines[0].Stats().Memory, 2_200_000, "a round trip and a quarter of data")
	assert.Greater(t, goodput(w, s, geoLink.Rate, 15*time.Second, 25*time.Second), 0.95)
	assert.False(t, a.conn.Info().SlowReader)
	assert.Zero(t, w.engines[1].Stats().ResentOctets, "what was in flight was taken")
}

func TestReadyTellsOfASlowReaderOnce(t *testing.T) {
	r := newRig(t, Config{}, Route{})
	r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: slices.Concat(withMSS, withScale)})
	arrived := int64(0)
	lag := func() (told bool) {
		r.in(seg{seq: arrived, length: minAllowance})
		arrived += minAllowance
		require.Same(t, r.c, r.e.Ready())
		r.out()
		r.now += minPatience - 1
		r.in(seg{seq: arrived})
		require.False(t, r.c.Info().SlowReader)
		r.now++
		r.in(seg{seq: arrived})
		require.True(t, r.c.Info().SlowReader)
		require.Zero(t, r.one().window)
		return r.e.Ready() != nil
	}
	assert.True(t, lag())

	_, err := r.read()
	require.NoError(t, err)
	r.now += releaseRounds * rigRTT
	r.out()
	assert.Zero(t, r.e.Stats().SlowReaders)
	assert.False(t, lag())
	assert.EqualValues(t, 1, r.e.Stats().SlowReadersSeen)
}

func TestEitherDirectionMayTakeSevenEighthsOfTheMemory(t *testing.T) {
	send, receive := newPools(80)
	exhaust := func(p *pool) (pages int) {
		for p.take(true) != nil {
			pages++
		}
		return pages
	}
	assert.Equal(t, 70, exhaust(&receive))
	assert.Equal(t, 10, exhaust(&send))
	assert.NotNil(t, send.take(false), "a connection's own page")
}
