package main

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"syscall"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// comparedCount is enough vectors that starting its simulators is a small part of the
// harness's time, and few enough that cocotb takes only minutes.
const comparedCount = 20_000

// A benchRun is what one of the two benches did.
type benchRun struct {
	vectors   int
	processor time.Duration // without building or finding the tools
}

// cocotbRow runs the written cases and the same generated vectors through both benches.
func cocotbRow(report func(row)) error {
	ctx := context.Background()
	b := block.IPChecksum // of middling size and speed
	cocotb, err := runCocotb(ctx, b)
	if err != nil {
		return err
	}
	own, err := runHarness(ctx, b)
	if err != nil {
		return err
	}
	if own.vectors != cocotb.vectors {
		return fmt.Errorf("%s: cocotb ran %d vectors, and the harness %d", b.Name, cocotb.vectors, own.vectors)
	}
	report(row{
		name:     fmt.Sprintf("verify %s, %d vectors", b.Name, own.vectors),
		figure:   fmt.Sprintf("%.2f s of CPU", own.processor.Seconds()),
		baseline: fmt.Sprintf("cocotb %.0f s", cocotb.processor.Seconds()),
		ratio:    cocotb.processor.Seconds() / own.processor.Seconds(),
	})
	return nil
}

// cocotbSummary matches the line that cocotb/tests/block_bench.py writes.
var cocotbSummary = regexp.MustCompile(`\d+ vectors, \d+ clocks, \d+ clocks a second`)

// runCocotb checks a block from cocotb, under Verilator.
func runCocotb(ctx context.Context, b *block.Block) (benchRun, error) {
	test := fmt.Sprintf("verilator-%s-%d", b.Name, verify.DefaultWidth)
	c := exec.CommandContext(ctx, "make", "cocotb", "ARGS=-k "+test, fmt.Sprint("COUNT=", comparedCount))
	printed, err := c.CombinedOutput()
	if err != nil {
		return benchRun{}, fmt.Errorf("%s: %w\n%s", c, err, printed)
	}
	var count int
	var clocks, rate float64
	summary := string(cocotbSummary.Find(printed))
	_, err = fmt.Sscanf(summary, "%d vectors, %f clocks, %f clocks a second", &count, &clocks, &rate)
	if err != nil {
		return benchRun{}, fmt.Errorf("%s printed no speed for %s: %w", c, b.Name, err)
	}
	return benchRun{vectors: count, processor: time.Duration(clocks / rate * float64(time.Second))}, nil
}

// runHarness checks a block on the vectors of cocotb/tests/block_bench.py.
func runHarness(ctx context.Context, b *block.Block) (benchRun, error) {
	params := block.DefaultParams()
	simulator, err := buildHarness(ctx, b, params)
	if err != nil {
		return benchRun{}, err
	}
	cases, err := verify.Cases(b, params)
	if err != nil {
		return benchRun{}, err
	}
	var count, wrong int
	score := func(want *vectors.Vector, got *harness.Response) {
		count++
		if !verify.Matches(want, got) {
			wrong++
		}
	}
	start := familyTime()
	for _, suite := range []vectors.Suite{cases, vectors.Generate(b, params, 1, comparedCount)} {
		_, err := simulator.Run(ctx, harness.Options{Seed: 1}, suite.Vectors, score)
		if err != nil {
			return benchRun{}, err
		}
	}
	if wrong > 0 {
		return benchRun{}, fmt.Errorf("%s answered %d vectors wrongly", b.Name, wrong)
	}
	return benchRun{vectors: count, processor: familyTime() - start}, nil
}

func buildHarness(ctx context.Context, b *block.Block, params block.Params) (*harness.Simulator, error) {
	tools, err := verilate.FindTools(ctx)
	if err != nil {
		return nil, err
	}
	design, err := verilate.BlockDesign(b, params, verify.DefaultWidth)
	if err != nil {
		return nil, err
	}
	return harness.Build(ctx, tools, design)
}

// familyTime is the processor time of this program and its children that have ended.
func familyTime() (total time.Duration) {
	for _, who := range []int{syscall.RUSAGE_SELF, syscall.RUSAGE_CHILDREN} {
		var usage syscall.Rusage
		if err := syscall.Getrusage(who, &usage); err != nil {
			panic(err)
		}
		total += time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	return total
}
