package engine

import (
	"flag"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

var simulations = flag.Int("simulations", 1000, "how many seeds to simulate")

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomWorld draws the link, both ends' settings and the traffic.
func randomWorld(t testing.TB, seed uint64, bestEffort bool, changes ...func(*world, [2]linksim.Channel)) *world {
	r := rand.New(rand.NewPCG(seed, 1))
	delay, dialect := oneOf(r, ms, 20*ms, 300*ms, 1300*ms), compress.Dialect(r.IntN(3))
	var configs [2]Config
	var routes [2]Route
	var channels [2]linksim.Channel
	for i := range routes {
		channels[i] = linksim.Channel{
			Delay: delay, Rate: oneOf[uint64](r, 64e3, 2e6, 20e6, 1e9), Loss: oneOf(r, 0, 0.01, 0.05, 0.2),
			Reorder: oneOf(r, 0, 0, 0.1), Duplicate: oneOf(r, 0, 0, 0.05), Jitter: delay / 2,
			Corrupt: oneOf(r, 0, 0, 0.02), Unchecked: dialect != compress.MITRE, // mitre's two sums let rare damage pass
		}
		start := time.Duration(r.IntN(5000)) * ms
		if r.IntN(4) == 0 {
			channels[i].Outages = []linksim.Outage{{Start: start, End: start + 10*time.Second}}
		}
		routes[i] = Route{
			Offer: Features(r.Uint32()|r.Uint32()) & offerable, Dialect: dialect, MTU: oneOf(r, 256, 576, 1500, 1500, MaxMTU),
			Rate: oneOf(r, 0, channels[i].Rate), Congestion: Algorithm(r.IntN(4)), LossIsCorruption: r.IntN(4) == 0,
			SendBuffer: oneOf(r, 0, 0, 3000, 50_000), ReceiveBuffer: oneOf(r, 0, 0, 3000, 50_000), RTT: oneOf(r, 0, 2*delay),
			AckEvery: oneOf(r, 1, 2, 2, 16), SNACKDelay: oneOf(r, 0, delay/2),
		}
		if routes[i].Offer&SNACK == 0 {
			routes[i].Offer &^= LongSNACK
		}
		if routes[i].Congestion == RateControl {
			routes[i].Rate = channels[i].Rate
		}
		params := block.Params{Contexts: oneOf(r, 1, 2, 256), Ranges: oneOf(r, 1, 2, 16, 16)}
		device, err := NewModel(params)
		require.NoError(t, err)
		configs[i] = Config{Device: device, Contexts: params.Contexts, Connections: 8, Memory: oneOf(r, 0, 8*ConnectionMemory, 8*ConnectionMemory+100_000)}
	}
	w := newWorld(t, seed, oneOf(r, hosts4, hosts4, hosts6), configs, routes, channels)
	for _, change := range changes {
		change(w, channels)
	}
	w.strict = seed%8 == 0
	for range oneOf(r, 1, 1, 3) {
		var options [2]Options
		var streams [2]*stream
		for i := range options {
			options[i] = Options{NoDelay: r.IntN(2) == 0, Precedence: uint8(r.IntN(16)), KeepAlive: oneOf(r, 0, 5*time.Second), GiveUp: -1}
			if routes[i].Congestion == RateControl {
				options[i].Copies = oneOf(r, 1, 1, 2)
			}
			if bestEffort {
				options[i].BestEffort = &BestEffort{Transmissions: r.IntN(4), Threshold: oneOf(r, 0, 1, 100), Wait: oneOf(r, 0, delay)}
			}
			streams[i] = randomStream(r)
		}
		w.connect(time.Duration(r.IntN(2000))*ms, options, streams[0], streams[1])
	}
	if r.IntN(4) == 0 {
		side, start := r.IntN(2), time.Duration(r.IntN(4000))*ms
		e, peer := w.engines[side], w.hosts[1-side]
		w.at(start/2, func() { require.NoError(t, oneOf(r, e.Corrupted, e.Congested)(peer)) })
		w.at(start, func() { require.NoError(t, e.SetAvailability(peer, oneOf(r, Out, Out, Down))) })
		w.at(start+20*time.Second, func() { require.NoError(t, e.SetAvailability(peer, Up)) })
	}
	return w
}

func randomStream(r *rand.Rand) *stream {
	s := &stream{length: r.Int64N(oneOf[int64](r, 1, 3000, 60_000, 300_000))}
	if r.IntN(4) == 0 {
		s.pause, s.pauseAt = oneOf(r, time.Second, 5*time.Minute), r.Int64N(s.length/4+1)
	}
	longest := oneOf[int64](r, 0, 0, 400, 5000)
	if longest > 0 {
		for end := 1 + r.Int64N(longest); end <= s.length; end += 1 + r.Int64N(longest) {
			s.records = append(s.records, end)
		}
	}
	return s
}

// simulate runs every seed, and returns the sum of some counts to show what was exercised.
func simulate(t *testing.T, bestEffort bool, check func(t *testing.T, w *world, s *stream)) (total Stats) {
	for seed := range uint64(*simulations) {
		ok := t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w := randomWorld(t, seed, bestEffort)
			w.finish()
			for _, apps := range w.pairs {
				check(t, w, apps[0].out)
				check(t, w, apps[1].out)
			}
			for _, e := range w.engines {
				s := e.Stats()
				total.HeadersSent += s.HeadersSent
				total.HeadersFailed += s.HeadersFailed
				total.SNACKsReceived += s.SNACKsReceived
				total.Timeouts += s.Timeouts
				total.NoRoom += s.NoRoom
				total.Uncompressed += s.Uncompressed
				total.BestEffortSends += s.BestEffortSends
				total.BestEffortReceives += s.BestEffortReceives
			}
		})
		if !ok {
			t.FailNow()
		}
	}
	return total
}

