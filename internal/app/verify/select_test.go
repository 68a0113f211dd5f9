package verify

import (
	"context"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// modelled is a target that answers from a model of its own, and counts what it is sent.
type modelled struct {
	block *block.Block
	sent  map[string]int
}

func (m modelled) open(context.Context, *block.Block, block.Params) (Target, error) { return m, nil }

func (m modelled) Run(_ context.Context, _ harness.Options, all iter.Seq2[vectors.Vector, error], reply func(*vectors.Vector, *harness.Response)) (uint64, error) {
	model, err := m.block.New(block.DefaultParams())
	if err != nil {
		return 0, err
	}
	for v, err := range all {
		if err != nil {
			return 0, err
		}
		m.sent[fmt.Sprint(v)]++
		own := answer(model, v)
		reply(&v, &harness.Response{Status: own.Status, Data: own.Response})
	}
	return 0, nil
}

func TestShardsTogetherAreTheWholeRun(t *testing.T) {
	o := Options{Blocks: []string{"snack"}, Seed: 3, Count: 3500, Width: DefaultWidth}
	whole := modelled{block.SNACK, map[string]int{}}
	want := run(t, o, whole.open)
	for _, count := range []int{2, 11} {
		parts := modelled{block.SNACK, map[string]int{}}
		var m report.Merger
		for index := 1; index <= count; index++ {
			o.Shard = report.Shard{Index: index, Count: count}
			r := run(t, o, parts.open)
			require.NoError(t, r.Err())
			assert.Less(t, r.Blocks[0].Vectors, want.Blocks[0].Vectors)
			require.NoError(t, m.Add(o.Shard.String(), &r.Report))
		}
		got, err := m.Report()
		require.NoError(t, err)
		assert.NoError(t, got.Failed())
		assert.Equal(t, whole.sent, parts.sent)
		for i, bin := range want.Blocks[0].Coverage {
			// What a slot held before a reset depends on the stretch that came before.
			if !regexp.MustCompile(`closed|reset|never|unused`).MatchString(bin.Name) {
				assert.Equal(t, bin, got.Blocks[0].Coverage[i])
			}
		}
	}
}

func TestFailureInAShardHasItsPlaceInTheWholeSuite(t *testing.T) {
	wrong := tampering(func(v *vectors.Vector, r *harness.Response) error {
		if len(v.Name) > 5 && v.Name[len(v.Name)-5:] == "-2007" {
			r.Status++
		}
		return nil
	})
	r := run(t, Options{Blocks: []string{"checksum"}, Count: 3000, Width: DefaultWidth, Shard: report.Shard{Index: 2, Count: 2}}, wrong.open)
	require.Len(t, r.Blocks[0].Details, 1)
	assert.Equal(t, 2007, r.Blocks[0].Details[0].Index)
	assert.Contains(t, r.Blocks[0].Details[0].Reproduce, "--shard 2/2")
}

func TestLimitsKeepStatefulAnswersRight(t *testing.T) {
	suite := filepath.Join(t.TempDir(), "compress.jsonl")
	require.NoError(t, outfile.Write(suite, func(w io.Writer) error {
		return vectors.Write(w, vectors.Generate(block.Compress, block.DefaultParams(), 1, 3000), vectors.JSONLines)
	}))
	for says, limits := range map[string]vectors.Limits{
		"the operation packet or open; at most 60 octets": {Ops: []uint8{block.OpPacket, block.OpOpen}, MaxPacket: 60},
		"the status ok": {Statuses: []status.Status{status.OK}},
	} {
		o := Options{Vectors: []string{suite}, Core: coreWithin(block.Compress, limits)}
		r := run(t, o, modelled{block.Compress, map[string]int{}}.open)
		assert.NoError(t, r.Failed(), asText(t, r))
		assert.Greater(t, r.Blocks[0].Vectors, 1000)
		left := 3000 - r.Blocks[0].Vectors
		assert.Equal(t, []string{fmt.Sprintf("left out %d written or captured vectors, since the core takes only these: %s", left, says)}, r.Notes)
	}
}

func TestBinsInsideTheLimitsAreJudged(t *testing.T) {
	o := Options{Blocks: []string{"checksum"}, Count: vectors.DefaultCount, Core: coreWithin(block.Checksum, vectors.Limits{NoArgument: true, MinPacket: 20, MaxPacket: 20})}
	r := run(t, o, honest.open)
	assert.NoError(t, r.Failed())
	assert.GreaterOrEqual(t, r.Blocks[0].Vectors, vectors.DefaultCount)
	assert.NotRegexp(t, "empty packet", r.Blocks[0].Coverage)

	plan, err := NewPlan(o)
	require.NoError(t, err)
	plan.jobs[0].sources = plan.jobs[0].sources[:1]
	plan.jobs[0].sources[0].Suite = vectors.GenerateWithin(block.Checksum, block.DefaultParams(), o.Core.Limits, 0, 10)
	r, err = plan.Run(t.Context(), honest.open, t.Output())
	require.NoError(t, err)
	assert.ErrorContains(t, r.Failed(), "coverage bins not hit")
}

func TestUnhitBinFailsOnlyTheDefaultRun(t *testing.T) {
	o := Options{Blocks: []string{"sdnv-encode"}, Count: vectors.DefaultCount, Width: DefaultWidth}
	plan, err := NewPlan(o)
	require.NoError(t, err)
	plan.jobs[0].sources[1].Suite = vectors.Generate(block.SDNVEncode, block.DefaultParams(), 0, 10) // a generator that has lost its aim
	r, err := plan.Run(t.Context(), honest.open, t.Output())
	require.NoError(t, err)
	assert.ErrorContains(t, r.Failed(), "coverage bins not hit")

	o.Count = 10
	assert.NoError(t, run(t, o, honest.open).Failed())
}

func TestBinsThatSpanAResetSurviveAnyNumberOfShards(t *testing.T) {
	const shards = 64 // more than there are stretches
	for _, b := range []*block.Block{block.SNACK, block.Compress, block.Decompress} {
		plan, err := NewPlan(Options{Blocks: []string{b.Name}, Seed: 1, Count: vectors.DefaultCount, Width: DefaultWidth})
		require.NoError(t, err)
		sources := plan.jobs[0].sources
		for i, s := range sources {
			var all []vectors.Vector
			for v, err := range s.Vectors {
				require.NoError(t, err)
				all = append(all, v)
			}
			sources[i].Vectors = stream(all)
		}
		hits := map[string]int{}
		for index := 1; index <= shards; index++ {
			r := &tally{selection: selection{shard: report.Shard{Index: index, Count: shards}}, coverage: plan.jobs[0].coverage(), trace: plan.options.newTrace(b)}
			for _, s := range sources {
				require.NoError(t, r.check(t.Context(), honest, s, func() {}))
			}
			for _, bin := range r.bins(sources) {
				hits[bin.Name] += bin.Hits
			}
		}
		for name, n := range hits {
			assert.Positive(t, n, "%s: %s", b.Name, name)
		}
	}
}
