// Command linecover measures Verilator's line coverage of the blocks' RTL in the
// default run of "perigee verify". docs/evidence.md has the method.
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
	"github.com/perigee-hdl/perigee/internal/sim"
	"github.com/perigee-hdl/perigee/internal/verify"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	m := meter{counts: counts{}, sources: map[string]string{}}
	err := m.measureAll(ctx)
	if err == nil {
		err = report(os.Stdout, m.counts, m.sources)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "linecover:", err)
		os.Exit(1)
	}
}

// A meter collects the counts of several runs, and the files that they are for.
type meter struct {
	counts  counts
	sources map[string]string
}

// measureAll runs each block at the default width, and also at its narrowest,
// where a block may have logic of its own.
func (m meter) measureAll(ctx context.Context) error {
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
	dir, err := os.MkdirTemp("", "perigee-coverage-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := os.Setenv("PERIGEE_COVERAGE", dir); err != nil {
		return err
	}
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
	return errors.Join(result.Err(), m.counts.addFolder(dir))
}

func (m meter) build(ctx context.Context, b *block.Block, p block.Params, width int) (*sim.Simulator, error) {
	tools, err := sim.FindTools(ctx)
	if err != nil {
		return nil, err
	}
	d, err := sim.BlockDesign(b, p, width)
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
		d.Files = append(d.Files, sim.File{Path: "hdl/" + path, Content: content})
	}
	// When Verilator 5.006 splits a procedure, it can part a function's counters from
	// the variables that they depend on, and they then count the wrong way.
	d.Flags = append(d.Flags, "--coverage-line", "-fno-split")
	return tools.BuildWith(ctx, d, "sim/coverage")
}
