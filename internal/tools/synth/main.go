// Command synth synthesizes, simulates and routes the blocks, and checks their area
// and clock rate. It runs from the top of the repository. docs/performance.md has
// the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/block"
)

type options struct {
	baseline   string
	update     bool
	ultrascale int
	jobs       int
	limit      time.Duration
}

func main() {
	o := options{baseline: "hdl/synth/baseline.txt"}
	flag.BoolVar(&o.update, "update", false, "write the figures to the baseline, and do not compare them with it")
	flag.IntVar(&o.ultrascale, "ultrascale", 0, "report only the UltraScale+ area, at this many `bits`")
	flag.IntVar(&o.jobs, "jobs", runtime.GOMAXPROCS(0), "blocks to work on at once")
	flag.Var(text.NewDurationFlag(&o.limit, 30*time.Minute), "limit", "the `time` allowed for each block")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := o.run(ctx, os.Stdout, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "synth:", err)
		os.Exit(1)
	}
}

func (o options) run(ctx context.Context, w io.Writer, names []string) error {
	blocks, err := o.choose(names)
	if err != nil {
		return err
	}
	accepted, err := readBaseline(o.baseline)
	if err != nil {
		return err
	}
	f := flow{sources: "hdl/synth", output: "build/synth"}
	if err := f.findTools(ctx); err != nil {
		return err
	}
	const heading = "block           LUTs  registers  block RAM"
	row := func(b *block.Block, a area) string {
		return fmt.Sprintf("%-13s %6d %10d %10d", b.Name, a.luts, a.registers, a.rams)
	}
	if o.ultrascale != 0 {
		return o.table(ctx, w, heading, blocks, func(ctx context.Context, b *block.Block) (string, error) {
			a, err := f.ultrascale(ctx, b, o.ultrascale)
			if err != nil {
				return "", err
			}
			return row(b, a), nil
		})
	}
	var judging sync.Mutex
	return o.table(ctx, w, heading+"  Fmax MHz   Gb/s  cases passed", blocks, func(ctx context.Context, b *block.Block) (string, error) {
		m, err := f.ecp5(ctx, b)
		if err != nil {
			return "", err
		}
		judging.Lock()
		defer judging.Unlock()
		return fmt.Sprintf("%s %9.1f %6.1f %13d", row(b, m.area), m.mhz, m.mhz*verify.DefaultWidth/1000, m.cases), o.judge(accepted, b.Name, m)
	})
}

// choose checks the options, and returns the named blocks or all that have the width.
func (o options) choose(names []string) (blocks []*block.Block, _ error) {
	switch {
	case o.jobs < 1:
		return nil, errors.New("-jobs must be at least 1")
	case o.update && o.ultrascale != 0:
		return nil, errors.New("-update is for the ECP5 figures, and cannot go with -ultrascale")
	}
	lacksWidth := func(b *block.Block) bool { return o.ultrascale != 0 && !slices.Contains(b.Widths, o.ultrascale) }
	for _, name := range names {
		b, err := block.Find(name)
		if err != nil {
			return nil, err
		}
		if lacksWidth(b) {
			return nil, fmt.Errorf("%s has no width of %d bits", b.Name, o.ultrascale)
		}
		if !slices.Contains(blocks, b) {
			blocks = append(blocks, b)
		}
	}
	if len(names) == 0 {
		blocks = slices.DeleteFunc(slices.Clone(block.All()), lacksWidth)
	}
	if len(blocks) == 0 {
		return nil, fmt.Errorf("no block has a width of %d bits", o.ultrascale)
	}
	return blocks, nil
}

// judge holds a block to the line rate, which no update of the baseline waives.
func (o options) judge(accepted baseline, name string, m measurement) error {
	if m.mhz < lineRateMHz {
		return fmt.Errorf("%.2f MHz is below %.2f; the slowest path is from %s to %s", m.mhz, lineRateMHz, m.from, m.to)
	}
	now := figures{m.area, m.mhz}
	if o.update {
		return updateBaseline(o.baseline, name, now)
	}
	if err := accepted.compare(name, now); err != nil {
		return fmt.Errorf("%w\nto accept that: make synth ARGS=\"-update %s\"", err, name)
	}
	return nil
}

// table prints a row for each block that gives one, and returns every block's error.
func (o options) table(
	ctx context.Context, w io.Writer, heading string, blocks []*block.Block, row func(context.Context, *block.Block) (string, error),
) error {
	rows, errs := make([]string, len(blocks)), make([]error, len(blocks))
	var wg sync.WaitGroup
	slots := make(chan struct{}, o.jobs)
	for i, b := range blocks {
		slots <- struct{}{}
		if ctx.Err() != nil {
			break
		}
		wg.Go(func() {
			defer func() { <-slots }()
			limited, cancel := context.WithTimeoutCause(ctx, o.limit, fmt.Errorf("not done within the -limit of %s", o.limit))
			defer cancel()
			rows[i], errs[i] = row(limited, b)
			if errs[i] != nil {
				errs[i] = fmt.Errorf("%s: %w", b.Name, errs[i])
			}
		})
	}
	wg.Wait()
	fmt.Fprintln(w, heading)
	for _, r := range rows {
		if r != "" {
			fmt.Fprintln(w, r)
		}
	}
	return errors.Join(append(errs, ctx.Err())...)
}
