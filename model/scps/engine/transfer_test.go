package engine

import (
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/scps"
)

var paced = Route{Offer: SNACK | SACK | ECN, Congestion: RateControl, Rate: 1e9}

func TestNagleHoldsASecondShortSegment(t *testing.T) {
	for noDelay, want := range map[bool]int{false: 0, true: 1} {
		r := opened(t, Route{}, Options{NoDelay: noDelay})
		r.write(10)
		assert.NotZero(t, r.one().flags&scps.PSH)
		r.write(10)
		assert.Len(t, r.out(), want)
		r.in(seg{ack: 10})
		assert.Len(t, r.out(), 1-want)
	}
}

func TestAckFrequency(t *testing.T) {
	for _, every := range []int{1, 2, 8} {
		r := opened(t, Route{AckEvery: every, AckDelay: 70 * ms}, Options{}, withScale)
		for i := range int64(16) {
			r.in(seg{seq: i * 100, length: 100})
			assert.Equal(t, (i+1)%int64(every) == 0, len(r.out()) == 1)
		}
		r.in(seg{seq: 1600, length: 1})
		if every > 1 {
			wait, all := r.next()
			assert.Equal(t, 70*ms, wait)
			assert.EqualValues(t, 1601, all[0].ack)
		}
	}
	r := opened(t, Route{AckEvery: 8}, Options{})
	r.in(seg{seq: 10, length: 10}, seg{seq: 20, length: 10}, seg{seq: 30, length: 10})
	assert.Len(t, r.out(), 3, "a plain peer needs its duplicate ACKs")
}

func TestArrivedOctetsAreNeverOverwritten(t *testing.T) {
	r := opened(t, Route{}, Options{})
	r.in(seg{seq: 2, data: []byte("cd")}, seg{seq: 6, data: []byte("g")}, seg{data: []byte("abXXefXh")}, seg{seq: 7, data: []byte("Xi")})
	got, _ := r.read()
	assert.Equal(t, "abcdefghi", string(got))
}

func TestDamageAndImpossibleAcksAreDropped(t *testing.T) {
	r := opened(t, Route{}, Options{})
	p := r.packet(seg{length: 10})
	p[len(p)-1] ^= 1
	require.NoError(t, r.e.Receive(r.now, p))
	r.in(seg{length: 10, ack: 1}, seg{length: 10, ack: -1 << 20})
	got, _ := r.read()
	assert.Empty(t, got)
	assert.EqualValues(t, 1, r.e.Stats().InErrs)
}

func TestTheReceiveWindow(t *testing.T) {
	r := opened(t, Route{ReceiveBuffer: 2500}, Options{})
	r.in(seg{length: 1000}, seg{seq: 1000, length: 1000}, seg{seq: 2000, length: 1000, flags: scps.FIN})
	ack := r.one()
	assert.EqualValues(t, 2500, ack.ack, "what is past the window is cut, and the FIN with it")
	assert.Zero(t, ack.window)
	_, _ = r.c.Read(make([]byte, 999))
	r.quiet()
	_, _ = r.c.Read(make([]byte, 1))
	assert.Equal(t, 1000, r.one().window, "it opens by whole segments")
}

func TestWindowsAreScaled(t *testing.T) {
	r := opened(t, paced, Options{}, withScale)
	r.in(seg{window: 500})
	assert.Len(t, r.send(20), 8)
	r.in(seg{length: 1}, seg{seq: 1, length: 1})
	assert.Equal(t, (4<<20-2)>>7, r.out()[0].window)
}

func TestPersist(t *testing.T) {
	r := opened(t, Route{}, Options{GiveUp: 100 * time.Second})
	r.in(seg{window: -1})
	r.write(2000)
	r.quiet()
	for i := range 12 {
		wait, all := r.next()
		assert.Equal(t, min(400*ms<<i, time.Minute), wait)
		assert.Equal(t, []int64{-1}, starts(all))
		r.in(seg{window: -1})
	}
	r.in(seg{window: 10})
	r.quiet()
	_, all := r.next()
	assert.Equal(t, 10, all[0].length, "a silly window is used in the end")
	r.in(seg{ack: 10, window: -1})
	for r.c.Err() == nil {
		r.next()
	}
	assert.ErrorIs(t, r.c.Err(), ErrTimeout)
}

