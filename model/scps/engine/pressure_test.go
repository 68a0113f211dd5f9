package engine

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/scps"
)

// Many connections, little memory, and readers that pause for longer than GiveUp.
func TestCrowdsShortOfMemoryAllFinish(t *testing.T) {
	t.Parallel()
	const connections = 12
	for seed := range uint64(*simulations / 8) {
		r := rand.New(rand.NewPCG(seed, 11))
		var routes [2]Route
		var channels [2]linksim.Channel
		for i := range routes {
			routes[i] = Route{
				Offer: Features(r.Uint32()|r.Uint32()) & offerable &^ LongSNACK, Rate: 10e6, Congestion: Algorithm(r.IntN(3)),
				AckEvery: oneOf(r, 2, 32), ReceiveBuffer: oneOf(r, 0, 20_000, 200_000, MaxBuffer), MTU: oneOf(r, 576, 1500, MaxMTU),
			}
			channels[i] = linksim.Channel{
				Delay: 300 * ms, Rate: 10e6, Loss: oneOf(r, 0, 0.01, 0.05), Reorder: oneOf(r, 0, 0.1), Duplicate: oneOf(r, 0, 0.05), Jitter: 150 * ms,
			}
		}
		config := Config{Connections: connections, Memory: connections*ConnectionMemory + oneOf(r, 0, 300_000, 1_000_000, 3_000_000)}
		o := Options{NoDelay: r.IntN(2) == 0, KeepAlive: time.Minute}
		if seed%3 == 0 {
			o.BestEffort = &BestEffort{Transmissions: r.IntN(4)}
		}
		slow := func() *stream {
			return &stream{length: r.Int64N(400_000), pause: oneOf(r, 0, 10*time.Second, time.Minute, 10*time.Minute), pauseAt: r.Int64N(100_000)}
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w := newWorld(t, seed, hosts4, [2]Config{config, config}, routes, channels)
			for range connections {
				w.connect(time.Duration(r.IntN(3000))*ms, [2]Options{o, o}, slow(), slow())
			}
			w.finish()
		})
	}
}

// With these buffers, the window scale rounds both edges down below data that has been sent.
func TestBothWindowsFillAtOnce(t *testing.T) {
	t.Parallel()
	for extra := 0; extra < 130; extra += 10 {
		route := Route{ReceiveBuffer: 2900*1460 + extra, Offer: SNACK, Rate: 20e6, RTT: 600 * ms, Congestion: RateControl}
		w := symmetric(t, Config{}, route, linksim.Channel{Delay: 300 * ms, Rate: 20e6})
		apps := w.connect(0, [2]Options{}, &stream{closed: true}, &stream{closed: true})
		for at, asleep := range map[time.Duration]bool{3 * time.Second: true, 23 * time.Second: false} {
			w.at(at, func() {
				for _, a := range apps {
					a.out.length, a.out.closed, a.asleep = 5_000_000, false, asleep
					w.serve(a)
				}
			})
		}
		w.finish()
	}
}

func TestAWindowUpdateCountsAfterDataWasDropped(t *testing.T) {
	r := newRig(t, Config{Connections: 1, Memory: ConnectionMemory + 2*16*pageSize}, Route{})
	r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: withMSS})
	r.e.receivePool.free = 0 // other connections have taken it
	for at := int64(0); at < 50_000; at += rigUnit {
		r.in(seg{seq: at, length: rigUnit, window: -1})
	}
	acks := r.out()
	last := acks[len(acks)-1]
	require.Zero(t, last.window)
	r.write(rigUnit)
	r.quiet()
	r.in(seg{seq: last.ack})
	assert.Equal(t, rigUnit, r.one().length)
}

func TestAnOldSegmentStillAcknowledges(t *testing.T) {
	r := opened(t, Route{ReceiveBuffer: 10_000}, Options{})
	r.in(seg{length: 1000})
	r.send(2)
	r.in(seg{seq: -20_000, ack: 1000})
	assert.Equal(t, 2000, r.c.Info().Unacknowledged, "too old to be the peer's")
	r.in(seg{seq: 500, ack: 1000})
	assert.Equal(t, 1000, r.c.Info().Unacknowledged)
}

func TestAnEmptyBufferHasAWindowAtAnyScale(t *testing.T) {
	for step := 100; step <= rigUnit; step += 100 {
		r := newRig(t, Config{Connections: 1, Memory: ConnectionMemory}, Route{ReceiveBuffer: MaxBuffer, AckEvery: 1})
		r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: slices.Concat(withMSS, withScale)})
		for at := 0; at < 100_000; at += step {
			r.in(seg{seq: int64(at), length: step})
			_, err := r.c.Read(make([]byte, step))
			require.NoError(t, err)
			acks := r.out()
			require.NotZero(t, acks[len(acks)-1].window, "steps of %d, at %d", step, at)
		}
	}
}

func TestABareACKGoesBackOnlyForARealShrink(t *testing.T) {
	for window, want := range map[int]int64{62: 1000, 61: 61 << 4} {
		r := opened(t, Route{AckEvery: 1}, Options{}, withScale)
		r.send(1)
		r.in(seg{length: 1, window: window})
		assert.Equal(t, want, r.out()[0].seq, "a window of %d, scaled by 16", window)
	}
}
