package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
)

const oscillatorMHz = 25

// report is what nextpnr says of a routed design.
type report struct {
	Clocks map[string]struct{ Achieved float64 }    `json:"fmax"`
	Cells  map[string]struct{ Used, Available int } `json:"utilization"`
}

func readReport(path string) (report, error) {
	var r report
	text, err := os.ReadFile(path)
	if err != nil {
		return r, err
	}
	if err := json.Unmarshal(text, &r); err != nil {
		return r, fmt.Errorf("%s: %w", path, err)
	}
	if len(r.Clocks) != 1 {
		return r, fmt.Errorf("%s times %d clocks, and the card has one", path, len(r.Clocks))
	}
	return r, nil
}

func (r report) fmax() (mhz float64) {
	for _, clock := range r.Clocks {
		mhz = clock.Achieved
	}
	return mhz
}

// judge does not rely on nextpnr's own verdict, which is against 12 MHz if the
// constraint fails to match the clock.
func (r report) judge() error {
	if r.fmax() < oscillatorMHz {
		return fmt.Errorf("timing is not met: the card reaches %.2f MHz, and its clock is %d MHz", r.fmax(), oscillatorMHz)
	}
	return nil
}

func (r report) String() string {
	var text strings.Builder
	for _, row := range [][2]string{{"LUTs", "TRELLIS_COMB"}, {"Registers", "TRELLIS_FF"}, {"Block RAMs", "DP16KD"}, {"Multipliers", "MULT18X18D"}} {
		cells := r.Cells[row[1]]
		fmt.Fprintf(&text, "%-12s%6d of %d\n", row[0], cells.Used, cells.Available)
	}
	fmt.Fprintf(&text, "%-12s%6.1f MHz, for a clock of %d MHz\n", "Fmax", r.fmax(), oscillatorMHz)
	return text.String()
}
