package verify

import (
	"context"
	"fmt"
	"iter"
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/vectors"
)

// planted is one of the cores in testdata/checksums.sv.
type planted struct {
	*harness.Simulator
	design, fault uint8
}

func plant(t *testing.T, width int, design, fault string) planted {
	t.Helper()
	source, err := os.ReadFile("testdata/checksums.sv")
	require.NoError(t, err)
	tools, err := findTools()
	require.NoError(t, err)
	s, err := harness.Build(t.Context(), tools, verilate.Design{Top: "checksums", Width: width, Files: []verilate.File{{Path: "checksums.sv", Content: source}}})
	require.NoError(t, err)
	number := func(name string) uint8 {
		m := regexp.MustCompile(`localparam ` + name + ` = (\d+);`).FindSubmatch(source)
		require.NotNil(t, m, name)
		n, err := strconv.ParseUint(string(m[1]), 10, 8)
		require.NoError(t, err)
		return uint8(n)
	}
	return planted{s, number(design), number(fault)}
}

func (p planted) Run(ctx context.Context, o harness.Options, all iter.Seq2[vectors.Vector, error], answer func(*vectors.Vector, *harness.Response)) (uint64, error) {
	return p.Simulator.Run(ctx, o, func(yield func(vectors.Vector, error) bool) {
		for v, err := range all {
			v.Request.Op, v.Request.Flags = p.design, p.fault
			if !yield(v, err) {
				return
			}
		}
	}, answer)
}

var defaultChecksumRun = Options{Blocks: []string{"checksum"}, Seed: 1, Count: vectors.DefaultCount, Width: DefaultWidth}

// firstFailure makes the default run, as far as its first failure.
func firstFailure(t *testing.T, target Target) *tally {
	t.Helper()
	plan, err := NewPlan(defaultChecksumRun)
	require.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	r := &tally{options: defaultChecksumRun}
	for _, s := range plan.jobs[0].sources {
		err := r.check(ctx, target, s, func() {
			if len(r.leads) > 0 && len(r.leads[0].vectors) > r.leads[0].failing+historyAfter {
				stop()
			}
		})
		if len(r.leads) > 0 {
			break
		}
		require.NoError(t, err)
	}
	return r
}

func TestDefaultRunCatchesEachChecksumFault(t *testing.T) {
	anywhere := []string{"INITIAL_CARRY_LOST", "SOME_FORMS_OF_ZERO", "FEFF_AS_FFFF", "ZERO_AS_FFFF", "FFFF_AS_ZERO", "ODD_OCTET_UNMASKED", "QUEUE_OVERRUN"}
	for design, own := range map[string][]string{
		"WIDE":       {"ONE_FOLD", "TOTAL_OF_31_BITS"},
		"PER_BEAT":   {"ONE_FOLD_OF_BEAT", "LAST_CARRY_LOST"},
		"LANES":      {"ONE_FOLD", "LAST_CARRY_LOST"},
		"LONG_WORDS": {"ONE_FOLD", "HALVES_CARRY_LOST", "LAST_CARRY_LOST"},
	} {
		for _, width := range []int{64, 256} {
			t.Run(fmt.Sprint(design, "/", width), func(t *testing.T) {
				t.Parallel()
				good := firstFailure(t, plant(t, width, design, "NONE"))
				require.Empty(t, good.Details)
				assert.Greater(t, good.Vectors, vectors.DefaultCount)
				for _, fault := range append(own, anywhere...) {
					r := firstFailure(t, plant(t, width, design, fault))
					require.NotEmpty(t, r.Details, fault)
					if fault == "TOTAL_OF_31_BITS" {
						assert.Len(t, r.leads[0].alone()[0].Request.Data, ip.MaxPacket)
					}
				}
			})
		}
	}
}

// shrunk shrinks a tally's first failure.
func shrunk(t *testing.T, target Target, r *tally) *shrinker {
	t.Helper()
	l := r.leads[0]
	s := &shrinker{trial: trial{target: target, header: l.header, name: "shrunk.yaml", manner: l.manner}}
	s.shrink(t.Context(), l.history, r.options)
	require.NoError(t, s.err)
	require.NotNil(t, s.best)
	return s
}

func TestFailuresShrinkToTheShortestSuite(t *testing.T) {
	for _, c := range []struct {
		fault, kind     string
		vectors, octets int
		stalls          bool
	}{
		{"ODD_OCTET_UNMASKED", mismatch, 1, 1, false},
		{"HANG", "hang", 2, 1, false},
		{"VALID_DROPPED", "valid-dropped", 3, 0, true},
		{"QUEUE_OVERRUN", "unstable", 9, 0, true},
	} {
		t.Run(c.fault, func(t *testing.T) {
			t.Parallel()
			target := plant(t, DefaultWidth, "WIDE", c.fault)
			r := firstFailure(t, target)
			require.Equal(t, c.kind, r.Details[0].Kind)
			s := shrunk(t, target, r)
			assert.Equal(t, c.stalls, !s.best.options.NoStalls)
			// Junk before a reset repeats requests, and may stand in for some.
			assert.LessOrEqual(t, len(s.best.vectors), c.vectors)
			if !c.stalls {
				assert.Len(t, s.best.vectors[c.vectors-1].Request.Data, c.octets)
			}

			replay := &tally{options: s.best.options}
			require.NoError(t, replay.check(t.Context(), target, source{Suite: vectors.Suite{Header: s.header, Vectors: stream(s.best.vectors)}, name: s.name}, func() {}))
			require.NotEmpty(t, replay.Details)
			assert.Equal(t, s.best.describe().Message, replay.Details[0].Message)
		})
	}
}

func TestShrinkingKeepsTheStateThatAFailureNeeds(t *testing.T) {
	wrong := tampering(func(v *vectors.Vector, r *harness.Response) error {
		if v.Request.Op == block.OpReport && len(r.Data) > 4 { // it has an option, so there is a hole
			r.Data[0]++
		}
		return nil
	})
	o := Options{Seed: 1}
	r := &tally{options: o}
	require.NoError(t, r.check(t.Context(), wrong, source{Suite: vectors.Generate(block.SNACK, block.DefaultParams(), 1, 1000)}, func() {}))
	s := shrunk(t, wrong, r)
	var ops []uint8
	for _, v := range s.best.vectors {
		ops = append(ops, v.Request.Op)
	}
	assert.Equal(t, []uint8{block.OpOpen, block.OpSegment, block.OpReport}, ops)
}
