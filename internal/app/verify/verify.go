// Package verify runs suites of vectors on a target, compares its answers with
// the model's, and reports the result.
package verify

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"sync"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/verify/cause"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/base/progress"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// Target is the thing under test, set up as one block. *harness.Simulator is one, and
// gives the meaning of Run.
type Target interface {
	Run(context.Context, harness.Options, iter.Seq2[vectors.Vector, error], func(*vectors.Vector, *harness.Response)) (clocks uint64, err error)
}

// Opener returns the target for a block with those limits. It is called
// concurrently, and its time is not counted.
type Opener func(context.Context, *block.Block, block.Params) (Target, error)

// RTL returns the opener of Perigee's own blocks under Verilator.
func RTL(tools *verilate.Tools, width int) Opener {
	return func(ctx context.Context, b *block.Block, p block.Params) (Target, error) {
		d, err := verilate.BlockDesign(b, p, width)
		if err != nil {
			return nil, err
		}
		return simulate(ctx, tools, d)
	}
}

// Design returns the opener of one design, whatever the block.
func Design(tools *verilate.Tools, d verilate.Design) Opener {
	return func(ctx context.Context, _ *block.Block, _ block.Params) (Target, error) {
		return simulate(ctx, tools, d)
	}
}

// simulated is a target that can be built again, to show its signals.
type simulated struct {
	*harness.Simulator
	tools  *verilate.Tools
	design verilate.Design
}

func simulate(ctx context.Context, tools *verilate.Tools, d verilate.Design) (Target, error) {
	s, err := harness.Build(ctx, tools, d)
	if err != nil {
		return nil, err
	}
	return &simulated{s, tools, d}, nil
}

// Run checks the plan's blocks in parallel, with a progress bar on status. Its only
// error is ctx's; what stops one block is in that block's result.
func (p *Plan) Run(ctx context.Context, open Opener, status io.Writer) (*Report, error) {
	o := p.options
	r := &Report{Report: report.Report{Run: p.describe(), Shard: o.Shard}, errs: make([]error, len(p.jobs))}
	targets, tallies := make([]map[block.Params]Target, len(p.jobs)), make([]*tally, len(p.jobs))

	bar := progress.Start(status, "compiling blocks", int64(len(p.jobs)), false)
	p.eachJob(func(i int) {
		targets[i], r.errs[i] = p.jobs[i].open(ctx, open)
		bar.Add(1)
	})
	bar.Stop()

	total := p.total()
	bar = progress.Start(status, "checking vectors", total, false)
	p.eachJob(func(i int) {
		j, start := p.jobs[i], time.Now()
		t := &tally{
			Block: report.Block{Block: j.block.Name, Judged: o.judged(j)}, options: o,
			selection: selection{limits: o.limits(), shard: o.Shard},
			coverage:  j.coverage(), trace: o.newTrace(j.block), census: cause.NewCensus(o.subject(j.block)),
		}
		for _, s := range j.sources {
			if r.errs[i] != nil {
				break
			}
			count := func() {}
			if total < 0 || s.size > 0 {
				count = func() { bar.Add(1) }
			}
			r.errs[i] = t.check(ctx, targets[i][s.Params], s, count)
			if t.trace.strays > 0 {
				p.notes.add(strayNote(s.name, t.trace.strays))
				t.trace.strays = 0
			}
		}
		t.Seconds, t.Coverage = time.Since(start).Round(time.Microsecond).Seconds(), t.bins(j.sources)
		t.Requirements = t.trace.counts
		t.chooseLeads()
		tallies[i] = t
	})
	bar.Stop()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}

	p.investigate(ctx, targets, tallies, status)
	p.refuseEmpty(tallies, r.errs)
	for i, t := range tallies {
		_, outside := t.selection.counts()
		if r.errs[i] != nil {
			t.Error = r.errs[i].Error()
		} else if outside > 0 {
			p.notes.add(o.leftOut(outside))
		}
		r.Blocks = append(r.Blocks, t.Block)
	}
	r.Notes = p.notes.all()
	return r, ctx.Err()
}

// investigate looks into the failures of each simulated block.
func (p *Plan) investigate(ctx context.Context, targets []map[block.Params]Target, tallies []*tally, status io.Writer) {
	if !slices.ContainsFunc(tallies, func(t *tally) bool { return len(t.leads) > 0 }) {
		return
	}
	bar := progress.Start(status, "looking into failures", int64(len(p.jobs)), false)
	defer bar.Stop()
	p.eachJob(func(i int) {
		defer bar.Add(1)
		t := tallies[i]
		for _, l := range t.leads {
			var needed []report.Cause
			var err error
			target, isSimulated := targets[i][l.header.Params].(*simulated)
			if isSimulated {
				needed, err = t.investigate(ctx, target, l)
			}
			if err != nil {
				p.notes.add(fmt.Sprintf("while looking into a failure of %s: %v", t.Block.Block, err))
			}
			t.addCauses(l, t.causes(l, needed)...)
		}
	})
}

func (j job) coverage() map[block.Params]*vectors.Coverage {
	all := map[block.Params]*vectors.Coverage{}
	for _, s := range j.sources {
		switch {
		case all[s.Params] != nil:
		case j.allowed != nil:
			all[s.Params] = j.allowed.NewCoverage()
		default:
			all[s.Params] = vectors.NewCoverage(s.Block, s.Params)
		}
	}
	return all
}

func (j job) open(ctx context.Context, open Opener) (map[block.Params]Target, error) {
	targets := map[block.Params]Target{}
	for _, s := range j.sources {
		if targets[s.Params] != nil {
			continue
		}
		t, err := open(ctx, j.block, s.Params)
		if err != nil {
			return nil, err
		}
		targets[s.Params] = t
	}
	return targets, nil
}

// refuseEmpty keeps a run that checked nothing from passing. A capture need not
// have something for every block, unless the block was asked for. A shard need not
// have anything, if others do.
func (p *Plan) refuseEmpty(tallies []*tally, errs []error) {
	none := !slices.ContainsFunc(tallies, func(t *tally) bool {
		inside, _ := t.selection.counts()
		return inside > 0
	})
	for i, j := range p.jobs {
		t := tallies[i]
		inside, outside := t.selection.counts()
		switch {
		case inside > 0 || t.Failures > 0 || errs[i] != nil:
		case outside > 0:
			errs[i] = errors.New("nothing was checked: " + p.options.leftOut(outside))
		case j.required:
			errs[i] = errors.New("nothing was checked: the input has no vectors for " + j.block.Name)
		case none:
			errs[i] = errors.New("nothing was checked: the input has no vectors for any block")
		default:
			p.notes.add("the input has no vectors for " + j.block.Name)
		}
	}
}

func strayNote(suite string, n int) string {
	return fmt.Sprintf("in %d of its vectors, %s expects another answer than the model's; "+
		"to fill in the model's, use 'perigee vectors answer'", n, suite)
}

func (o Options) leftOut(n int) string {
	return fmt.Sprintf("left out %d written or captured vectors, since the core takes only these: %s", n, o.limitsInWords())
}

// eachJob calls f with each job's index, in parallel. It starts from the end, where
// the catalogue has its largest blocks.
func (p *Plan) eachJob(f func(int)) {
	var wg sync.WaitGroup
	slots := make(chan struct{}, p.workers)
	for i := len(p.jobs) - 1; i >= 0; i-- {
		slots <- struct{}{}
		wg.Go(func() {
			f(i)
			<-slots
		})
	}
	wg.Wait()
}
