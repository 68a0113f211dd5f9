package verify

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/vectors"
)

// The effort is counted in runs and clocks, so that a failure shrinks the same way on
// every machine. The time limit is for a core whose clocks are very slow.
const (
	shrinkRuns   = 1200
	shrinkClocks = 30_000_000
	shrinkTime   = 2 * time.Minute
	cuttingRuns  = 200 // of what is left, for making requests shorter

	// Taking a vector out moves every stall after it, so a suite that passes with one
	// seed may still fail with another.
	firstSeeds, laterSeeds = 32, 8

	hangShown = 48 // clocks after the last beat
)

// An example is a suite that fails, with the model's answers.
type example struct {
	vectors []vectors.Vector
	options Options // with the seed and the stalls that make it fail
	failure report.Failure
	failing int    // the place in vectors
	clock   uint64 // at which the failure shows
}

// A shrinker looks for the shortest suite that fails in the same way as a history.
type shrinker struct {
	target Target
	header vectors.Header
	name   string // of the suite to be written, which decides its stalls
	kind   string

	best   *example
	runs   int // left
	clocks int64
	err    error
}

// shrink leaves best nil if the history does not fail again.
func (s *shrinker) shrink(ctx context.Context, h *history, o Options) {
	ctx, cancel := context.WithTimeout(ctx, shrinkTime)
	defer cancel()
	s.runs, s.clocks = shrinkRuns, shrinkClocks

	// A failure without stalls is the easiest to read, and the quickest to shrink.
	calm := o
	calm.NoStalls = true
	alone := h.vectors[max(0, h.failing) : h.failing+1]
	failsAgain := s.try(ctx, alone, calm, 1) ||
		s.try(ctx, h.vectors, calm, 1) ||
		s.try(ctx, alone, o, firstSeeds) ||
		s.try(ctx, h.vectors, o, firstSeeds)
	if !failsAgain {
		return
	}
	s.accept(ctx, s.best.vectors[:s.best.failing+1])
	remove(s.going(ctx), func() int { return len(s.best.vectors) }, func(from, to int) bool {
		return s.accept(ctx, slices.Delete(slices.Clone(s.best.vectors), from, to))
	})
	s.runs = min(s.runs, cuttingRuns)
	for i := len(s.best.vectors) - 1; i >= 0; i-- {
		s.simplify(ctx, i)
	}
}

func (s *shrinker) going(ctx context.Context) func() bool {
	return func() bool { return s.runs > 0 && s.clocks > 0 && s.err == nil && ctx.Err() == nil }
}

// remove offers to take out ever smaller pieces, until no single element can go.
func remove(going func() bool, length func() int, without func(from, to int) bool) {
	for piece := (length() + 1) / 2; piece > 0 && going(); {
		removed := false
		for from := 0; from < length() && going(); {
			if without(from, min(from+piece, length())) {
				removed = true
			} else {
				from += piece
			}
		}
		if piece > 1 {
			piece = (piece + 1) / 2
		} else if !removed {
			return
		}
	}
}

// simplify takes the reset and octets from one vector. Its status must stay, or a
// packet that is mishandled would turn into one that is malformed.
func (s *shrinker) simplify(ctx context.Context, i int) {
	change := func(edit func(*vectors.Vector)) bool {
		all := slices.Clone(s.best.vectors)
		edit(&all[i])
		all = s.answered(all)
		if s.err != nil || all[i].Status != s.best.vectors[i].Status {
			s.clocks -= int64(len(all)) * 1000 // the model's time is effort too
			return false
		}
		return s.accept(ctx, all)
	}
	if s.best.vectors[i].Reset {
		change(func(v *vectors.Vector) { v.Reset = false })
	}
	remove(s.going(ctx), func() int { return len(s.best.vectors[i].Request.Data) }, func(from, to int) bool {
		return change(func(v *vectors.Vector) {
			const suffix = ", shortened"
			v.Name = strings.TrimSuffix(v.Name, suffix) + suffix
			v.Request.Data = slices.Delete(slices.Clone(v.Request.Data), from, to)
		})
	})
}

func (s *shrinker) accept(ctx context.Context, all []vectors.Vector) bool {
	return len(all) > 0 && s.try(ctx, all, s.best.options, laterSeeds)
}

// try makes the vectors the best example, if they fail with one of that many seeds.
func (s *shrinker) try(ctx context.Context, all []vectors.Vector, o Options, seeds int) bool {
	if o.NoStalls {
		seeds = 1
	}
	all = s.answered(all)
	for going := s.going(ctx); len(all) > 0 && seeds > 0 && going(); seeds-- {
		e := s.run(ctx, all, o)
		if e != nil && e.failure.Kind == s.kind {
			s.best = e
			return true
		}
		o.Seed++
	}
	return false
}

func (s *shrinker) answered(all []vectors.Vector) []vectors.Vector {
	model, err := s.header.Block.New(s.header.Params)
	if err != nil {
		s.err = err
		return nil
	}
	out := make([]vectors.Vector, len(all))
	for i, v := range all {
		v.Reset = v.Reset && i > 0
		out[i] = answer(model, v)
	}
	return out
}

// run returns the first failure of the vectors, or nil.
func (s *shrinker) run(ctx context.Context, all []vectors.Vector, o Options) (e *example) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	answers := 0
	clocks, err := s.target.Run(running, o.stalls(s.name), stream(all), func(v *vectors.Vector, got *harness.Response) {
		if e == nil && !Matches(v, got) {
			e = &example{all, o, describeMismatch(s.header.Block, v, got), answers, got.LastOut}
			s.clocks -= int64(got.LastOut)
			stop()
		}
		answers++
	})
	s.runs--
	if e != nil {
		return e // how far the run had got when it was stopped is a matter of chance
	}
	s.clocks -= int64(clocks)
	if v, ok := errors.AsType[*harness.Violation](err); ok {
		e = &example{all, o, describeViolation(v), answers, v.Clock}
		if v.After {
			e.failing--
		}
		if v.Rule == "hang" || v.Rule == "waits-for-ready" {
			e.clock = min(v.Clock, v.Moved+hangShown)
		}
	} else if running.Err() == nil {
		s.err = err
	}
	return e
}
