package main

import (
	"fmt"
	"io"
	"strings"
)

// A row is one figure. Only name and figure are required.
type row struct {
	name     string  // what was measured
	figure   string  // with its unit
	baseline string  // its name, then its figure
	ratio    float64 // how many times faster than the baseline
}

// A table prints each row as it arrives, since some take seconds.
type table struct{ w io.Writer }

func newTable(w io.Writer) table {
	t := table{w}
	t.print("", "Figure", "Baseline", "Ratio")
	return t
}

func (t table) add(r row) {
	var ratio string
	if r.ratio != 0 {
		ratio = fmt.Sprintf("%.2f", r.ratio)
	}
	t.print(r.name, r.figure, r.baseline, ratio)
}

func (t table) print(name, figure, baseline, ratio string) {
	line := fmt.Sprintf("%-40s %-19s %-31s %7s", name, figure, baseline, ratio)
	fmt.Fprintln(t.w, strings.TrimRight(line, " "))
}
