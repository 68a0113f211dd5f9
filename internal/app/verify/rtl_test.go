package verify

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var findTools = sync.OnceValues(func() (*verilate.Tools, error) { return verilate.FindTools(context.Background()) })

func rtl(t *testing.T, width int) Opener {
	t.Helper()
	tools, err := findTools()
	require.NoError(t, err)
	return RTL(tools, width)
}

func run(t *testing.T, o Options, open Opener) *Report {
	t.Helper()
	plan, err := NewPlan(o)
	require.NoError(t, err)
	report, err := plan.Run(t.Context(), open, io.Discard)
	require.NoError(t, err)
	return report
}

func asText(t *testing.T, r *Report) string {
	t.Helper()
	var s strings.Builder
	require.NoError(t, r.WriteText(&s))
	return s.String()
}

// answered returns the requests as vectors, with the model's answers.
func answered(t *testing.T, b *block.Block, requests []block.Request) (all []vectors.Vector) {
	t.Helper()
	model, err := b.New(block.DefaultParams())
	require.NoError(t, err)
	for i, r := range requests {
		v := vectors.Vector{Name: fmt.Sprintf("request %d of %d octets", i, len(r.Data)), Request: r}
		v.Response, v.Status = model.Process(nil, r)
		all = append(all, v)
	}
	return all
}

func assertPasses(t *testing.T, s vectors.Suite, want int) {
	t.Helper()
	target, err := rtl(t, DefaultWidth)(t.Context(), s.Block, s.Params)
	require.NoError(t, err)
	result := tally{options: Options{Seed: 1}}
	require.NoError(t, result.check(t.Context(), target, source{Suite: s, name: t.Name()}, func() {}))
	assert.Zero(t, result.Failures, result.Details)
	assert.Equal(t, want, result.Vectors)
}

func TestEveryBlockPassesAtEveryWidth(t *testing.T) {
	for _, b := range block.All() {
		for _, width := range b.Widths {
			t.Run(fmt.Sprint(b.Name, "/", width), func(t *testing.T) {
				t.Parallel()
				report := run(t, Options{Blocks: []string{b.Name}, Seed: 1, Count: vectors.DefaultCount, Width: width}, rtl(t, width))
				require.NoError(t, report.Err())
				assert.NoError(t, report.Failed(), asText(t, report))
				assert.True(t, report.Blocks[0].Judged)
				assert.Greater(t, report.Blocks[0].Vectors, vectors.DefaultCount)
			})
		}
	}
}

func TestBlocksPassAtSmallLimits(t *testing.T) {
	for _, b := range block.All() {
		if !b.HasContexts {
			continue
		}
		for _, p := range []block.Params{{Contexts: 1, Ranges: 1}, {Contexts: 3, Ranges: 2}} {
			t.Run(fmt.Sprint(b.Name, "/", p), func(t *testing.T) {
				t.Parallel()
				assertPasses(t, vectors.Generate(b, p, 2, vectors.DefaultCount), vectors.DefaultCount)
			})
		}
	}
}

func TestRequestPastThePacketLimitIsTooLong(t *testing.T) {
	for _, b := range block.All() {
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			var requests []block.Request
			if b == block.Compress || b == block.Decompress {
				requests = append(requests, block.HeaderOpen(0, connection))
			}
			for _, op := range b.Ops {
				// The last length would wrap a 16-bit count to a plausible one.
				for _, length := range []int{ip.MaxPacket + 1, ip.MaxPacket + 2, ip.MaxPacket + 9, 2<<16 + 72} {
					packet := segment(true, 1, 0)
					requests = append(requests,
						block.Request{Op: op.Code, Data: append(packet, make([]byte, length-len(packet))...)},
						block.Request{Op: block.OpPacket, Data: segment(true, 1, 0)})
				}
			}
			all := answered(t, b, requests)
			for _, v := range all {
				require.Equal(t, len(v.Request.Data) > ip.MaxPacket, v.Status == status.TooLong, v.Name)
			}
			assertPasses(t, vectors.Suite{Header: vectors.Header{Block: b, Params: block.DefaultParams()}, Vectors: stream(all)}, len(all))
		})
	}
}
