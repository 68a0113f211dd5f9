// Command linecover measures Verilator's line coverage of the blocks' RTL in the
// default run of "perigee verify", and of the card's RTL in the driver's tests.
// docs/evidence.md has the method.
//
//	linecover [blocks|card]
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/hw/counting"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// A part is measured and judged by itself, so that the card's tests cannot make up
// for a hole in the blocks' vectors.
type part struct {
	name    string
	measure func(meter, context.Context) error
}

var parts = []part{{"blocks", meter.measureBlocks}, {"card", meter.measureCard}}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := run(ctx, os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "linecover:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	chosen, err := choose(args)
	if err != nil {
		return err
	}
	var problems []error
	for _, p := range chosen {
		m := newMeter()
		if err := p.measure(m, ctx); err != nil {
			return errors.Join(append(problems, err)...)
		}
		problems = append(problems, report(os.Stdout, m.counts, m.sources))
	}
	return errors.Join(problems...)
}

func choose(args []string) ([]part, error) {
	if len(args) == 0 {
		return parts, nil
	}
	i := slices.IndexFunc(parts, func(p part) bool { return p.name == args[0] })
	if i < 0 || len(args) > 1 {
		return nil, fmt.Errorf(`cannot measure %q: name "blocks" or "card", or nothing for both`, args)
	}
	return parts[i : i+1], nil
}

// A meter collects the counts of several runs, and the files that they are for.
type meter struct {
	counts  counts
	sources map[string]string
}

func newMeter() meter { return meter{counts: counts{}, sources: map[string]string{}} }

// collect adds the counts that simulators save during a run.
func (m meter) collect(run func() error) error {
	dir, err := os.MkdirTemp("", "perigee-coverage-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := os.Setenv(counting.Variable, dir); err != nil {
		return err
	}
	if err := run(); err != nil {
		return err
	}
	return m.counts.addFolder(dir)
}

// measureBlocks runs each block at the default width, and also at its narrowest,
// where a block may have logic of its own.
func (m meter) measureBlocks(ctx context.Context) error {
	for _, b := range block.All() {
		for _, width := range slices.Compact([]int{verify.DefaultWidth, slices.Min(b.Widths)}) {
			fmt.Fprintf(os.Stderr, "measuring %s at %d bits\n", b.Name, width)
			if err := m.measure(ctx, b, width, vectors.DefaultCount); err != nil {
				return fmt.Errorf("%s at %d bits: %w", b.Name, width, err)
			}
		}
	}
	return nil
}

// measure adds a block's run, which has to pass.
func (m meter) measure(ctx context.Context, b *block.Block, width, count int) error {
	return m.collect(func() error { return m.verify(ctx, b, width, count) })
}

func (m meter) verify(ctx context.Context, b *block.Block, width, count int) error {
	plan, err := verify.NewPlan(verify.Options{Blocks: []string{b.Name}, Seed: 1, Count: count, Width: width, PastLimit: true})
	if err != nil {
		return err
	}
	result, err := plan.Run(ctx, func(ctx context.Context, b *block.Block, p block.Params) (verify.Target, error) {
		return m.build(ctx, b, p, width)
	}, io.Discard)
	if err != nil {
		return err
	}
	if n := result.Failures(); n > 0 {
		return fmt.Errorf("%d vectors fail", n)
	}
	return result.Err()
}

func (m meter) build(ctx context.Context, b *block.Block, p block.Params, width int) (*harness.Simulator, error) {
	tools, err := verilate.FindTools(ctx)
	if err != nil {
		return nil, err
	}
	d, err := verilate.BlockDesign(b, p, width)
	if err != nil {
		return nil, err
	}
	d.Defines = nil // an assertion's failure is a point that must not be reached
	for _, f := range d.Files {
		m.sources[f.Path] = string(f.Content)
	}
	// The counting harness includes the plain one. Verilator ignores C++ files.
	for _, path := range []string{"sim/core.cpp", "sim/main.cpp"} {
		content, err := hdl.FS.ReadFile(path)
		if err != nil {
			return nil, err
		}
		d.Files = append(d.Files, verilate.File{Path: "hdl/" + path, Content: content})
	}
	d.Flags = append(d.Flags, counting.Flags...)
	return harness.BuildWith(ctx, tools, d, "sim/coverage")
}