func TestAShrunkenWindowIsRefilled(t *testing.T) {
	r := opened(t, paced, Options{}, withSNACK)
	r.send(4)
	r.in(seg{ack: 1000, window: -1})
	r.quiet()
	r.in(seg{ack: 1000, window: 2000})
	assert.Equal(t, []int64{1000, 2000}, starts(r.out()))
}

func TestKeepAlive(t *testing.T) {
	r := opened(t, Route{}, Options{KeepAlive: 20 * time.Second, GiveUp: 10 * time.Second})
	for _, want := range []time.Duration{20, 5} {
		wait, all := r.next()
		assert.Equal(t, want*time.Second, wait)
		assert.Equal(t, 1, all[0].length)
	}
	r.in(seg{})
	var waits []time.Duration
	for r.c.Err() == nil {
		wait, _ := r.next()
		waits = append(waits, wait/time.Second)
	}
	assert.Equal(t, []time.Duration{20, 5, 5, 5, 5}, waits)
	assert.ErrorIs(t, r.c.Err(), ErrTimeout)

	r = opened(t, Route{}, Options{})
	_, running := r.e.Deadline()
	assert.False(t, running, "it is off by default")
	r.in(seg{seq: -1})
	assert.Zero(t, r.one().ack, "a peer's probe is answered")
}

func TestTheRoundTripIsEstimated(t *testing.T) {
	r := opened(t, Route{}, Options{})
	r.send(1)
	r.now += 800 * ms
	r.c.retry.stop()
	r.in(seg{ack: 1000})
	i := r.c.Info()
	assert.Equal(t, []time.Duration{200 * ms, 237500 * time.Microsecond, 1150 * ms}, []time.Duration{i.RTT, i.RTTVar, i.RTO})

	r.send(1)
	r.next()
	r.now += ms
	r.in(seg{ack: 2000})
	assert.Equal(t, 200*ms, r.c.Info().RTT, "Karn's rule")
	r.write(1000)
	r.out()
	wait, _ := r.next()
	assert.Equal(t, 2300*ms, wait, "the backoff stays until a good sample")

	r.c.Abort()
	assert.Equal(t, 200*ms, r.e.Routes()[0].RTT)
}

func TestTimestamps(t *testing.T) {
	r := opened(t, Route{Offer: Timestamps, AckEvery: 1}, Options{}, stamp(0xffff_fffe, 0))
	assert.Equal(t, rigUnit-12, r.c.Info().Unit)
	echo := func() uint32 { return binary.BigEndian.Uint32(options(r.one(), 8)[6:]) }
	r.in(seg{length: 1, options: stamp(5, 0)})
	assert.EqualValues(t, 5, echo())
	r.in(seg{seq: 2, length: 1, options: stamp(9, 0)})
	assert.EqualValues(t, 5, echo(), "not that of a segment out of order")
	r.in(seg{seq: 1, length: 1, options: stamp(4, 0)})
	assert.EqualValues(t, 1, r.one().ack, "PAWS")
	r.now += 25 * 24 * time.Hour
	r.in(seg{seq: 1, length: 1, options: stamp(4, 0)})
	assert.EqualValues(t, 3, r.one().ack, "the old timestamp has lapsed")

	sent := func(s seg) uint32 { return binary.BigEndian.Uint32(options(s, 8)[2:]) }
	r.write(10)
	first := sent(r.one())
	r.next()
	r.now += 180 * ms
	r.in(seg{seq: 3, ack: 10, options: stamp(6, first)})
	assert.Equal(t, rigRTT, r.c.Info().RTT, "an ACK that was lost does not lengthen the round trip")
	r.write(10)
	r.one()
	_, again := r.next()
	r.now += 180 * ms
	r.in(seg{seq: 3, ack: 20, options: stamp(6, sent(again[0]))})
	assert.Equal(t, 110*ms, r.c.Info().RTT, "a retransmission is timed by its echo")
}

func TestOnlyCongestionBacksOff(t *testing.T) {
	for _, c := range []struct {
		route Route
		want  []time.Duration
	}{
		{Route{}, []time.Duration{400, 800, 1600}},
		{Route{RTO: 70 * ms}, []time.Duration{70, 140, 280}},
		{Route{LossIsCorruption: true}, []time.Duration{400, 400, 400}},
		{paced, []time.Duration{400, 400, 400}},
	} {
		r := opened(t, c.route, Options{})
		r.write(1)
		r.one()
		for _, want := range c.want {
			assert.NoError(t, r.c.Info().Trouble)
			wait, _ := r.next()
			assert.Equal(t, want*ms, wait)
		}
		assert.ErrorIs(t, r.c.Info().Trouble, ErrTimeout)
		assert.Same(t, r.c, r.e.Ready())
	}
}

