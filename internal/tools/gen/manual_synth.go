package main

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/perigee-hdl/perigee/model/block"
)

// synthesisSections returns the table of docs/performance.md that repeats the baseline of make synth.
func synthesisSections() ([]section, error) {
	baseline, err := os.ReadFile(filepath.Join(root, "hdl/synth/baseline.txt"))
	if err != nil {
		return nil, err
	}
	t := newTable("Block", "LUTs", "Registers", "Block RAM", "Fmax, MHz")
	for _, b := range block.All() {
		for line := range strings.Lines(string(baseline)) {
			figures, found := strings.CutPrefix(line, b.Name+" ")
			if found {
				t.row(code(b.Name), strings.Join(strings.Fields(figures), " | "))
			}
		}
	}
	return []section{{"ecp5", t.String()}}, nil
}
