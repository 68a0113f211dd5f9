package main

import (
	"fmt"
	"strings"
)

const coreHead = `CAPI=2:
# Code generated from the RTL by "go generate ./...". DO NOT EDIT.
name: perigee-hdl::perigee
description: AXI4-Stream offload blocks for space and satellite transport protocols

parameters:
  DATA_W: {datatype: int, paramtype: vlogparam, description: Bits in a beat}
  CONTEXTS: {datatype: int, paramtype: vlogparam, description: Contexts in a block}
  RANGES: {datatype: int, paramtype: vlogparam, description: Received ranges in a context}
  BLOCKS: {datatype: int, paramtype: vlogparam, description: Bit n builds block n}
  CLOCK_HZ: {datatype: int, paramtype: vlogparam, description: The frequency of clk}
  BAUD: {datatype: int, paramtype: vlogparam, description: Bits a second on the serial line}

targets:
  default:
    description: Every module, for a core that depends on this one
    filesets: [all]
`

const coreTarget = `  %[1]s:
    description: Lint %[2]s
    filesets: [%[1]s]
    toplevel: %[2]s
    parameters: [%[3]s]
    flow: lint
    flow_options: {tool: verilator, verilator_options: [-Wall]}
`

func fuseSoCCore(designs []design) string {
	var text strings.Builder
	text.WriteString(coreHead)
	for _, d := range designs {
		fmt.Fprintf(&text, coreTarget, d.name, d.top, strings.Join(d.params, ", "))
	}
	text.WriteString("\nfilesets:\n")
	for _, d := range append([]design{{name: "all", files: allFiles(designs)}}, designs...) {
		fmt.Fprintf(&text, "  %s:\n    file_type: systemVerilogSource\n    files:\n", d.name)
		for _, file := range d.files {
			fmt.Fprintf(&text, "      - %s\n", file)
		}
	}
	return text.String()
}