func TestNewReno(t *testing.T) {
	r := opened(t, Route{}, Options{})
	assert.Len(t, r.send(10), 10)
	r.in(seg{ack: 1000}, seg{ack: 1000}, seg{ack: 1000})
	r.quiet()
	r.in(seg{ack: 1000})
	assert.Equal(t, []int64{1000}, starts(r.out()))
	assert.Equal(t, 4500, r.c.Info().Window)
	r.now += rigRTT
	r.in(seg{ack: 6000})
	assert.Equal(t, []int64{6000}, starts(r.out()), "a partial ACK")
	assert.Equal(t, 4500, r.c.Info().Window)
}

func TestSACKIsSent(t *testing.T) {
	r := opened(t, paced, Options{}, withSACK)
	blocks := func(in seg) []int64 {
		r.in(in)
		var bounds []int64
		for b := range slices.Chunk(options(r.one(), 5)[2:], 4) {
			bounds = append(bounds, int64(binary.BigEndian.Uint32(b)-peerBase))
		}
		return bounds
	}
	assert.Equal(t, []int64{10, 20}, blocks(seg{seq: 10, length: 10}))
	assert.Equal(t, []int64{50, 60, 10, 20}, blocks(seg{seq: 50, length: 10}))
	assert.Equal(t, []int64{30, 40, 50, 60, 10, 20}, blocks(seg{seq: 30, length: 10}))
	assert.Equal(t, []int64{10, 40, 50, 60}, blocks(seg{seq: 20, length: 10}))
	assert.Equal(t, []int64{50, 60}, blocks(seg{length: 10}))
}

func TestSACKIsObeyed(t *testing.T) {
	r := opened(t, paced, Options{}, withSACK)
	r.send(10)
	r.in(seg{options: r.sack(1000, 3000)})
	r.quiet()
	r.in(seg{options: r.sack(4000, 10_000, 1000, 3000)})
	assert.Equal(t, []int64{0, 3000}, starts(r.out()))
	r.send(3)
	r.in(seg{options: r.sack(1000, 13_000)})
	assert.Equal(t, []int64{0}, starts(r.out()), "the retransmission was lost")
	r.in(seg{ack: 1000})
	_, all := r.next()
	assert.Equal(t, []int64{1000}, starts(all), "the peer has dropped what it reported")
}

// The queue is that of the example in 3.5.3.4.
func TestSNACKIsSent(t *testing.T) {
	for bits, want := range map[byte][]byte{
		0x40: slices.Concat(shortSNACK(0, 3), shortSNACK(7, 1), shortSNACK(10, 2)),
		0x60: {21, 8, 0, 0, 0, 3, 0xf6, 0x40},
	} {
		r := opened(t, Route{Offer: SNACK | LongSNACK, SNACKDelay: 5 * ms, AckEvery: 16}, Options{}, []byte{20, 4, bits, 0})
		for _, i := range []int64{3, 4, 5, 6, 8, 9, 12} {
			r.in(seg{seq: i * rigUnit, length: rigUnit})
		}
		wait, all := r.next()
		assert.Equal(t, 5*ms, wait)
		assert.Equal(t, want, options(all[0], 21))

		r.in(seg{seq: 14 * rigUnit, length: 1})
		_, all = r.next()
		assert.Equal(t, shortSNACK(13, 1), options(all[0], 21), "only the new hole")
		wait, all = r.next()
		assert.Equal(t, 140*ms, wait)
		assert.Len(t, options(all[0], 21), 18, "the others again, after a round trip and a quarter")
		for range 3 {
			r.next()
		}
		r.now += time.Hour
		r.quiet()
		r.in(seg{seq: 14*rigUnit + 1, length: 1})
		assert.Len(t, options(r.one(), 21), 24, "a peer that was silent is asked again")
	}
}

