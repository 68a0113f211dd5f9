package engine

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/scps"
)

// round sends a window, has it acknowledged after a time, and returns its size in segments.
func (r *rig) round(rtt time.Duration) int {
	r.write(r.c.Writable())
	all := r.out()
	r.now += rtt
	r.in(seg{ack: r.c.snd.nxt})
	return len(all)
}

func (r *rig) rounds(n int, rtt time.Duration) (sizes []int) {
	for range n {
		sizes = append(sizes, r.round(rtt))
	}
	return sizes
}

func TestVanJacobson(t *testing.T) {
	r := opened(t, Route{Threshold: 30_000}, Options{})
	assert.Equal(t, []int{10, 20, 30, 31, 32}, r.rounds(5, rigRTT))
	r.out()
	_, all := r.next()
	assert.Len(t, all, 1)
	assert.Equal(t, rigUnit, r.c.Info().Window)
	r.in(seg{ack: r.c.snd.nxt})
	assert.Equal(t, []int{2, 4, 8, 16, 16, 17}, r.rounds(6, rigRTT), "slow start up to half of 33")
}

func TestAWindowThatIsNotUsedDoesNotGrow(t *testing.T) {
	r := opened(t, Route{}, Options{})
	for range 20 {
		r.send(2)
		r.in(seg{ack: r.c.snd.nxt})
	}
	assert.Equal(t, 10*rigUnit, r.c.Info().Window)
	r.send(10)
	r.in(seg{ack: r.c.snd.nxt})
	r.now += time.Minute
	assert.Len(t, r.send(20), 10, "after idling it starts again")
}

func TestVegas(t *testing.T) {
	r := opened(t, Route{Congestion: Vegas}, Options{})
	assert.Equal(t, []int{10, 20, 20}, r.rounds(3, rigRTT), "it doubles in every other round")
	assert.Equal(t, []int{40, 33, 32, 31}, r.rounds(4, 125*ms), "a queue ends slow start, and then shrinks the window")
	assert.Equal(t, []int{30, 30}, r.rounds(2, 110*ms), "between alpha and beta")
	assert.Equal(t, []int{30, 31, 32}, r.rounds(3, rigRTT))
}

func TestRateControlSpacesPackets(t *testing.T) {
	r := opened(t, Route{Congestion: RateControl, Rate: 8e6, Overhead: 60, Burst: 2 * ms}, Options{})
	r.write(50 * rigUnit)
	assert.Len(t, r.out(), 2)
	r.next()
	for range 40 {
		wait, all := r.next()
		assert.Equal(t, 1100*time.Microsecond, wait)
		assert.Len(t, all, 1)
	}
}

func TestTheCorruptionResponse(t *testing.T) {
	lossy := func(route Route) *rig {
		route.Offer = SNACK
		r := opened(t, route, Options{}, withSNACK)
		r.send(10)
		return r
	}
	loss, corruption := seg{options: shortSNACK(0, 1)}, seg{options: []byte{23, 2}}

	r := lossy(Route{})
	r.in(loss)
	assert.Equal(t, 5000, r.c.Info().Window)
	r.in(corruption)
	assert.GreaterOrEqual(t, r.c.Info().Window, 10_000, "the cut is taken back")
	for _, s := range r.out() {
		assert.Empty(t, options(s, 23), "it is not echoed")
	}

	r = lossy(Route{})
	r.in(loss)
	r.c.congestion.commit(r.now)
	r.in(corruption)
	assert.Equal(t, 5000, r.c.Info().Window, "too late")

	r = lossy(Route{})
	r.in(corruption, loss)
	assert.GreaterOrEqual(t, r.c.Info().Window, 10_000)
	require.NoError(t, r.e.Congested(r.remote.Addr()))
	assert.Equal(t, rigUnit, r.c.Info().Window)

	r = lossy(Route{})
	r.in(corruption)
	r.now += 2*rigRTT + 1
	r.in(loss)
	assert.Equal(t, 5000, r.c.Info().Window, "it lasts for two round trips")

	r = lossy(Route{LossIsCorruption: true})
	r.in(loss)
	assert.GreaterOrEqual(t, r.c.Info().Window, 10_000)
}

