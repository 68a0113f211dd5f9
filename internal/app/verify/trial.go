package verify

import (
	"context"
	"errors"
	"slices"

	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/vectors"
)

// An example is a suite that fails, with the model's answers.
type example struct {
	vectors []vectors.Vector
	options Options // with the seed and the stalls that make it fail
	failing int     // the place in vectors
	*finding
}

// A trial runs a core again and again, to see what makes it fail as a lead did. The effort is
// counted in runs and clocks, so that it ends the same way on every machine.
type trial struct {
	target Target
	header vectors.Header
	name   string // of the suite to be written, which decides its stalls
	manner manner

	// anyOfFamily counts a slip and the violation that it ends in as one manner. Which of
	// them shows depends on whether the responses that follow it differ.
	anyOfFamily bool

	without harness.Stimulus // beside what the options leave out
	hurried bool             // a hang takes only a short patience
	runs    int              // left
	clocks  int64
	err     error
}

func (t *trial) going(ctx context.Context) bool {
	return t.runs > 0 && t.clocks > 0 && t.err == nil && ctx.Err() == nil
}

// same reports whether a failure is in the trial's manner. Under stalls, a wrong answer holds
// whatever happened to be in the core, so the shape that the lead had may have been chance.
func (t *trial) same(found manner, o Options) bool {
	sought := t.manner
	shaped := found.shape.Resembles(sought.shape) || !o.NoStalls && found.shape.Resembles(0)
	found.shape, sought.shape = 0, 0
	if t.anyOfFamily {
		found.kind, sought.kind = family(found.kind), family(sought.kind)
	}
	return found == sought && shaped
}

func family(kind string) string {
	switch kind {
	case lostResponse:
		return harness.Hang
	case harness.RepeatedResponse:
		return harness.Unsolicited
	}
	return kind
}

// answered returns vectors with the model's answers, or nil if any is outside the core's limits.
func (t *trial) answered(all []vectors.Vector, limits vectors.Limits) []vectors.Vector {
	model, err := t.header.Block.New(t.header.Params)
	if err != nil {
		t.err = err
		return nil
	}
	out := make([]vectors.Vector, len(all))
	for i, v := range all {
		v.Reset = v.Reset && i > 0
		out[i] = answer(model, v)
		if !limits.Allows(t.header.Block, out[i]) {
			return nil
		}
	}
	return out
}

// seek returns the vectors as an example, if they fail with one of that many seeds.
func (t *trial) seek(ctx context.Context, all []vectors.Vector, o Options, seeds int) *example {
	if o.NoStalls {
		seeds = 1
	}
	all = t.answered(all, o.limits())
	for ; len(all) > 0 && seeds > 0 && t.going(ctx); seeds-- {
		e := t.run(ctx, all, o)
		if e != nil {
			return e
		}
		o.Seed++
	}
	return nil
}

func (t *trial) stalls(o Options, all []vectors.Vector) harness.Options {
	stalls := o.stalls(t.name)
	stalls.Without |= t.without
	if !t.hurried {
		return stalls
	}
	stalls.Patience = harness.ShortPatience(t.header.Params.Contexts)
	if o.Core != nil {
		longest := slices.MaxFunc(all, func(a, b vectors.Vector) int { return size(a) - size(b) })
		stalls.Patience += o.Core.AdapterClocks(size(longest))
	}
	return stalls
}

// run returns the first failure in the trial's manner, or nil.
func (t *trial) run(ctx context.Context, all []vectors.Vector, o Options) (e *example) {
	t.findings(ctx, all, o, func(place int, f *finding) bool {
		if t.same(f.manner, o) {
			e = &example{all, o, place, f}
		}
		return e == nil
	})
	return e
}

// findings runs the vectors, and gives each failure and its place to a function, until that
// returns false.
func (t *trial) findings(ctx context.Context, all []vectors.Vector, o Options, more func(int, *finding) bool) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	var last *finding // that was wanted
	score, err := o.newScorer(t.header, func(v verdict) {
		if last == nil && v.finding != nil && !more(v.index-1, v.finding) {
			last = v.finding
			stop()
		}
	})
	if err != nil {
		t.err = err
		return
	}
	answers := 0
	clocks, err := t.target.Run(running, t.stalls(o, all), stream(all), func(v *vectors.Vector, got *harness.Response) {
		answers++
		score.answer(v, answers, got)
	})
	t.runs--
	if last != nil {
		t.clocks -= int64(last.clock) // how far the run had got when it was stopped is a matter of chance
		return
	}
	t.clocks -= int64(clocks)
	violation, broke := errors.AsType[*harness.Violation](err)
	switch {
	case broke && !violation.After:
		answers++
	case !broke && running.Err() == nil:
		t.err = err
	}
	score.end(violation, answers)
}
