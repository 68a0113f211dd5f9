//go:build linux

package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// A unit says how to print a figure.
type unit struct {
	scale  float64
	layout string
}

var (
	megabits        = unit{scale: 1.0 / megabit, layout: "%.1f"}
	megabitsASecond = unit{scale: 1.0 / megabit, layout: "%.2f Mb/s"}
	megabytes       = unit{scale: 1.0 / megabyte, layout: "%.0f MB"}
	octets          = unit{scale: 1, layout: "%.0f"}
	percent         = unit{scale: 100, layout: "%.1f%%"}
	roundTrips      = unit{scale: 1, layout: "%.2f"}
	seconds         = unit{scale: 1, layout: "%.2f s"}
	milliseconds    = unit{scale: 1000, layout: "%.1f ms"}
)

// format leaves the cell of what was not measured empty.
func (u unit) format(value float64) string {
	if math.IsNaN(value) {
		return ""
	}
	return fmt.Sprintf(u.layout, u.scale*value)
}

// A table has a label at the start of each row, and figures after it.
type table struct {
	caption string
	head    []string
	rows    [][]string
}

// add leaves out a row that has no figures.
func (t *table) add(label string, cells ...string) {
	if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
		t.rows = append(t.rows, append([]string{label}, cells...))
	}
}

// print leaves out a table that has no rows.
func (t *table) print(out io.Writer) {
	if len(t.rows) == 0 {
		return
	}
	fmt.Fprintf(out, "\n%s\n\n", t.caption)
	fmt.Fprintf(out, "| %s |\n", strings.Join(t.head, " | "))
	fmt.Fprintf(out, "|---|%s\n", strings.Repeat("--:|", len(t.head)-1))
	for _, row := range t.rows {
		fmt.Fprintf(out, "| %s |\n", strings.Join(row, " | "))
	}
}
