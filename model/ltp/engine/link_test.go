package engine_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/internal/app/linksim/linksimtest"
	"github.com/perigee-hdl/perigee/internal/app/verify/verifytest"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	client = 100 // Wireshark takes 1 for bundles
	year   = 365 * 24 * time.Hour
)

var noise = func() []byte {
	b := make([]byte, 5<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(b)
	return b
}()

// transfer is one block, and what each end was told of it.
type transfer struct {
	data, got        []byte
	red              int
	received, intact bool
	sender, receiver []engine.Notice // the last notices, of which each end should have one at most
	started          int
}

func (x *transfer) WriteAt(p []byte, offset int64) (int, error) {
	if offset < int64(len(x.got)) {
		copy(x.got[offset:], p)
	}
	return len(p), nil
}

// contexts knows which contexts are open in the device itself.
type contexts struct {
	engine.Device
	open map[uint16]bool
}

func (c contexts) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	if b == block.LTPReport && r.Op == block.OpOpen {
		c.open[r.Arg] = true
	} else if b == block.LTPReport && r.Op == block.OpClose {
		delete(c.open, r.Arg)
	}
	return c.Device.Process(b, dst, r)
}

// world is two engines on a link.
type world struct {
	*linksim.Link
	t         *testing.T
	engines   [2]*engine.Engine
	devices   [2]contexts
	recorder  *linksim.Recorder // of engine 1
	transfers map[engine.ID]*transfer
	damaged   bool
	retries   int
	peak      engine.Stats
}

func newWorld(t *testing.T, seed uint64, c engine.Config, p block.Params, channels [2]linksim.Channel, record bool) *world {
	t.Helper()
	w := &world{t: t, transfers: map[engine.ID]*transfer{}, damaged: channels[0].Unchecked, retries: c.Retries}
	c.Contexts = p.Contexts
	c.Accept = func(id engine.ID, to uint64) io.WriterAt {
		switch {
		case to != client:
			return nil
		case w.transfers[id] == nil:
			return &transfer{}
		}
		return w.transfers[id]
	}
	for i := range w.engines {
		device, err := engine.NewModel(p)
		require.NoError(t, err)
		if record && i == 1 {
			w.recorder = linksim.NewRecorder(device, p)
			device = w.recorder
		}
		w.devices[i] = contexts{device, map[uint16]bool{}}
		c.Engine, c.Device, c.Seed = uint64(i+1), w.devices[i], sha256.Sum256(fmt.Append(nil, seed, i))
		w.engines[i], err = engine.New(c)
		require.NoError(t, err)
	}
	var err error
	w.Link, err = linksim.New(seed, [2]linksim.Node{w.engines[0], w.engines[1]}, channels)
	require.NoError(t, err)
	w.Step = w.takeNotices
	return w
}

func (w *world) send(from int, to uint64, data []byte, red int) engine.ID {
	id, err := w.engines[from].Send(engine.Block{Client: to, Data: bytes.NewReader(data), Length: uint64(len(data)), Red: uint64(red)})
	require.NoError(w.t, err)
	w.transfers[id] = &transfer{data: data, got: make([]byte, len(data)), red: red}
	return id
}

func (w *world) takeNotices() {
	for _, e := range w.engines {
		s := e.Stats()
		w.peak.Sessions, w.peak.Contexts, w.peak.Timers = max(w.peak.Sessions, s.Sessions), max(w.peak.Contexts, s.Contexts), max(w.peak.Timers, s.Timers)
		for n, ok := e.Notice(); ok; n, ok = e.Notice() {
			if x := w.transfers[n.ID]; x != nil {
				w.note(x, n)
			}
		}
	}
}

func (w *world) note(x *transfer, n engine.Notice) {
	switch n.Kind {
	case engine.ReceptionStarted:
		x.started++
	case engine.RedReceived:
		x.intact = !x.received && int(n.Length) == x.red && bytes.Equal(x.got[:x.red], x.data[:x.red])
		x.received = true
	case engine.GreenArrived:
		end := n.Offset + n.Length
		if !w.damaged && !bytes.Equal(x.got[n.Offset:end], x.data[n.Offset:end]) {
			w.t.Errorf("%v: the green data at %d is wrong", n.ID, n.Offset)
		}
	case engine.TransmissionCompleted, engine.TransmissionCancelled:
		x.sender = append(x.sender, n)
	case engine.ReceptionClosed, engine.ReceptionCancelled:
		x.receiver = append(x.receiver, n)
	}
}

// finish runs the link until it is quiet, and checks that nothing is left behind.
func (w *world) finish(name string) {
	w.t.Helper()
	require.NoError(w.t, w.Run(year), name)
	for i, e := range w.engines {
		s := e.Stats()
		require.Zero(w.t, s.Sessions+s.Contexts+s.Timers+len(w.devices[i].open), "%s: engine %d has %+v", name, i, s)
	}
	for id, x := range w.transfers {
		require.Len(w.t, x.sender, 1, "%s: %v", name, id)
		require.Len(w.t, x.receiver, x.started, "%s: %v", name, id)
		if !w.damaged && (x.received || x.red > 0 && x.sender[0].Kind == engine.TransmissionCompleted) {
			require.True(w.t, x.intact, "%s: %v", name, id)
		}
	}
}

