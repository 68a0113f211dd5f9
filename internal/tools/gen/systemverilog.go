package main

import (
	"fmt"
	"strings"
)

func systemVerilog(groups []group) string {
	var b strings.Builder
	b.WriteString("// Code generated from the Go model by \"go generate ./...\". DO NOT EDIT.\n\n")
	b.WriteString("// verilator lint_off UNUSEDPARAM\npackage pg_pkg;\n")
	for i, g := range groups {
		if i > 0 {
			b.WriteString("\n")
		}
		fmt.Fprintf(&b, "  // %s\n", g.comment)
		for _, c := range g.constants {
			if g.bits == 0 {
				fmt.Fprintf(&b, "  localparam int %s%s = %d;\n", g.prefix, c.name, c.value)
				continue
			}
			fmt.Fprintf(&b, "  localparam logic [%d:0] %s%s = %d'h%0*x;\n", g.bits-1, g.prefix, c.name, g.bits, g.bits/4, c.value)
		}
	}
	b.WriteString("endpackage\n// verilator lint_on UNUSEDPARAM\n")
	return b.String()
}
