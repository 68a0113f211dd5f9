package main

import (
	"context"
	"fmt"

	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// lineRateMHz carries 10 Gb/s on 64 bits.
const lineRateMHz = 156.25

// The block stays a module of its own, so that nothing in it is optimised for the
// wrapper, and the cells that are counted and simulated are those that are routed.
const ecp5Script = `setattr -mod -set keep_hierarchy 1 %[1]s
read_verilog -sv -DPG_CORE=%[1]s pg_registered.sv
synth_ecp5 -top pg_registered -json design.json
select %[1]s
tee -q -o ` + statisticsFile + ` stat -json
splitnets
opt_clean -purge
write_verilog -noattr -selected netlist.v
write_file common_sim.v /share/lattice/common_sim.vh
write_file ccu2c_sim.v /share/lattice/ccu2c_sim.vh
`

var ecp5Cells = map[string]area{
	"LUT4": {luts: 1}, "CCU2C": {luts: 2}, "TRELLIS_DPR16X4": {luts: 6}, // as nextpnr counts them
	"TRELLIS_FF": {registers: 1}, "DP16KD": {rams: 1}, "PFUMX": {}, "L6MUX21": {},
}

// A measurement is what the ECP5 flow finds for a block.
type measurement struct {
	area
	timing
	cases int // that the netlist passed
}

func (f *flow) ecp5(ctx context.Context, b *block.Block) (m measurement, _ error) {
	d, err := verilate.BlockDesign(b, block.DefaultParams(), verify.DefaultWidth)
	if err != nil {
		return m, err
	}
	wrapper, err := f.source("pg_registered.sv")
	if err != nil {
		return m, err
	}
	synthesis := f.synthesis(b, "ecp5", d, fmt.Sprintf(ecp5Script, d.Top), wrapper)
	if m.area, err = count(ctx, synthesis, d.Top, ecp5Cells); err != nil {
		return m, err
	}
	netlist, err := products(ctx, synthesis, "netlist.v", "common_sim.v", "ccu2c_sim.v")
	if err != nil {
		return m, err
	}
	if m.cases, err = f.simulate(ctx, b, netlist); err != nil {
		return m, err
	}
	design, err := products(ctx, synthesis, "design.json")
	if err != nil {
		return m, err
	}
	m.timing, err = f.route(ctx, b, design)
	return m, err
}

// route returns the timing of the first seed that meets the line rate, or else the best.
// A block with much block RAM can miss it by one badly placed register.
func (f *flow) route(ctx context.Context, b *block.Block, design []verilate.File) (best timing, _ error) {
	const seeds = 4
	for seed, name := 1, "route"; seed <= seeds && best.mhz < lineRateMHz; seed, name = seed+1, fmt.Sprint("route-", seed+1) {
		report, err := f.step(b, name, design, []string{
			nextpnr, "--85k", "--speed", "8", "--package", "CABGA381", "--seed", fmt.Sprint(seed), "--freq", fmt.Sprint(lineRateMHz),
			"--timing-allow-fail", "--json", "design.json", "--report", "report.json", "-q", "-l", "nextpnr.log",
		}).result(ctx, "report.json")
		if err != nil {
			return best, err
		}
		t, err := parseTiming(report)
		if err != nil {
			return best, err
		}
		if t.mhz > best.mhz {
			best = t
		}
	}
	return best, nil
}
