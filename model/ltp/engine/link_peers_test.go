package engine_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

func newEngine(t *testing.T, c engine.Config, seed ...any) *engine.Engine {
	t.Helper()
	var err error
	c.Device, err = engine.NewModel(block.DefaultParams())
	require.NoError(t, err)
	c.Seed = sha256.Sum256(fmt.Appendln(nil, seed...))
	e, err := engine.New(c)
	require.NoError(t, err)
	return e
}

// A peer receives one block.
type peer interface {
	linksim.Node
	has(data []byte) bool
}

// lenientReceiver is the engine as a peer.
type lenientReceiver struct {
	*engine.Engine
	store     *transfer
	delivered bool
}

func newLenientReceiver(t *testing.T, c engine.Config, length int, seed ...any) *lenientReceiver {
	p := &lenientReceiver{store: &transfer{got: make([]byte, length)}}
	c.Accept = func(engine.ID, uint64) io.WriterAt { return p.store }
	p.Engine = newEngine(t, c, seed...)
	return p
}

func (p *lenientReceiver) has(data []byte) bool {
	for n, ok := p.Notice(); ok; n, ok = p.Notice() {
		p.delivered = p.delivered || n.Kind == engine.RedReceived
	}
	return p.delivered && bytes.Equal(p.store.got, data)
}

// duel is the engine sending one block to a peer, which may be replaced meanwhile.
type duel struct {
	peer
	random   *rand.Rand
	config   engine.Config
	channels [2]linksim.Channel
	data     []byte
	before   func(frame linksim.Frame) // sees each frame as it is sent
}

func newDuel(seed uint64) *duel {
	r := rand.New(rand.NewPCG(seed, 11))
	light := []time.Duration{0, time.Second, 20 * time.Minute}[r.IntN(3)]
	d := &duel{random: r, data: noise[r.IntN(1000):][:1+r.IntN(12000)], config: engine.Config{
		MTU: engine.MinMTU + r.IntN(200), LightTime: light,
		CheckpointEvery: uint64(r.IntN(3) * r.IntN(2000)), Window: uint64(r.IntN(2) * r.IntN(8000)),
	}}
	for i := range d.channels {
		d.channels[i] = linksim.Channel{Delay: light, Rate: 2000 << r.IntN(10), Loss: []float64{0.02, 0.05, 0.2}[r.IntN(3)]}
	}
	return d
}

func (d *duel) disorder() {
	for i := range d.channels {
		c := &d.channels[i]
		c.Jitter, c.Reorder, c.Duplicate = 3*time.Second, 0.2*d.random.Float64(), 0.1*d.random.Float64()
	}
}

func (d *duel) anyStyle() strictStyle {
	r := d.random
	return strictStyle{
		timeout: 2*d.config.LightTime + 4*time.Second, firstSerial: 1 + r.Uint64N(1<<32),
		mostClaims: []int{1, 20, 1000}[r.IntN(3)], fromZero: r.IntN(4) == 0,
	}
}

// run returns whether the sender was told that the block had arrived.
func (d *duel) run(t *testing.T, seed uint64) (completed bool) {
	t.Helper()
	sender := newEngine(t, d.config, seed)
	_, err := sender.Send(engine.Block{Data: bytes.NewReader(d.data), Length: uint64(len(d.data)), Red: uint64(len(d.data))})
	require.NoError(t, err)
	link, err := linksim.New(seed, [2]linksim.Node{sender, d}, d.channels)
	require.NoError(t, err)
	link.Tap = d.before
	require.NoError(t, link.Run(year), "seed %d", seed)
	for n, ok := sender.Notice(); ok; n, ok = sender.Notice() {
		completed = n.Kind == engine.TransmissionCompleted
	}
	require.Zero(t, sender.Stats().Sessions+sender.Stats().Timers, "seed %d", seed)
	return completed
}

func TestLTPCompletesWithAStrictReceiver(t *testing.T) {
	unanswered := 0
	for seed := range uint64(1000) {
		d := newDuel(seed)
		d.disorder()
		receiver := newStrictReceiver(d.anyStyle(), len(d.data))
		d.peer = receiver
		require.True(t, d.run(t, seed), "seed %d", seed)
		require.True(t, d.has(d.data), "seed %d", seed)
		unanswered += receiver.unanswered
	}
	assert.Greater(t, unanswered, 100, "overtaken checkpoints")
}

// Such a receiver can leave any sender in the dark if the link reorders, so this one only loses.
func TestLTPCompletesWithAReceiverThatFallsSilentOnceItHasTheBlock(t *testing.T) {
	for seed := range uint64(1000) {
		d := newDuel(seed)
		style := d.anyStyle()
		style.deafOnceFull, style.fromZero, style.mostClaims = true, false, 1000
		d.peer = newStrictReceiver(style, len(d.data))
		require.True(t, d.run(t, seed), "seed %d", seed)
		require.True(t, d.has(d.data), "seed %d", seed)
	}
}

func TestLTPSucceedsOnlyIfARestartedReceiverHasTheBlock(t *testing.T) {
	var restarts, recovered int
	for seed := range uint64(1000) {
		d := newDuel(seed)
		if seed%4 == 0 {
			d.disorder()
		}
		style, strict := d.anyStyle(), d.random.IntN(2) == 0
		start := func(life int) peer {
			if !strict {
				return newLenientReceiver(t, d.config, len(d.data), seed, life)
			}
			style.firstSerial = 1 + d.random.Uint64N([]uint64{1 << 14, 1 << 32}[seed%2]) // as ION and HDTN do
			return newStrictReceiver(style, len(d.data))
		}
		first := start(1)
		d.peer = first
		framesLeft := 1 + d.random.IntN(2*len(d.data)/d.config.MTU+5)
		d.before = func(linksim.Frame) {
			framesLeft--
			if framesLeft == 0 && !first.has(d.data) {
				d.peer = start(2)
			}
		}
		completed := d.run(t, seed)
		if completed {
			require.True(t, d.has(d.data), "seed %d", seed)
		}
		if d.peer != first {
			restarts++
			if completed {
				recovered++
			}
		}
	}
	t.Logf("%d of %d transfers outlived the restart", recovered, restarts)
	assert.Greater(t, restarts, 500)
	assert.Greater(t, recovered, restarts*95/100)
}