// randomWorld has up to 30% loss, 20 minutes of light time, and outages with and without cues.
func randomWorld(t *testing.T, seed uint64, unchecked bool) *world {
	r := rand.New(rand.NewPCG(seed, 7))
	upTo := func(d time.Duration) time.Duration { return time.Duration(r.Int64N(int64(d) + 1)) }
	light := []time.Duration{0, upTo(2 * time.Second), upTo(20 * time.Minute), 20 * time.Minute}[r.IntN(4)]
	round := 2*light + 4*time.Second
	c := engine.Config{
		MTU: engine.MinMTU + r.IntN(200), LightTime: light, Sessions: 8, Retries: []int{3, 20, 20, 20}[r.IntN(4)],
		CheckpointEvery: uint64(r.IntN(2) * r.IntN(4000)), Window: uint64(r.IntN(2) * r.IntN(2) * r.IntN(8000)),
	}
	p := block.Params{Contexts: []int{4, 16, 256}[r.IntN(3)], Ranges: []int{1, 3, 16}[r.IntN(3)]}
	var channels [2]linksim.Channel
	for i := range channels {
		channels[i] = linksim.Channel{
			Delay: light, Rate: 10_000 << r.IntN(10), Loss: min(0.3, 0.4*r.Float64()), Jitter: upTo(3 * time.Second),
			Reorder: 0.2 * r.Float64(), Duplicate: 0.1 * r.Float64(), Corrupt: 0.02 * r.Float64(), Unchecked: unchecked,
		}
		if unchecked {
			channels[i].Corrupt = 0.3
		}
		for end, n := time.Duration(0), r.IntN(3); n > 0; n-- {
			start := end + 1 + upTo(3*round)
			end = start + upTo(5*round)
			channels[i].Outages = append(channels[i].Outages, linksim.Outage{Start: start, End: end})
		}
	}
	w := newWorld(t, seed, c, p, channels, false)
	for i, channel := range channels {
		for _, o := range channel.Outages {
			if r.IntN(2) == 0 {
				w.At(o.Start, func() { w.cue(i, engine.StopTransmission, engine.PeerStopped) })
				w.At(o.End, func() { w.cue(i, engine.StartTransmission, engine.PeerStarted) })
			}
		}
	}
	for range 1 + r.IntN(4) {
		from, data := r.IntN(2), noise[r.IntN(1000):][:1+r.IntN(12000)]
		red := []int{len(data), len(data), len(data), r.IntN(len(data)), 0}[r.IntN(5)]
		w.At(upTo(2*round), func() {
			id := w.send(from, client, data, red)
			later := w.Now() + upTo(2*round)
			switch r.IntN(40) {
			case 0, 1:
				w.At(later, func() { w.engines[r.IntN(2)].Cancel(id) })
			case 2, 3, 4, 5, 6, 7:
				w.At(later, func() { w.engines[1-from].Report(id) })
			}
		})
	}
	return w
}

func (w *world) cue(from int, own, peer engine.Cue) {
	w.engines[from].Cue(w.Now(), own)
	w.engines[1-from].Cue(w.Now(), peer)
}

func TestLTPRedPartsArriveOrAreReportedCancelled(t *testing.T) {
	var red, arrived, gaveUp int
	reasons := map[ltp.Reason]int{}
	for seed := range uint64(1000) {
		w := randomWorld(t, seed, false)
		w.finish(fmt.Sprint("seed ", seed))
		for _, x := range w.transfers {
			switch {
			case x.red == 0:
				continue
			case x.intact:
				arrived++
			default:
				require.Equal(t, engine.TransmissionCancelled, x.sender[0].Kind, "seed %d", seed)
				reasons[x.sender[0].Reason]++
				if w.retries == 20 && x.sender[0].Reason != ltp.UserCancelled {
					gaveUp++
				}
			}
			red++
		}
	}
	t.Logf("%d of %d red parts arrived; the rest, by reason: %v; %d gave up with the default retries", arrived, red, reasons, gaveUp)
	assert.Less(t, gaveUp, red/200)
	assert.Greater(t, arrived, red*85/100)
	assert.Positive(t, reasons[ltp.UserCancelled])
	assert.Positive(t, reasons[ltp.RetransmissionLimit])
	assert.Zero(t, reasons[ltp.SystemError]+reasons[ltp.Miscoloured]+reasons[ltp.Unreachable])
}

// LTP has no checksum, so damage that the link misses can reach the client.
func TestLTPUndetectedCorruptionLeavesNothingBehind(t *testing.T) {
	damaged := 0
	for seed := range uint64(100) {
		w := randomWorld(t, seed, true)
		w.finish(fmt.Sprint("seed ", seed))
		assert.LessOrEqual(t, w.peak.Sessions, 16)
		assert.Less(t, w.peak.Timers, 1000)
		for _, x := range w.transfers {
			if x.received && !x.intact {
				damaged++
			}
		}
	}
	assert.Positive(t, damaged)
}

