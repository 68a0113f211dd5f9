package main

import (
	"context"
	"fmt"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

const ultrascaleScript = `synth_xilinx -family xcup -flatten -noiopad -noclkbuf -top %s
tee -q -o ` + statisticsFile + ` stat -json
`

var ultrascaleCells = map[string]area{
	"INV": {luts: 1}, "LUT1": {luts: 1}, "LUT2": {luts: 1}, "LUT3": {luts: 1}, "LUT4": {luts: 1}, "LUT5": {luts: 1}, "LUT6": {luts: 1},
	"SRL16E": {luts: 1}, "SRLC32E": {luts: 1},
	"RAM32M": {luts: 4}, "RAM64M": {luts: 4}, "RAM32M16": {luts: 8}, "RAM64M8": {luts: 8}, "RAM32X16DR8": {luts: 8},
	"RAM64X1D": {luts: 2}, "RAM128X1D": {luts: 4}, "RAM256X1D": {luts: 8},
	"FDRE": {registers: 1}, "FDSE": {registers: 1}, "RAMB18E2": {rams: 1}, "RAMB36E2": {rams: 2},
	"CARRY4": {}, "CARRY8": {}, "MUXF7": {}, "MUXF8": {}, "MUXF9": {},
}

func (f *flow) ultrascale(ctx context.Context, b *block.Block, width int) (area, error) {
	d, err := verilate.BlockDesign(b, block.DefaultParams(), width)
	if err != nil {
		return area{}, err
	}
	synthesis := f.synthesis(b, fmt.Sprint("ultrascale-", width), d, fmt.Sprintf(ultrascaleScript, d.Top))
	return count(ctx, synthesis, d.Top, ultrascaleCells)
}
