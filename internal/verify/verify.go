// Package verify runs suites of vectors on a target, compares its answers with
// the model's, and reports the result.
package verify

import (
	"context"
	"errors"
	"hash/fnv"
	"io"
	"iter"
	"slices"
	"sync"
	"time"

	"github.com/perigee-hdl/perigee/internal/progress"
	"github.com/perigee-hdl/perigee/internal/sim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// Target is the thing under test, set up as one block. *sim.Simulator is one, and
// gives the meaning of Run.
type Target interface {
	Run(context.Context, sim.Options, iter.Seq2[vectors.Vector, error], func(*vectors.Vector, *sim.Response)) (clocks uint64, err error)
}

// Opener returns the target for a block with those limits. It is called
// concurrently, and its time is not counted.
type Opener func(context.Context, *block.Block, block.Params) (Target, error)

// RTL returns the opener of Perigee's own blocks under Verilator.
func RTL(tools *sim.Tools, width int) Opener {
	return func(ctx context.Context, b *block.Block, p block.Params) (Target, error) {
		d, err := sim.BlockDesign(b, p, width)
		if err != nil {
			return nil, err
		}
		return tools.Build(ctx, d)
	}
}

// Run checks the plan's blocks in parallel, with a progress bar on status. Its only
// error is ctx's; what stops one block is in that block's result.
func (p *Plan) Run(ctx context.Context, open Opener, status io.Writer) (*Report, error) {
	report := &Report{Blocks: make([]Result, len(p.jobs))}
	targets := make([]map[block.Params]Target, len(p.jobs))

	bar := progress.Start(status, "compiling blocks", int64(len(p.jobs)), false)
	p.eachJob(func(i int) {
		report.Blocks[i].Block = p.jobs[i].block.Name
		targets[i], report.Blocks[i].err = p.jobs[i].open(ctx, open)
		bar.Add(1)
	})
	bar.Stop()

	total := p.total()
	bar = progress.Start(status, "checking vectors", total, false)
	p.eachJob(func(i int) {
		result, start := &report.Blocks[i], time.Now()
		for _, s := range p.jobs[i].sources {
			if result.err != nil {
				break
			}
			count := func() {}
			if total < 0 || s.size > 0 {
				count = func() { bar.Add(1) }
			}
			result.err = result.check(ctx, targets[i][s.Params], s, p.options.Seed, count)
		}
		result.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
	})
	bar.Stop()

	p.refuseEmpty(report)
	report.Notes = p.notes.all()
	return report, ctx.Err()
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

// check adds one source to the result. Its stalls depend only on the seed and its
// name, so it runs the same whatever runs beside it.
func (r *Result) check(ctx context.Context, t Target, s source, seed uint64, count func()) error {
	h := fnv.New64a()
	h.Write([]byte(s.name))
	index := 0
	clocks, err := t.Run(ctx, sim.Options{Seed: seed ^ h.Sum64()}, s.Vectors, func(v *vectors.Vector, got *sim.Response) {
		index++
		count()
		if !matches(v, got) {
			r.fail(s, func() Failure {
				return Failure{Index: index, Vector: v.Name, Kind: "mismatch", Message: difference(v, got)}
			})
		}
	})
	if v := new(sim.Violation); errors.As(err, &v) {
		if !v.After {
			index++
		}
		r.fail(s, func() Failure {
			return Failure{Index: index, Vector: v.Vector, After: v.After, Kind: v.Rule, Message: v.Error()}
		})
		err = nil
	}
	r.Vectors += index
	r.Clocks += clocks
	return err
}

// refuseEmpty keeps a run that checked nothing from passing. A capture need not
// have something for every block, unless the block was asked for.
func (p *Plan) refuseEmpty(r *Report) {
	none := !slices.ContainsFunc(r.Blocks, func(b Result) bool { return b.Vectors > 0 })
	for i, j := range p.jobs {
		switch b := &r.Blocks[i]; {
		case b.Vectors > 0 || b.Failures > 0 || b.err != nil:
		case j.required:
			b.err = errors.New("nothing was checked: the input has no vectors for " + b.Block)
		case none:
			b.err = errors.New("nothing was checked: the input has no vectors for any block")
		default:
			p.notes.add("the input has no vectors for " + b.Block)
		}
	}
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
