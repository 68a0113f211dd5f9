package verify

import (
	"cmp"
	"context"
	"errors"
	"hash/fnv"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/cause"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/vectors"
)

// maxDetails is how many of a block's failures are described, beside the first of each
// kind. One fault often fails thousands of vectors.
const maxDetails = 3

// A tally is the result for one block, as its suites are run.
type tally struct {
	report.Block
	options   Options
	selection selection
	coverage  map[block.Params]*vectors.Coverage // or nil, not to count it
	trace     *trace                             // or nil, in the same way
	suites    int
	leads     []*lead

	census *cause.Census // of the vectors that passed or mismatched; nil not to take one
}

// A lead is the first failure of its kind, with what it takes to look into it.
type lead struct {
	manner
	*history
	failures, atStarts int // of its kind: all, and those in the first vector after a reset
}

// stalls returns the stimulus around a suite's requests. It depends only on the seed
// and the suite's name, so the suite runs the same whatever runs beside it.
func (o Options) stalls(suite string) harness.Options {
	h := fnv.New64a()
	h.Write([]byte(suite))
	stalls := harness.Options{Seed: o.Seed ^ h.Sum64(), NoStalls: o.NoStalls, MaxPacket: o.limits().MaxPacket}
	if o.Core != nil {
		stalls.Without = o.Core.Without()
		stalls.Patience = harness.DefaultPatience + o.Core.AdapterClocks(cmp.Or(stalls.MaxPacket, ip.MaxPacket))
	}
	return stalls
}

// check adds one source to the tally, and calls count for each vector.
func (r *tally) check(ctx context.Context, t Target, s source, count func()) error {
	coverage := r.coverage[s.Params]
	recent := &history{header: s.Header}
	earlier := len(r.leads) // those of other suites
	score, err := r.options.newScorer(s.Header, func(v verdict) {
		if v.vector != nil {
			recent.add(*v.vector)
			for _, l := range r.leads[earlier:] {
				l.add(*v.vector)
			}
		}
		r.countTraits(v)
		r.cover(v, coverage)
		if v.finding != nil {
			r.fail(v, s, recent)
		}
	})
	if err != nil {
		return err
	}
	index := 0
	clocks, err := t.Run(ctx, r.options.stalls(s.name), r.selection.of(s.Suite, r.suites), func(v *vectors.Vector, got *harness.Response) {
		index = r.selection.next()
		count()
		r.Vectors++
		r.OctetsIn += uint64(len(v.Request.Data))
		r.OctetsOut += uint64(len(got.Data))
		score.answer(v, index, got)
	})
	violation, broke := errors.AsType[*harness.Violation](err)
	if broke {
		err = nil
	}
	if broke && !violation.After {
		index = r.selection.next()
		r.Vectors++
	}
	score.end(violation, index)
	r.suites++
	r.Clocks += clocks
	return err
}

// cover counts the bins and the requirements of a vector whose answer has been judged.
func (r *tally) cover(v verdict, coverage *vectors.Coverage) {
	switch {
	case coverage == nil || !v.scored:
	case v.finding != nil && v.finding.kind != mismatch:
		r.CutShort = true
		r.trace.addBreach()
	default:
		coverage.Add(*v.vector)
		r.trace.addAnswer(coverage, v)
	}
}

func (r *tally) countTraits(v verdict) {
	switch {
	case r.census == nil || v.vector == nil || !v.scored:
	case v.finding == nil:
		r.census.AddPass(v.vector)
	case v.finding.kind == mismatch:
		r.census.AddMismatch(v.vector, v.finding.got, v.finding.shape)
	}
}

// fail counts a failure, and describes it unless enough like it have been.
func (r *tally) fail(v verdict, s source, recent *history) {
	r.Failures++
	kind := v.finding.kind
	place := slices.IndexFunc(r.leads, func(l *lead) bool { return l.kind == kind })
	known := place >= 0
	if !known {
		place = len(r.leads)
		r.leads = append(r.leads, &lead{manner: v.finding.manner, history: recent.marked()})
	}
	r.leads[place].failures++
	if v.vector != nil && v.vector.Reset {
		r.leads[place].atStarts++
	}
	if known && (isSlip(kind) || len(r.Details) >= maxDetails) {
		return
	}
	f := v.finding.describe()
	f.Suite = s.name
	f.Index = v.index
	f.Reproduce = s.command
	r.Details = append(r.Details, f)
}

// chooseLeads keeps the first few. A slip with nothing different after it shows only as the
// violation that it ends in, so where a slip has been recognised, those are not described.
func (r *tally) chooseLeads() {
	const maxLeads = 3
	endsSlip := func(kind string) bool {
		return slices.ContainsFunc(r.leads, func(l *lead) bool { return isSlip(l.kind) && family(l.kind) == kind })
	}
	r.Details = slices.DeleteFunc(r.Details, func(f report.Failure) bool { return endsSlip(f.Kind) })
	kept := slices.DeleteFunc(slices.Clone(r.leads), func(l *lead) bool { return endsSlip(l.kind) })
	r.leads = kept[:min(len(kept), maxLeads)]
}

// detail returns the description of a lead.
func (r *tally) detail(l *lead) *report.Failure {
	return &r.Details[slices.IndexFunc(r.Details, func(f report.Failure) bool { return f.Kind == l.kind })]
}

// bins adds up the coverage. Suites with different limits have different bins, so
// they are joined by name, in the order of the sources.
func (r *tally) bins(sources []source) (all []report.Bin) {
	var seen []block.Params
	places := map[report.Bin]int{}
	for _, s := range sources {
		if slices.Contains(seen, s.Params) || r.coverage[s.Params] == nil {
			continue
		}
		seen = append(seen, s.Params)
		for _, bin := range r.coverage[s.Params].Bins() {
			name := report.Bin{Name: bin.Name, Clause: bin.Clause, Requirement: bin.Requirement}
			if at, ok := places[name]; ok && len(seen) > 1 {
				all[at].Hits += bin.Hits
			} else {
				places[name] = len(all)
				all = append(all, report.Bin(bin))
			}
		}
	}
	return all
}