func TestLTPRunsRepeat(t *testing.T) {
	run := func(seed uint64) []byte {
		var file bytes.Buffer
		w := randomWorld(t, seed, false)
		w.Tap = linksimtest.NewCapture(&file, 1113).Add
		w.finish("")
		return file.Bytes()
	}
	for seed := range uint64(20) {
		assert.True(t, bytes.Equal(run(seed), run(seed)), "seed %d", seed)
	}
}

func TestLTPHeavyLossOnALargeBlockConverges(t *testing.T) {
	const light = 20 * time.Minute
	for name, outages := range map[string][]linksim.Outage{"steady": nil, "outage": {{Start: time.Second, End: 5 * time.Second}}} {
		out := linksim.Channel{Delay: light, Rate: 5e6, Loss: 0.3, Outages: outages}
		w := newWorld(t, 1, engine.Config{LightTime: light, MTU: 500}, block.DefaultParams(), [2]linksim.Channel{out, {Delay: light, Loss: 0.3}}, false)
		x := w.transfers[w.send(0, client, noise, len(noise))]
		w.finish(name)
		require.True(t, x.intact)
		needed := float64(len(noise)) / 0.7
		if outages != nil {
			needed += 4 * 5e6 / 8
		}
		s := w.engines[0].Stats()
		excess := float64(s.FirstOctets+s.ResentOctets) / needed
		t.Logf("%s: %.3f of the least data, %.0f round trips, %d contexts", name, excess, float64(w.Now())/float64(2*light), w.peak.Contexts)
		assert.Less(t, excess, 1.1, name)
		assert.Less(t, w.Now(), 50*2*light, name)
	}
}

// eventful has traffic of every type in both directions, and fills range tables.
func eventful(t *testing.T) *world {
	c := linksim.Channel{Delay: time.Second, Rate: 1e5, Loss: 0.3, Reorder: 0.1, Duplicate: 0.05, Jitter: time.Second}
	w := newWorld(t, 1, engine.Config{MTU: engine.MinMTU, LightTime: time.Second, CheckpointEvery: 9000}, block.DefaultParams(), [2]linksim.Channel{c, c}, true)
	w.send(0, client, noise[:20000], 20000)
	w.send(1, client, noise[:2000], 1000)
	w.send(1, client+1, noise[:500], 500)
	id := w.send(0, client, noise[:20000], 20000)
	w.At(3*time.Second, func() { w.engines[0].Cancel(id) })
	return w
}

func TestTsharkReadsLTP(t *testing.T) {
	var file bytes.Buffer
	var sent []ltp.Segment
	w, c := eventful(t), linksimtest.NewCapture(&file, 1113)
	w.Tap = func(f linksim.Frame) {
		var s ltp.Segment
		_, err := s.Parse(slices.Clone(f.Data))
		require.NoError(t, err)
		sent = append(sent, s)
		c.Add(f)
	}
	w.finish("")
	require.NoError(t, c.Err())
	rows := capturetest.Tshark(t, file.Bytes(), "ltp.type", "ltp.session.number", "ltp.data.offset", "ltp.rpt.ub", "_ws.malformed", "_ws.expert.message", "udp.checksum.status")
	require.Len(t, rows, len(sent))
	types, complaints := map[ltp.Type]bool{}, map[string]int{}
	for i, row := range rows {
		s := sent[i]
		types[s.Type] = true
		require.Equal(t, capturetest.Good, row["udp.checksum.status"])
		require.Equal(t, fmt.Sprintf("0x%02x", uint8(s.Type)), row["ltp.type"], "frame %d", i+1)
		if s.Type == ltp.CancelAckToSender || s.Type == ltp.CancelAckToReceiver {
			continue // they have no content (3.2.4), which Wireshark 4.0 takes for malformed
		}
		if c := row["_ws.malformed"] + row["_ws.expert.message"]; c != "" {
			complaints[fmt.Sprint(s.Type, c)]++
		}
		assert.Equal(t, strconv.FormatUint(s.Session, 10), row["ltp.session.number"], "frame %d", i+1)
		if s.Type.IsData() {
			require.Equal(t, strconv.FormatUint(s.Offset, 10), row["ltp.data.offset"], "frame %d", i+1)
		} else if s.Type == ltp.Report {
			require.Equal(t, strconv.FormatUint(s.Upper, 10), row["ltp.rpt.ub"], "frame %d", i+1)
		}
	}
	assert.Empty(t, complaints)
	assert.Len(t, types, 12)
}

func TestRTLPassesRecordedLTP(t *testing.T) {
	w := eventful(t)
	w.finish("")
	tools, err := verilate.FindTools(t.Context())
	require.NoError(t, err)
	var statuses []status.Status
	for _, b := range []*block.Block{block.LTPParse, block.LTPBuild, block.LTPReport} {
		answers := verifytest.Replay(t, tools, w.recorder.Suite(b))
		assert.Greater(t, len(answers), 20, b.Name)
		statuses = append(statuses, answers...)
	}
	assert.Contains(t, statuses, status.TableFull)
}
