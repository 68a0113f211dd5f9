package main

import (
	"bytes"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/export"
	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// hangClocks is far above any block's latency. The bench's own limit would take
// an hour to reach on a large netlist.
const hangClocks = 10000

// Icarus 11 cannot parse this one of Yosys's models, which only nextpnr's netlists use.
var unusedModel = regexp.MustCompile(`(?ms)^module TRELLIS_COMB\b.*?^endmodule`)

// simulate runs a block's written cases on a netlist, which comes with the models
// of its cells other than block RAM, and returns how many there are.
func (f *flow) simulate(ctx context.Context, b *block.Block, netlist []verilate.File) (cases int, _ error) {
	const suite = "cases.memh"
	written, err := vectors.Cases(b)
	if err != nil {
		return 0, err
	}
	var memh, bench bytes.Buffer
	if cases, err = export.Memh(&memh, written); err != nil {
		return 0, err
	}
	if err := export.MemhBench(&bench, written.Header, export.BenchOptions{Width: verify.DefaultWidth, Path: suite}); err != nil {
		return 0, err
	}
	ram, err := f.source("DP16KD.sv")
	if err != nil {
		return 0, err
	}
	files := slices.Concat(netlist, []verilate.File{ram, {Path: "pg_bench.sv", Content: bench.Bytes()}})
	compile := []string{icarus, "-g2012", "-s", "pg_bench", "-DPG_PARAMETERS=", "-DNO_INCLUDES", "-o", "bench.vvp"}
	for i, file := range files {
		files[i].Content = unusedModel.ReplaceAll(file.Content, nil)
		compile = append(compile, file.Path)
	}
	files = append(files, verilate.File{Path: suite, Content: memh.Bytes()})
	run := []string{"vvp", "-N", "bench.vvp", fmt.Sprint("+hang=", hangClocks)}
	out, err := f.step(b, "simulate", files, compile, run).result(ctx, outputFile)
	if err != nil {
		return 0, err
	}
	if !strings.Contains(string(out), fmt.Sprintf("PASS %d vectors", cases)) {
		return 0, fmt.Errorf("the bench did not pass %d vectors:\n%s", cases, out)
	}
	return cases, nil
}