func TestCorruptionIsToldOnceARoundTrip(t *testing.T) {
	r := opened(t, Route{}, Options{}, withSNACK)
	start := r.now
	var told []time.Duration
	for ; r.now < start+time.Second; r.now += 10 * ms {
		r.e.Advance(r.now)
		if r.now <= start+50*ms {
			require.NoError(t, r.e.Corrupted(r.remote.Addr()))
		}
		for _, s := range r.out() {
			assert.Equal(t, []byte{23, 2}, options(s, 23))
			told = append(told, r.now-start)
		}
	}
	assert.Equal(t, []time.Duration{0, 100 * ms, 200 * ms}, told)
	assert.Equal(t, start+50*ms, r.e.Routes()[0].Corrupted)
}

func TestECN(t *testing.T) {
	r := opened(t, Route{Offer: ECN, LossIsCorruption: true}, Options{})
	assert.EqualValues(t, ecnCapable, r.send(10)[0].class)
	r.in(seg{flags: scps.ECE, ack: 2000}, seg{flags: scps.ECE, ack: 10_000})
	assert.Equal(t, 4000, r.c.Info().Window, "once for the window, though loss would not have cut it")
	all := r.send(2)
	assert.Equal(t, []uint8{scps.CWR, 0}, []uint8{all[0].flags & scps.CWR, all[1].flags & scps.CWR})
	_, all = r.next()
	assert.Zero(t, all[0].class, "not on a retransmission")

	r = opened(t, Route{Offer: ECN, AckEvery: 1}, Options{})
	for i, c := range []struct{ class, flags, want uint8 }{{3, 0, scps.ECE}, {2, 0, scps.ECE}, {3, scps.CWR, scps.ECE}, {2, scps.CWR, 0}} {
		r.in(seg{seq: int64(i), length: 1, class: c.class, flags: c.flags})
		assert.Equal(t, scps.ACK|c.want, r.one().flags)
	}
	assert.Zero(t, opened(t, paced, Options{}).send(1)[0].class, "rate control could not answer a mark")
}

func TestALinkOutageIsProbed(t *testing.T) {
	r := opened(t, Route{Offer: SNACK}, Options{GiveUp: time.Second}, withSNACK)
	peer := r.remote.Addr()
	require.NoError(t, r.e.SetAvailability(peer, Out))
	_, running := r.e.Deadline()
	assert.False(t, running, "with nothing to send there is no probe")
	require.NoError(t, r.e.SetAvailability(peer, Up))

	r.send(3)
	r.e.Advance(r.now)
	require.NoError(t, r.e.SetAvailability(peer, Out))
	r.write(1000)
	r.in(seg{ack: 1000})
	r.quiet()
	assert.Equal(t, Out, r.e.Routes()[0].Availability, "that ACK may have left before the outage")
	for range 10 {
		wait, all := r.next()
		assert.Equal(t, 2*r.c.Info().RTO, wait)
		assert.Equal(t, []any{1, int64(1000), 1}, []any{len(all), all[0].seq, all[0].length})
	}
	r.in(seg{ack: 1001})
	assert.Equal(t, Up, r.e.Routes()[0].Availability)
	assert.Equal(t, []int64{1001, 2000, 3000}, starts(r.out()))
	assert.Equal(t, 10*rigUnit, r.c.Info().Window)
	assert.Less(t, r.c.Info().RTT, 2*rigRTT, "the outage is no round trip")
	assert.Zero(t, r.e.Stats().Timeouts)

	require.NoError(t, r.e.SetAvailability(peer, Down))
	r.now += time.Hour
	r.quiet()
	assert.NoError(t, r.c.Err())
}

func TestCorruptionLastsForTheRoutesAge(t *testing.T) {
	for at, want := range map[time.Duration]int{9 * time.Second: 10_000, 11 * time.Second: 5000} {
		r := newRig(t, Config{}, Route{Offer: SNACK, CorruptionAge: 10 * time.Second})
		require.NoError(t, r.e.Corrupted(r.remote.Addr()))
		r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: slices.Concat(withMSS, withSNACK)})
		assert.NotEmpty(t, options(r.one(), scps.KindCorruption), "a later connection heeds it too")
		r.now = at
		r.out()
		r.send(10)
		r.in(seg{options: shortSNACK(0, 1)})
		assert.InDelta(t, want, r.c.Info().Window, rigUnit)
	}
}
