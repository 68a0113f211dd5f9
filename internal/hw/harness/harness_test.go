package harness

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

const never = math.MaxInt

func TestGoodCorePassesAtEveryKindOfWidth(t *testing.T) {
	// Verilator holds a port in 8, 16, 32 or 64 bits, or in an array of words.
	for _, width := range []int{8, 24, 64, 72, 512} {
		t.Run(fmt.Sprint(width), func(t *testing.T) {
			t.Parallel()
			out := score(t.Context(), echo(t, width), Options{Seed: 1}, echoes(t, "NONE", 3000, 200, 50))
			require.NoError(t, out.err)
			assert.Equal(t, 3000, out.right)
		})
	}
}

func TestWhatTheContractAllowsIsNoFailure(t *testing.T) {
	s := echo(t, 64)
	for _, c := range []struct {
		fault              string
		octets, resetEvery int
	}{
		{"NONE", 70000, 100}, {"WIRES", 40, 20}, {"CHANGES_GARBAGE", 40, 20}, {"SLOW_START", 40, 400}, {"CHATTERS", 40, 20},
	} {
		out := score(t.Context(), s, Options{Seed: 2}, echoes(t, c.fault, 500, c.octets, c.resetEvery))
		assert.NoError(t, out.err, c.fault)
		assert.Equal(t, 500, out.right, c.fault)
	}
}

func TestResponseMayEndBeforeItsRequest(t *testing.T) {
	early := 0
	_, err := echo(t, 64).Run(t.Context(), Options{Seed: 3}, echoes(t, "ANSWERS_EARLY", 500, 200, 20), func(v *vectors.Vector, r *Response) {
		assert.Equal(t, v.Status, r.Status)
		assert.Equal(t, v.Request.Data[:min(8, len(v.Request.Data))], append([]byte{}, r.Data...))
		if r.LastOut < r.LastIn {
			early++
		}
	})
	require.NoError(t, err)
	assert.Positive(t, early)
}

func TestEachBrokenRuleIsNamed(t *testing.T) {
	s := echo(t, 64)
	for _, c := range []struct{ fault, rule, says string }{
		{"DROPS_VALID", "valid-dropped", "m_axis_tvalid fell"},
		{"CHANGES_DATA", "unstable", "m_axis_tdata changed"},
		{"CHANGES_KEEP", "unstable", "m_axis_tkeep changed"},
		{"CHANGES_LAST", "unstable", "m_axis_tlast changed"},
		{"CHANGES_STATUS", "unstable", "m_axis_tuser changed"},
		{"PARTIAL_BEAT", "keep", "0x7f; only a last beat may be partial"},
		{"HOLE_IN_KEEP", "keep", "0xfe; the kept lanes must be the lowest"},
		{"EMPTY_LAST_BEAT", "keep", "only an empty packet"},
		{"LATE_EXTRA", "unsolicited", "no request is waiting"},
		{"ENDLESS", "endless", "without m_axis_tlast"},
		{"NEVER_READY", "hang", "s_axis_tready stays low"},
		{"NEVER_ANSWERS", "hang", "no response comes"},
		{"STOPS_HALFWAY", "hang", "stops before its last beat"},
		{"WAITS_FOR_READY", "waits-for-ready", "must not wait"},
		{"ASSERTS", "assertion", "the planted assertion"},
		{"FINISHES", "stopped", "$finish"},
		{"LOOPS", "hang", "a loop in the RTL"},
	} {
		t.Run(c.fault, func(t *testing.T) {
			t.Parallel()
			out := score(t.Context(), s, Options{Seed: 4}, echoes(t, c.fault, 20000, 40, never))
			var v *Violation
			require.ErrorAs(t, out.err, &v)
			assert.Equal(t, c.rule, v.Rule)
			assert.ErrorContains(t, v, c.says)
			assert.Equal(t, out.clocks, v.Clock)

			blamed := out.right + out.wrong
			assert.Equal(t, c.fault == "LATE_EXTRA", v.After)
			if !v.After {
				blamed++
			}
			assert.Equal(t, fmt.Sprint("echo ", blamed), v.Vector)
		})
	}
}

