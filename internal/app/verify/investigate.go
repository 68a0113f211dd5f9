package verify

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/vectors"
)

// investigate shrinks a lead, saves the evidence, and returns what the failure needs. The
// failure stands whatever happens here.
func (r *tally) investigate(ctx context.Context, t *simulated, l *lead) ([]report.Cause, error) {
	o, f := r.options, r.detail(l)
	name := l.header.Block.Name
	if l != r.leads[0] {
		name += "-" + l.kind
	}
	stem := o.freeStem(name)
	s := &shrinker{trial: trial{target: t, header: l.header, name: filepath.Base(stem) + ".yaml", manner: l.manner}}
	s.header.Seed = 0
	if o.Failures != "" {
		s.shrink(ctx, l.history, o)
	}
	short := l.near()
	if s.best != nil {
		short = s.best.vectors
	}
	needed, err := s.needs(ctx, short, l.history, o)
	// A core that fails after any reset fails after the first too, so no run can be without one.
	if len(needed) == 0 && l.failures > 1 && l.atStarts == l.failures {
		needed = append(needed, o.subject(l.header.Block).Needs(harness.Resets))
	}
	switch {
	case err != nil || o.Failures == "":
		return needed, err
	case s.best == nil:
		f.Message += "\nnot shrunk: " + l.whyNot()
		return needed, nil
	}
	return needed, s.keep(ctx, t, stem, f)
}

// causes joins what a lead was found to need with what the run's own results show, the more
// telling first.
func (r *tally) causes(l *lead, needed []report.Cause) []report.Cause {
	hangs := slices.ContainsFunc(r.leads, func(l *lead) bool { return l.kind == harness.Hang })
	silent := hangs && r.Vectors <= r.Failures && r.OctetsOut == 0
	switch {
	case silent && l.kind == harness.Hang:
		return []report.Cause{r.options.subject(l.header.Block).Silent()}
	case silent:
		return nil // whatever else such a core does is chance
	case l.kind == mismatch:
		return slices.Concat(needed, r.census.Causes(len(needed) > 0))
	}
	return slices.Concat(r.ruleCauses(l), needed)
}

func (r *tally) ruleCauses(l *lead) []report.Cause {
	const firstFew = 8 // vectors
	switch {
	case l.kind == harness.WaitsForReady:
		return r.options.subject(l.header.Block).WaitsForReady()
	case l.kind == harness.RepeatedResponse && r.detail(l).Index <= firstFew:
		return r.options.subject(l.header.Block).RepeatsAtOnce()
	case l.kind == harness.Unsolicited && r.detail(l).Index <= 1:
		return r.options.subject(l.header.Block).AnswersAtOnce()
	}
	return nil
}

func (r *tally) addCauses(l *lead, causes ...report.Cause) {
	for _, c := range causes {
		c.Kind = l.kind
		r.Causes = append(r.Causes, c)
	}
}

// freeStem returns a path without its extension that no other shard writes, and at
// which neither the suite nor the waveform replaces another of this run's files.
func (o Options) freeStem(name string) string {
	if o.Shard.Count > 1 {
		name += fmt.Sprint("-shard-", o.Shard.Index)
	}
	taken := func(path string) bool { return outfile.Named("--failures", path).Among(o.Spared) }
	stem := filepath.Join(o.Failures, name)
	for taken(stem+".yaml") || taken(stem+".vcd") {
		stem += "-again"
	}
	return stem
}

func (l *lead) whyNot() string {
	if l.kind == mismatch && l.vectors[0].Reset && l.contradictsModel() {
		return "the suite expects something other than the model's answer"
	}
	return fmt.Sprintf("the last %d vectors did not fail again with other stalls; the command below repeats it exactly", len(l.vectors))
}

// contradictsModel reports whether the failing vector expects what the model does not give.
func (h *history) contradictsModel() bool {
	t := trial{header: h.header}
	all := t.answered(h.vectors, vectors.Limits{})
	if t.err != nil {
		return false
	}
	modelled := all[h.failing]
	return !Matches(&h.vectors[h.failing], &harness.Response{Status: modelled.Status, Data: modelled.Response})
}
