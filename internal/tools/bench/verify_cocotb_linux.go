package main

import (
	"bytes"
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

const cocotbCount = 200

// cocotbRows runs the written cases and the same generated vectors through both
// benches. Neither's time includes building or finding its tools.
func cocotbRows(report func(row)) error {
	ctx := context.Background()
	c := exec.CommandContext(ctx, "make", "cocotb", "ARGS=-k 'test_block and verilator'", fmt.Sprint("COUNT=", cocotbCount))
	printed, err := c.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%s: %w\n%s", c, err, printed)
	}
	tools, err := verilate.FindTools(ctx)
	if err != nil {
		return err
	}
	for _, b := range block.All() {
		var theirs, clocks, rate float64
		_, summary, _ := bytes.Cut(regexp.MustCompile(`(?m)^`+b.Name+` 64 verilator .*`).Find(printed), []byte("verilator"))
		if _, err := fmt.Sscanf(string(summary), "%f vectors, %f clocks, %f clocks a second", &theirs, &clocks, &rate); err != nil {
			return fmt.Errorf("%s printed no speed for %s: %w", c, b.Name, err)
		}
		ours, took, err := cocotbVectors(ctx, tools, b)
		if err != nil {
			return err
		}
		if ours != int(theirs) {
			return fmt.Errorf("%s: cocotb ran %.0f vectors, and the harness %d", b.Name, theirs, ours)
		}
		report(row{
			name: fmt.Sprintf("verify %s, %d vectors", b.Name, ours), figure: fmt.Sprintf("%.0f ms", took.Seconds()*1e3),
			baseline: fmt.Sprintf("cocotb %.1f s", clocks/rate), ratio: clocks / rate / took.Seconds(),
		}.atLeast(100))
	}
	return nil
}

// cocotbVectors checks a block on the vectors of cocotb/tests/block_bench.py.
func cocotbVectors(ctx context.Context, tools *verilate.Tools, b *block.Block) (count int, _ time.Duration, _ error) {
	params := block.DefaultParams()
	design, err := verilate.BlockDesign(b, params, verify.DefaultWidth)
	if err != nil {
		return 0, 0, err
	}
	simulator, err := harness.Build(ctx, tools, design)
	if err != nil {
		return 0, 0, err
	}
	cases, err := verify.Cases(b, params)
	if err != nil {
		return 0, 0, err
	}
	start, wrong := familyTime(), 0
	for _, suite := range []vectors.Suite{cases, vectors.Generate(b, params, 1, cocotbCount)} {
		_, err := simulator.Run(ctx, harness.Options{Seed: 1}, suite.Vectors, func(want *vectors.Vector, got *harness.Response) {
			count++
			if got.Status != want.Status || !want.Status.IsError() && !bytes.Equal(got.Data, want.Response) {
				wrong++
			}
		})
		if err != nil {
			return 0, 0, err
		}
	}
	if wrong > 0 {
		return 0, 0, fmt.Errorf("%s answered %d vectors wrongly", b.Name, wrong)
	}
	return count, familyTime() - start, nil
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
