package verify

import (
	"context"
	"errors"
	"hash/fnv"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/explain"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	mismatch = "mismatch"
	// maxDetails is how many of a block's failures are described. One fault often
	// fails thousands of vectors.
	maxDetails = 3
)

// A tally is the result for one block, as its suites are run.
type tally struct {
	report.Block
	options   Options
	selection selection
	coverage  map[block.Params]*vectors.Coverage // or nil, not to count it
	suites    int
	first     *history // around the first failure
}

// stalls returns the stimulus around a suite's requests. It depends only on the seed
// and the suite's name, so the suite runs the same whatever runs beside it.
func (o Options) stalls(suite string) harness.Options {
	h := fnv.New64a()
	h.Write([]byte(suite))
	return harness.Options{Seed: o.Seed ^ h.Sum64(), NoStalls: o.NoStalls, MaxPacket: o.claims().MaxPacket}
}

// check adds one source to the tally, and calls count for each vector.
func (r *tally) check(ctx context.Context, t Target, s source, count func()) error {
	if r.coverage != nil && r.coverage[s.Params] == nil {
		r.coverage[s.Params] = vectors.NewCoverage(s.Block, s.Params)
	}
	coverage := r.coverage[s.Params]
	recent := &history{header: s.Header}
	index := 0
	fail := func(describe func() report.Failure) {
		r.Failures++
		if len(r.Details) < maxDetails {
			f := describe()
			f.Suite = s.name
			f.Index = index
			f.Reproduce = s.command
			r.Details = append(r.Details, f)
		}
		if r.first == nil {
			r.first = recent
			recent.mark()
		}
	}
	clocks, err := t.Run(ctx, r.options.stalls(s.name), r.selection.of(s.Suite, r.suites), func(v *vectors.Vector, got *harness.Response) {
		index = r.selection.next()
		count()
		r.Vectors++
		r.OctetsIn += uint64(len(v.Request.Data))
		r.OctetsOut += uint64(len(got.Data))
		recent.add(*v)
		if coverage != nil {
			coverage.Add(*v)
		}
		if !Matches(v, got) {
			fail(func() report.Failure { return describeMismatch(s.Block, v, got) })
		}
	})
	if v, ok := errors.AsType[*harness.Violation](err); ok {
		later := v.Unanswered
		if !v.After {
			index = r.selection.next()
			r.Vectors++
			if len(later) > 0 {
				recent.add(later[0])
				later = later[1:]
			}
		}
		fail(func() report.Failure { return describeViolation(v) })
		for _, v := range later {
			recent.add(v)
		}
		err = nil
	}
	r.suites++
	r.Clocks += clocks
	return err
}

func describeMismatch(b *block.Block, want *vectors.Vector, got *harness.Response) report.Failure {
	return report.Failure{
		Vector: want.Name, Kind: mismatch, Message: difference(want, got),
		Fields: explain.Differences(b, want, got.Status, got.Data),
	}
}

func describeViolation(v *harness.Violation) report.Failure {
	return report.Failure{Vector: v.Vector, After: v.After, Kind: v.Rule, Message: v.Error()}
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
			name := report.Bin{Name: bin.Name, Clause: bin.Clause}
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