func TestSNACKIsObeyed(t *testing.T) {
	r := opened(t, paced, Options{NoDelay: true}, withSNACK)
	r.send(13)
	r.in(seg{options: []byte{21, 8, 0, 0, 0, 3, 0xf6, 0x40}})
	assert.Equal(t, []int64{0, 1000, 2000, 7000, 10_000, 11_000}, starts(r.out()))
	r.now += rigRTT - ms
	r.in(seg{options: shortSNACK(7, 1)})
	r.quiet()
	r.now += ms
	r.in(seg{options: slices.Concat(shortSNACK(7, 1), shortSNACK(200, 200))})
	assert.Equal(t, []int64{7000}, starts(r.out()))

	r.in(seg{ack: 13_000})
	r.write(500)
	r.one()
	r.send(5)
	r.in(seg{ack: 13_000, options: shortSNACK(2, 2)})
	assert.Equal(t, []int64{15_500}, starts(r.out()), "a hole rounded out to two units is one segment")
	_, all := r.next()
	assert.Equal(t, []int64{13_000, 17_500}, starts(all), "a timeout sends the first and the last")
}

func TestRecordBoundaries(t *testing.T) {
	r := opened(t, paced, Options{}, withSNACK)
	for _, n := range []int{10, 1999} {
		_, err := r.c.WriteRecord(make([]byte, n))
		require.NoError(t, err)
	}
	all := r.out()
	assert.Equal(t, []int64{0, 10, 1010, 2006}, starts(all), "the option has to fit")
	for i, want := range [][]byte{withRecord, nil, nil, withRecord} {
		assert.Equal(t, want, options(all[i], 22))
	}
	_, all = r.next()
	assert.Equal(t, withRecord, options(all[0], 22))

	r = opened(t, Route{ReceiveBuffer: 1024}, Options{}, withSNACK)
	r.in(seg{seq: 10, length: 5, options: withRecord}, seg{length: 10, options: withRecord}, seg{seq: 15, length: 1010, options: withRecord})
	for _, want := range []struct {
		n   int
		end bool
	}{{10, true}, {5, true}, {1009, false}} {
		n, end, err := r.c.ReadRecord(make([]byte, 2000))
		assert.Equal(t, []any{want.n, want.end, nil}, []any{n, end, err})
	}
}

func TestMultipleForwardTransmission(t *testing.T) {
	r := newRig(t, Config{}, paced)
	var err error
	r.c, err = r.e.Dial(r.own, r.remote, Options{Copies: 3, BestEffort: &BestEffort{Transmissions: 2}})
	require.NoError(t, err)
	assert.Equal(t, []int64{-1, -1, -1}, starts(r.out()))
	r.now += rigRTT
	r.in(seg{flags: scps.SYN | scps.ACK, seq: -1, options: slices.Concat(withMSS, withBETS)})
	r.one()
	assert.Equal(t, []int64{0, 0, 0, 1000, 1000, 1000}, starts(r.send(2)))
	r.in(seg{options: shortSNACK(0, 1)})
	assert.Equal(t, []int64{0, 0, 0}, starts(r.out()), "the copies were one transmission")
	r.now += rigRTT
	r.in(seg{options: shortSNACK(0, 1)})
	r.quiet()
	assert.Equal(t, []Gap{{0, 999}}, r.c.Unconfirmed())
	assert.Empty(t, r.c.Unconfirmed())
	assert.EqualValues(t, 1, r.e.Stats().BestEffortSends)
}

func TestBestEffortReceiverThresholds(t *testing.T) {
	r := opened(t, Route{ReceiveBuffer: 10_000}, Options{BestEffort: &BestEffort{Threshold: 20, Wait: time.Second}}, withBETS)
	r.in(seg{seq: 100, length: 1000}, seg{seq: 1200, length: 999})
	assert.Zero(t, r.out()[0].ack)
	r.in(seg{seq: 2199, length: 1})
	assert.EqualValues(t, 1100, r.out()[0].ack, "BE1")
	r.now += time.Hour
	r.quiet()
	_, err := r.read()
	assert.Equal(t, &Gap{0, 99}, err)
	got, _ := r.read()
	assert.Equal(t, content(0, 100, 1000), got)
	wait, all := r.next()
	assert.Equal(t, time.Second, wait, "BE2 runs from when the reader has caught up")
	assert.EqualValues(t, 2200, all[0].ack)
	r.in(seg{seq: 1100, length: 100})
	_, err = r.read()
	assert.EqualError(t, err, "octets 1100 to 1199 are missing")
	assert.EqualValues(t, 2, r.e.Stats().BestEffortReceives)

	r = opened(t, Route{}, Options{}, withBETS)
	assert.Equal(t, SCPS, r.c.Info().Features, "the application did not ask for it")
}
