package verify

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/vectors"
)

// The time limit is for a core whose clocks are very slow.
const (
	shrinkRuns   = 2000
	shrinkClocks = 30_000_000
	shrinkTime   = 2 * time.Minute
	cuttingRuns  = 200 // of those, for making requests shorter
	cleaningRuns = 8   // and for finding the vectors that show another fault

	// Taking a vector out moves every stall after it, so a suite that passes with one
	// seed may still fail with another.
	firstSeeds, laterSeeds = 32, 8
)

// A shrinker looks for the shortest suite that fails in the same way as a history, inside
// the core's limits.
type shrinker struct {
	trial
	best *example
}

// shrink leaves best nil if the history does not fail again.
func (s *shrinker) shrink(ctx context.Context, h *history, o Options) {
	defer s.confirm(ctx)
	ctx, cancel := context.WithTimeout(ctx, shrinkTime)
	defer cancel()
	s.runs, s.clocks, s.hurried = shrinkRuns, shrinkClocks, true

	if !s.failAgain(ctx, h, o) {
		return
	}
	s.runs -= cuttingRuns
	s.offer(ctx, s.best.vectors[:s.best.failing+1])
	for _, seeds := range []int{laterSeeds, firstSeeds} { // a short suite is quick, and meets fewer stalls
		s.remove(ctx, func() int { return len(s.best.vectors) }, func(from, to int) bool {
			return s.try(ctx, slices.Delete(slices.Clone(s.best.vectors), from, to), s.best.options, seeds)
		})
	}
	s.runs = cuttingRuns
	for i := len(s.best.vectors) - 1; i >= 0; i-- {
		s.simplify(ctx, i)
	}
}

// failAgain finds a first example. One without stalls is the easiest to read, and the quickest to shrink.
func (s *shrinker) failAgain(ctx context.Context, h *history, o Options) bool {
	calm := o
	calm.NoStalls = true
	if s.try(ctx, h.alone(), calm, 1) {
		return true
	}
	clean := s.withoutOtherFaults(ctx, h.vectors, calm)
	hasOthers := len(clean) < len(h.vectors)
	return hasOthers && s.try(ctx, clean, calm, 1) ||
		s.try(ctx, h.vectors, calm, 1) ||
		hasOthers && s.try(ctx, clean, o, firstSeeds) ||
		s.try(ctx, h.alone(), o, firstSeeds) ||
		s.try(ctx, h.near(), o, shortSeeds) ||
		s.try(ctx, h.vectors, o, firstSeeds)
}

// withoutOtherFaults leaves out the vectors that a core gets wrong in another way. A suite that
// kept one would still fail once the fault that it is for had been mended.
func (s *shrinker) withoutOtherFaults(ctx context.Context, all []vectors.Vector, calm Options) []vectors.Vector {
	all = s.answered(all, calm.limits())
	if s.header.Block.HasContexts {
		return all
	}
	// A broken rule ends a run, so with some vectors gone, the next may get further.
	for round := 0; round < cleaningRuns && len(all) > 0 && s.going(ctx); round++ {
		wrong := map[int]bool{}
		s.findings(ctx, all, calm, func(place int, f *finding) bool {
			if f.kind == mismatch && !s.same(f.manner, calm) {
				wrong[place] = true
			}
			return true
		})
		if len(wrong) == 0 {
			break
		}
		all = withoutPlaces(all, wrong)
	}
	return all
}

// withoutPlaces leaves out some vectors, and passes their resets on to those that follow.
func withoutPlaces(all []vectors.Vector, unwanted map[int]bool) (left []vectors.Vector) {
	resetDue := false
	for place, v := range all {
		resetDue = resetDue || v.Reset
		if !unwanted[place] {
			v.Reset, resetDue = resetDue, false
			left = append(left, v)
		}
	}
	return left
}

// confirm runs the best example as its replay will, and drops it unless it fails then too.
func (s *shrinker) confirm(ctx context.Context) {
	s.hurried = false
	if s.best != nil && s.err == nil {
		s.best = s.run(ctx, s.best.vectors, s.best.options)
	}
}

// remove offers to take out ever smaller pieces, until no single element can go.
func (s *shrinker) remove(ctx context.Context, length func() int, without func(from, to int) bool) {
	for piece := (length() + 1) / 2; piece > 0 && s.going(ctx); {
		removed := false
		for from := 0; from < length() && s.going(ctx); {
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

// simplify takes the reset and octets from one vector.
func (s *shrinker) simplify(ctx context.Context, i int) {
	if s.best.vectors[i].Reset {
		all := slices.Clone(s.best.vectors)
		all[i].Reset = false
		s.offer(ctx, all)
	}
	// A request goes in whole beats to a core that takes no others.
	step := max(1, s.best.options.limits().Step)
	wasWrong := s.wrongAlone(ctx, s.best.vectors[i])
	s.remove(ctx, func() int { return len(s.best.vectors[i].Request.Data) / step }, func(from, to int) bool {
		const suffix = ", shortened"
		all := slices.Clone(s.best.vectors)
		all[i].Name = strings.TrimSuffix(all[i].Name, suffix) + suffix
		all[i].Request.Data = slices.Delete(slices.Clone(all[i].Request.Data), from*step, to*step)
		if !s.keepsNature(all, i) {
			s.clocks -= int64(len(all)) * 1000 // the model's time is effort too
			return false
		}
		e := s.seek(ctx, all, s.best.options, laterSeeds)
		if e == nil || !wasWrong && s.wrongAlone(ctx, e.vectors[i]) {
			return false
		}
		s.best = e
		return true
	})
}

// keepsNature reports whether a shortened request is still of its kind. If its status changed,
// a packet that is mishandled would turn into one that is malformed. And many cores that do not
// say so cannot take a packet with no data, so one would fail for a reason of its own.
func (s *shrinker) keepsNature(all []vectors.Vector, i int) bool {
	o := s.best.options
	all = s.answered(all, o.limits())
	return all != nil && all[i].Status == s.best.vectors[i].Status && len(all[i].Request.Data) > o.coreMap().BareLength()
}

// wrongAlone reports whether a core fails a vector with nothing around it. A request that was
// right alone must stay so, or the suite would show another fault than the one that it began with.
func (s *shrinker) wrongAlone(ctx context.Context, v vectors.Vector) bool {
	calm := s.best.options
	calm.NoStalls = true
	alone := s.answered([]vectors.Vector{v}, calm.limits())
	if alone == nil || alone[0].Status != v.Status {
		return false // it needs the state that those before it leave
	}
	failed := false
	s.findings(ctx, alone, calm, func(int, *finding) bool {
		failed = true
		return false
	})
	return failed
}

// offer makes the vectors the best example, if they fail as the best one does.
func (s *shrinker) offer(ctx context.Context, all []vectors.Vector) {
	s.try(ctx, all, s.best.options, laterSeeds)
}

// try makes the vectors the best example, if they fail with one of that many seeds.
func (s *shrinker) try(ctx context.Context, all []vectors.Vector, o Options, seeds int) bool {
	e := s.seek(ctx, all, o, seeds)
	if e != nil {
		s.best = e
	}
	return e != nil
}
