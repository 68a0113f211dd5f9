package main

import (
	"context"
	"encoding/json"
	"fmt"
)

// area counts block RAM in units of 18 kbit.
type area struct{ luts, registers, rams int }

// count returns the area of a module after a step of synthesis.
func count(ctx context.Context, synthesis step, module string, cells map[string]area) (area, error) {
	statistics, err := synthesis.result(ctx, statisticsFile)
	if err != nil {
		return area{}, err
	}
	return parseArea(statistics, module, cells)
}

// parseArea reads Yosys's "stat -json". It refuses a cell whose area it is not
// given, which would otherwise be free.
func parseArea(statistics []byte, module string, cells map[string]area) (sum area, _ error) {
	var s struct {
		Modules map[string]struct {
			Cells map[string]int `json:"num_cells_by_type"`
		}
	}
	if err := json.Unmarshal(statistics, &s); err != nil {
		return area{}, fmt.Errorf("cannot read Yosys's statistics: %w", err)
	}
	for cell, n := range s.Modules[`\`+module].Cells {
		each, known := cells[cell]
		if !known && cell != "$scopeinfo" { // a note of where a flattened module was
			return area{}, fmt.Errorf("the area of the cell %s is not known", cell)
		}
		sum = area{sum.luts + n*each.luts, sum.registers + n*each.registers, sum.rams + n*each.rams}
	}
	if sum == (area{}) {
		return area{}, fmt.Errorf("the statistics show no logic in %s", module)
	}
	return sum, nil
}
