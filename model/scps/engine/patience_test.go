package engine

import (
	"encoding/binary"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/scps"
)

func TestAnOutageShorterThanGiveUpIsOutlived(t *testing.T) {
	r := opened(t, Route{}, Options{})
	start := r.now
	r.send(1)
	var tries []time.Duration
	for r.next(); r.c.Err() == nil; r.next() {
		tries = append(tries, r.now-start)
	}
	assert.Equal(t, []time.Duration{5 * time.Minute, 5*time.Minute + 400*ms}, tries[len(tries)-2:])
	assert.ErrorIs(t, r.c.Err(), ErrTimeout)
}

func TestAShutWindowIsGivenUpOnlyInSilence(t *testing.T) {
	const giveUp = 30 * time.Second
	r := opened(t, Route{}, Options{GiveUp: giveUp})
	r.in(seg{window: -1})
	r.now += time.Hour
	r.quiet()
	r.write(1000)
	for range 20 {
		r.next()
		require.NoError(t, r.c.Err())
		r.now += rigRTT
		r.in(seg{window: -1})
	}
	r.next()
	first := r.now
	for r.c.Err() == nil {
		r.next()
	}
	assert.Equal(t, giveUp+finalTries*r.c.Info().RTO, r.now-first)
}

func TestWaitingForTheLinkIsNotSilence(t *testing.T) {
	route := Route{Offer: SNACK, Congestion: RateControl, Rate: 200e3}
	channel := linksim.Channel{Delay: 300 * ms, Rate: 200e3, Loss: 0.05}
	for seed := range uint64(10) {
		w := newWorld(t, seed, hosts4, [2]Config{}, [2]Route{route, route}, [2]linksim.Channel{channel, channel})
		w.connect(0, [2]Options{{Precedence: 1, GiveUp: time.Minute}}, &stream{length: 500_000}, &stream{})
		w.connect(10*time.Second, [2]Options{{Precedence: 9}}, &stream{length: 3_000_000}, &stream{})
		w.finish()
	}
}

func TestBestEffortWithNoLimitNeverGivesUp(t *testing.T) {
	r := opened(t, Route{}, Options{BestEffort: &BestEffort{}}, withBETS)
	for r.send(1); r.now < time.Hour; r.next() {
		require.NoError(t, r.c.Err())
	}
}

func TestLostSYNsLeaveATimeoutOfThreeSeconds(t *testing.T) {
	for lost, window := range map[int]int{1: 10, 3: 1} {
		r := newRig(t, Config{}, Route{})
		r.dial(Options{})
		for range lost {
			r.next()
		}
		r.in(seg{flags: scps.SYN | scps.ACK, seq: -1, options: withMSS})
		r.one()
		r.write(20 * rigUnit)
		assert.Len(t, r.out(), window)
		wait, _ := r.next()
		assert.Equal(t, 3*time.Second, wait)
	}
}

func TestAnACKThatAProbeDrawsIsNoRoundTrip(t *testing.T) {
	r := opened(t, Route{}, Options{})
	r.send(1)
	r.e.Advance(r.now)
	require.NoError(t, r.e.SetAvailability(r.remote.Addr(), Out))
	for r.now < time.Minute {
		r.next()
	}
	r.in(seg{ack: 1000})
	assert.Equal(t, rigRTT, r.c.Info().RTT)
}

func TestRateControlLearnsALongerRoundTrip(t *testing.T) {
	const rtt = 1900 * ms
	for _, offer := range []Features{SNACK, SNACK | Timestamps} {
		r := opened(t, Route{Congestion: RateControl, Rate: 1e6, Offer: offer}, Options{}, withSNACK, stamp(1, 0))
		var sendings []int
		for range 20 {
			r.write(500) // too short to be taken for too long
			first, n := r.one(), 1
			for end := r.now + rtt; r.now < end; r.now += 10 * ms {
				n += len(r.out())
			}
			ack := seg{ack: r.c.snd.nxt}
			if sent := options(first, scps.KindTimestamps); sent != nil {
				ack.options = stamp(2, binary.BigEndian.Uint32(sent[2:]))
			}
			r.in(ack)
			sendings = append(sendings, n)
		}
		assert.Equal(t, 5, sendings[0], offer)
		assert.Equal(t, []int{1, 1, 1, 1, 1, 1, 1, 1, 1, 1}, sendings[10:], offer)
	}
}

func TestARepeatedFINRestartsTimeWait(t *testing.T) {
	r := opened(t, Route{}, Options{})
	require.NoError(t, r.c.CloseWrite())
	for range 3 {
		r.out()
		r.in(seg{flags: scps.FIN, ack: 1})
		r.one()
		r.now += 55 * time.Second
	}
	r.quiet()
	assert.Equal(t, TimeWait, r.c.State())
	r.now += 5 * time.Second
	r.quiet()
	assert.Equal(t, Closed, r.c.State())
}

func TestTheTimeoutsBoundsInTheMIB(t *testing.T) {
	fixed := Route{Prefix: netip.MustParsePrefix("198.51.100.0/24"), RTO: time.Hour}
	for want, e := range map[Stats]*Engine{
		{RtoAlgorithm: 4, RtoMin: 300 * ms, RtoMax: time.Minute}: newRig(t, Config{}, Route{}).e,
		{RtoAlgorithm: 2, RtoMin: 50 * ms, RtoMax: time.Minute}:  newRig(t, Config{}, Route{RTO: 50 * ms}).e,
		{RtoAlgorithm: 1, RtoMin: 300 * ms, RtoMax: time.Hour}:   newRig(t, Config{Routes: []Route{fixed}}, Route{}).e,
	} {
		want.MaxConn = 1024
		assert.Equal(t, want, e.Stats())
	}
}

func TestABareACKWakesAHole(t *testing.T) {
	r := opened(t, Route{Offer: SNACK}, Options{}, withSNACK)
	r.in(seg{seq: rigUnit, length: rigUnit})
	for range 10 {
		r.now += time.Second
		r.out()
	}
	r.in(seg{seq: 2 * rigUnit})
	assert.Equal(t, shortSNACK(0, 1), options(r.one(), scps.KindSNACK))
}

// A short segment crosses a slow link a little sooner than any before it.
func TestAnOldEchoAfterALostACKIsNoRoundTrip(t *testing.T) {
	r := opened(t, Route{Offer: Timestamps}, Options{}, stamp(1, 0))
	r.write(10)
	first := binary.BigEndian.Uint32(options(r.one(), scps.KindTimestamps)[2:])
	r.next()
	r.now += rigRTT - 5*ms
	r.in(seg{ack: 10, options: stamp(2, first)})
	assert.Equal(t, rigRTT, r.c.Info().RTT)
}
