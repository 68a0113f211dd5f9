//go:build unix

package sim

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/ring"
	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// The tests use two builds: the default card, and one that is quick to run.
var (
	wholeCard = block.All()
	smallCard = []*block.Block{block.Checksum, block.IPChecksum}

	rough = pciesim.Timing{Latency: 3, Jitter: 120, Stalls: 50}
)

// bench is a card and a model of it.
type bench struct {
	testing.TB
	*hardware
	rings       *ring.Transport
	models      map[uint8]*block.Model
	waited      func() // called before each wait, if set
	polls       bool   // the host looks every few clocks, and so sees writes as they land
	asVersion10 bool   // the card says that it is 1.0, so the next reset leaves its check off
}

func newBench(t testing.TB, blocks []*block.Block, timing pciesim.Timing, ringBits int) *bench {
	options := ring.Options{RingBits: ringBits, Interrupts: true, Timeout: time.Hour}
	h, err := start(t.Context(), pciesim.Config{Blocks: blocks, Params: block.DefaultParams(), Seed: uint64(ringBits), Timing: timing}, options)
	require.NoError(t, err)
	b := &bench{TB: t, hardware: h, models: map[uint8]*block.Model{}}
	for _, built := range blocks {
		b.models[built.ID], err = built.New(block.DefaultParams())
		require.NoError(t, err)
	}
	b.rings, err = ring.Open(t.Context(), b, options)
	require.NoError(t, err)
	t.Cleanup(func() {
		require.NoError(t, b.rings.Close())
		require.Zero(t, b.card.State().Strays)
	})
	return b
}

func (b *bench) Read(r card.Register) (uint32, error) {
	if r == card.RegVersion && b.asVersion10 {
		return 1 << 16, nil
	}
	return b.hardware.Read(r)
}

func (b *bench) Wait(ctx context.Context, progressed func() bool) error {
	if b.waited != nil {
		b.waited()
	}
	for i := 0; b.polls && i < 64; i++ {
		if _, err := b.card.Step(16); err != nil {
			return err
		}
		if progressed() {
			return nil
		}
	}
	return b.hardware.Wait(ctx, progressed)
}

// inTurn returns a function that gives the requests to Exchange.
func inTurn(requests []transport.Request) func() (transport.Request, bool) {
	sent := 0
	return func() (transport.Request, bool) {
		if sent == len(requests) {
			return transport.Request{}, false
		}
		sent++
		return requests[sent-1], true
	}
}

// exchange requires each response that it gets to be the model's, and returns how
// many it got.
func (b *bench) exchange(requests []transport.Request) (int, error) {
	got := 0
	err := b.rings.Exchange(b.Context(), inTurn(requests), func(s status.Status, data []byte) {
		want, wantStatus := []byte(nil), status.BadOperation
		if m := b.models[requests[got].Block]; m != nil {
			want, wantStatus = m.Process(nil, requests[got].Request)
		}
		if s != wantStatus || string(data) != string(want) {
			require.Equal(b, fmt.Sprintf("%d %x", wantStatus, want), fmt.Sprintf("%d %x", s, data), "response %d", got)
		}
		got++
	})
	return got, err
}

func (b *bench) mustExchange(requests []transport.Request) {
	got, err := b.exchange(requests)
	require.NoError(b, err)
	require.Equal(b, len(requests), got)
}

func (b *bench) reset() {
	require.NoError(b, b.rings.Reset(b.Context()))
	for _, m := range b.models {
		m.Reset()
	}
}

func (b *bench) register(r card.Register) uint32 {
	value, err := b.Read(r)
	require.NoError(b, err)
	return value
}

func (b *bench) step(clocks uint32) pciesim.State {
	state, err := b.card.Step(clocks)
	require.NoError(b, err)
	return state
}

// interleaved returns generated requests for the blocks, each block's in their order.
func interleaved(t testing.TB, blocks []*block.Block, seed uint64, each int) []transport.Request {
	var queues [][]transport.Request
	for _, b := range blocks {
		var queue []transport.Request
		for v, err := range vectors.Generate(b, block.DefaultParams(), seed, each).Vectors {
			require.NoError(t, err)
			queue = append(queue, transport.Request{Block: b.ID, Request: v.Request})
		}
		queues = append(queues, queue)
	}
	random := rand.New(rand.NewPCG(seed, 0))
	var all []transport.Request
	for len(all) < each*len(blocks) {
		queue := &queues[random.IntN(len(queues))]
		run := min(len(*queue), 1+random.IntN(4))
		all, *queue = append(all, (*queue)[:run]...), (*queue)[run:]
	}
	return all
}