func TestReliableStreamsArriveIntact(t *testing.T) {
	t.Parallel()
	total := simulate(t, false, func(t *testing.T, _ *world, s *stream) {
		require.Empty(t, s.gaps)
		require.Empty(t, s.unconfirmed)
		require.Equal(t, s.records, s.recordsSeen)
	})
	for _, n := range []uint64{total.HeadersSent, total.HeadersFailed, total.SNACKsReceived, total.Timeouts, total.NoRoom, total.Uncompressed} {
		assert.Greater(t, n, uint64(10), "%+v", total)
	}
}

// The reader checks each octet at the offset that the reports imply, and that they add up to the
// stream's length. So a gap that is missed, misplaced or of the wrong size fails there.
func TestBestEffortStreamsReportTheirGaps(t *testing.T) {
	t.Parallel()
	total := simulate(t, true, func(t *testing.T, _ *world, s *stream) {
		kept := slices.DeleteFunc(slices.Clone(s.records), func(end int64) bool {
			return slices.ContainsFunc(s.gaps, func(g Gap) bool { return end-1 >= g.First && end-1 <= g.Last })
		})
		require.Equal(t, append([]int64{}, kept...), append([]int64{}, s.recordsSeen...))
	})
	assert.Greater(t, total.BestEffortSends, uint64(1000))
	assert.Greater(t, total.BestEffortReceives, uint64(1000))
}

// dropper is a link's far end that loses data segments of its own choosing, and notes which.
type dropper struct {
	*Engine
	random  *rand.Rand
	base    uint32
	arrived []bool
}

func (d *dropper) Receive(now time.Duration, packet []byte) error {
	var s segment
	s.parse(ip.Packet(packet))
	if s.is(scps.SYN) {
		d.base = s.Seq + 1
	}
	if len(s.data) > 0 && d.random.IntN(4) == 0 {
		return nil
	}
	for i := range s.data {
		d.arrived[int(s.Seq-d.base)+i] = true
	}
	return d.Engine.Receive(now, packet)
}

// With patience enough for every retransmission, the gaps are the very octets that never got through.
func TestGapsAreExactlyWhatTheLinkLost(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*simulations) {
		r := rand.New(rand.NewPCG(seed, 2))
		route := Route{Offer: oneOf(r, SNACK, SNACK|LongSNACK, SACK, 0), MTU: 576, Rate: 2e6, Congestion: Algorithm(r.IntN(3))}
		w := symmetric(t, Config{}, route, linksim.Channel{})
		s := &stream{length: 1 + r.Int64N(40_000)}
		d := &dropper{Engine: w.engines[1], random: r, arrived: make([]bool, s.length)}
		var err error
		w.link, err = linksim.New(seed, [2]linksim.Node{w.engines[0], d}, [2]linksim.Channel{{Delay: 50 * ms}, {Delay: 50 * ms}})
		require.NoError(t, err)
		w.link.Step = w.step
		o := Options{GiveUp: -1, BestEffort: &BestEffort{Transmissions: 1 + r.IntN(3), Threshold: 100, Wait: 10 * time.Minute}}
		if route.Congestion == RateControl { // it does not back off
			o.BestEffort.Wait = 30 * time.Second
		}
		w.connect(0, [2]Options{o, o}, s, &stream{})
		w.finish()

		var want []Gap
		for i, arrived := range d.arrived {
			if !arrived && (i == 0 || d.arrived[i-1]) {
				want = append(want, Gap{First: int64(i)})
			}
			if !arrived {
				want[len(want)-1].Last = int64(i)
			}
		}
		require.Equal(t, want, s.gaps, "seed %d", seed)
		for _, g := range want {
			covered := slices.ContainsFunc(s.unconfirmed, func(u Gap) bool { return u.First <= g.First && g.Last <= u.Last })
			require.True(t, covered, "seed %d: the sender's report %v lacks %v", seed, s.unconfirmed, g)
		}
	}
}

func TestTheSameSeedGivesTheSamePackets(t *testing.T) {
	run := func(seed uint64) uint32 {
		w, sum := randomWorld(t, seed, seed%2 == 0), crc32.NewIEEE()
		w.link.Tap = func(f linksim.Frame) { _, _ = fmt.Fprint(sum, f.Time, f.From, string(f.Data)) }
		w.finish()
		return sum.Sum32()
	}
	for seed := range uint64(20) {
		assert.Equal(t, run(seed), run(seed))
	}
	assert.NotEqual(t, run(1), run(3))
}