func TestStimulusExposesEachHiddenFault(t *testing.T) {
	s := echo(t, 64)
	for _, c := range []struct {
		fault       string
		resetEvery  int
		needsStalls bool // so it is the stalls and junk that find it
	}{
		{"READS_UNKEPT_LANES", never, false}, {"READS_LATER_USER", never, false},
		{"UNSET_REGISTER", 500, false}, {"UNSET_RAM", never, false},
		{"READS_IDLE_LAST", never, true}, {"IGNORES_GAPS", never, true}, {"OVERFLOWS", never, true},
		{"RESET_KEEPS_PACKET", 500, true}, {"RESET_KEEPS_QUEUE", 500, true}, {"NEEDS_LONG_RESET", 500, true},
	} {
		t.Run(c.fault, func(t *testing.T) {
			suite := echoes(t, c.fault, 30000, 40, c.resetEvery)
			for seed := range uint64(5) {
				out := score(t.Context(), s, Options{Seed: seed}, suite)
				assert.True(t, out.wrong > 0 || errors.As(out.err, new(*Violation)), "seed %d: %+v", seed, out)
			}
			if c.needsStalls {
				out := score(t.Context(), s, Options{NoStalls: true}, suite)
				assert.NoError(t, out.err)
				assert.Zero(t, out.wrong)
			}
		})
	}
}

func TestNoStallsGivesExactClocks(t *testing.T) {
	var next uint64
	_, err := echo(t, 64).Run(t.Context(), Options{NoStalls: true}, echoes(t, "NONE", 2000, 100, never), func(v *vectors.Vector, r *Response) {
		if next == 0 {
			next = r.FirstIn
		}
		last := next + uint64(max(0, len(v.Request.Data)-1)/8)
		assert.Equal(t, []uint64{next, last, next + 1, last + 1}, []uint64{r.FirstIn, r.LastIn, r.FirstOut, r.LastOut}, v.Name)
		next = last + 1
	})
	require.NoError(t, err)
	assert.Greater(t, next, uint64(2000))
}

func TestSeedFixesEveryClock(t *testing.T) {
	s := echo(t, 64)
	stamps := func(seed uint64) (all []uint64) {
		clocks, err := s.Run(t.Context(), Options{Seed: seed}, echoes(t, "UNSET_RAM", 5000, 100, 100), func(_ *vectors.Vector, r *Response) {
			all = append(all, r.FirstIn, r.LastOut, uint64(r.Status))
		})
		require.NoError(t, err)
		return append(all, clocks)
	}
	first := stamps(5)
	assert.Equal(t, first, stamps(5))
	assert.NotEqual(t, first, stamps(6))
}

func TestErrorInTheVectorsFollowsTheAnswersBeforeIt(t *testing.T) {
	bad := errors.New("line 101 is bad")
	out := score(t.Context(), echo(t, 64), Options{}, func(yield func(vectors.Vector, error) bool) {
		echoes(t, "NONE", 100, 40, never)(yield)
		yield(vectors.Vector{}, bad)
	})
	assert.ErrorIs(t, out.err, bad)
	assert.Equal(t, 100, out.right)
}

func TestEndlessSuiteIsStreamedUntilCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	made := make(chan int, 1)
	var endless iter.Seq2[vectors.Vector, error] = func(yield func(vectors.Vector, error) bool) {
		n := 0
		for yield(vectors.Vector{Request: block.Request{Data: make([]byte, 64)}}, nil) {
			n++
		}
		made <- n
	}
	answered := 0
	_, err := echo(t, 64).Run(ctx, Options{}, endless, func(*vectors.Vector, *Response) {
		answered++
		if answered == 200000 {
			cancel()
		}
	})
	assert.ErrorIs(t, err, context.Canceled)
	assert.Less(t, <-made-answered, 50000, "the vectors ran far ahead of the answers")
}

func TestCrashOfTheSimulatorIsAnErrorAndNoPass(t *testing.T) {
	for _, script := range []string{"echo out of memory >&2; exit 9", "echo out of memory >&2"} {
		path := filepath.Join(t.TempDir(), "simulator")
		require.NoError(t, os.WriteFile(path, []byte("#!/bin/sh\n"+script), 0o777))
		out := score(t.Context(), &Simulator{path: path}, Options{}, echoes(t, "NONE", never, 40, never))
		assert.ErrorContains(t, out.err, "ended early")
		assert.ErrorContains(t, out.err, "out of memory")
	}
}
