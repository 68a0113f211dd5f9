// Command bench measures Perigee's speed, and prints each figure beside its
// baseline. docs/performance.md gives the method.
package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// A group is the rows that one argument selects.
type group struct {
	name string
	run  func(report func(row)) error
}

var groups = []group{
	{"checksum", checksumRows},
	{"sdnv", sdnvRows},
	{"headers", headerRows},
	{"ltp", ltpRows},
	{"ltp-udp", ltpUDPRows},
	{"scps", scpsRows},
	{"driver", driverRows},
	{"capture", captureRows},
	{"verify", verifyRows},
	{"cocotb", cocotbRow},
}

func main() {
	var names []string
	for _, g := range groups {
		names = append(names, g.name)
	}
	chosen := os.Args[1:]
	for _, name := range chosen {
		if !slices.Contains(names, name) {
			fmt.Fprintf(os.Stderr, "usage: bench [%s]...\n", strings.Join(names, "|"))
			os.Exit(2)
		}
	}
	t := newTable(os.Stdout)
	for _, g := range groups {
		if len(chosen) > 0 && !slices.Contains(chosen, g.name) {
			continue
		}
		if err := g.run(t.add); err != nil {
			fmt.Fprintf(os.Stderr, "bench: %s: %v\n", g.name, err)
			os.Exit(2)
		}
	}
}
