package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"sync"

	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// An outcome is what became of a mutant.
type outcome struct {
	mutation
	caught  string // "mismatch" or the rule that it broke; empty for a survivor
	retimed bool   // a survivor took more or fewer clocks than the original
}

// A suite is a part of the default run, kept so that it is generated only once.
type suite struct {
	options harness.Options
	vectors []vectors.Vector
	clocks  uint64
}

func (s *suite) all(yield func(vectors.Vector, error) bool) {
	for _, v := range s.vectors {
		if !yield(v, nil) {
			return
		}
	}
}

// A recorder is the unmutated design, and keeps what it is sent.
type recorder struct {
	original *harness.Simulator
	suites   []*suite
}

func (r *recorder) Run(
	ctx context.Context, o harness.Options, all iter.Seq2[vectors.Vector, error], answer func(*vectors.Vector, *harness.Response),
) (_ uint64, err error) {
	s := &suite{options: o}
	for v, err := range all {
		if err != nil {
			return 0, err
		}
		s.vectors = append(s.vectors, v)
	}
	r.suites = append(r.suites, s)
	s.clocks, err = r.original.Run(ctx, o, s.all, answer)
	return s.clocks, err
}

// defaultRun returns the suites of "perigee verify BLOCK", once the original has
// passed them. The written cases come first, and stop most mutants.
func defaultRun(ctx context.Context, b *block.Block, original *harness.Simulator, count int) ([]*suite, error) {
	r := &recorder{original: original}
	plan, err := verify.NewPlan(verify.Options{Blocks: []string{b.Name}, Seed: 1, Count: count, Width: verify.DefaultWidth, PastLimit: true})
	if err != nil {
		return nil, err
	}
	report, err := plan.Run(ctx, func(context.Context, *block.Block, block.Params) (verify.Target, error) { return r, nil }, io.Discard)
	if err != nil {
		return nil, err
	}
	if n := report.Failures(); n > 0 {
		return nil, fmt.Errorf("%d vectors fail with no mutation selected", n)
	}
	return r.suites, report.Err()
}

// try runs a mutant up to its first failure. A simulator that dies is an error,
// and never a catch.
func try(ctx context.Context, mutant *harness.Simulator, suites []*suite) (o outcome, _ error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	for _, s := range suites {
		clocks, err := mutant.Run(running, s.options, s.all, func(want *vectors.Vector, got *harness.Response) {
			if !verify.Matches(want, got) {
				o.caught = "mismatch"
				stop()
			}
		})
		if v, ok := errors.AsType[*harness.Violation](err); ok && o.caught == "" {
			o.caught = v.Rule
		}
		if o.caught != "" {
			return o, ctx.Err()
		}
		if err != nil {
			return o, err
		}
		o.retimed = o.retimed || clocks != s.clocks
	}
	return o, nil
}

// tryAll builds a design once with all the mutations, and runs each that is wanted.
func tryAll(
	ctx context.Context, tools *verilate.Tools, b *block.Block, d verilate.Design,
	chosen []mutation, wanted func(id string) bool, count int,
) ([]outcome, error) {
	original, err := harness.Build(ctx, tools, withMutations(d, chosen))
	if err != nil {
		return nil, err
	}
	suites, err := defaultRun(ctx, b, original, count)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "perigee-mutate-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)

	var numbers []int
	for i, m := range chosen {
		if wanted(m.id) {
			numbers = append(numbers, i+1)
		}
	}
	outcomes, errs := make([]outcome, len(numbers)), make([]error, len(numbers))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var wg sync.WaitGroup
	for i, number := range numbers {
		slots <- struct{}{}
		wg.Go(func() {
			defer func() { <-slots }()
			mutant, err := original.Alias(filepath.Join(dir, strconv.Itoa(number)))
			if err == nil {
				outcomes[i], err = try(ctx, mutant, suites)
			}
			outcomes[i].mutation, errs[i] = chosen[number-1], err
		})
	}
	wg.Wait()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return outcomes, errors.Join(errs...)
}
