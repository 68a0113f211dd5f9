package main

import (
	"fmt"
	"io"
)

// A row is one figure. Only name and figure are required.
type row struct {
	name     string  // what was measured
	figure   string  // with its unit
	baseline string  // its name, then its figure
	ratio    float64 // how many times faster than the baseline
	target   string
	met      bool
}

// A table prints each row as it arrives, since some take seconds.
type table struct {
	w               io.Writer
	targets, missed int
}

const columns = "%-40s %-19s %-31s %7s  %s\n"

func newTable(w io.Writer) *table {
	fmt.Fprintf(w, columns, "", "Figure", "Baseline", "Ratio", "Target")
	return &table{w: w}
}

func (t *table) add(r row) {
	var ratio, verdict string
	if r.ratio != 0 {
		ratio = fmt.Sprintf("%.2f", r.ratio)
	}
	if r.target != "" {
		t.targets++
		verdict = r.target + ": met"
		if !r.met {
			t.missed++
			verdict = r.target + ": MISSED"
		}
	}
	fmt.Fprintf(t.w, columns, r.name, r.figure, r.baseline, ratio, verdict)
}

// summarize counts the misses. They are not failures, because they depend on
// the machine.
func (t *table) summarize() {
	fmt.Fprintf(t.w, "\n%d of %d targets met.\n", t.targets-t.missed, t.targets)
}

// atLeast gives the row a target for its ratio, unless that is zero.
func (r row) atLeast(ratio float64) row {
	if ratio != 0 {
		r.target, r.met = fmt.Sprintf("ratio %.3g", ratio), r.ratio >= ratio
	}
	return r
}
