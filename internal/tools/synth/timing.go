package main

import (
	"encoding/json"
	"fmt"
)

// timing is the clock rate after routing, and the cells at the ends of the path that sets it.
type timing struct {
	mhz      float64
	from, to string
}

// parseTiming reads nextpnr's "--report".
func parseTiming(report []byte) (t timing, _ error) {
	type end struct{ Cell string }
	var r struct {
		Fmax  map[string]struct{ Achieved float64 }
		Paths []struct {
			From, To string
			Path     []struct{ From, To end }
		} `json:"critical_paths"`
	}
	if err := json.Unmarshal(report, &r); err != nil {
		return t, fmt.Errorf("cannot read nextpnr's report: %w", err)
	}
	if len(r.Fmax) != 1 {
		return t, fmt.Errorf("nextpnr's report has %d clocks, not one", len(r.Fmax))
	}
	for clock, f := range r.Fmax {
		t.mhz = f.Achieved
		for _, p := range r.Paths {
			if p.From == "posedge "+clock && p.To == p.From && len(p.Path) > 0 {
				t.from, t.to = p.Path[0].From.Cell, p.Path[len(p.Path)-1].To.Cell
			}
		}
	}
	return t, nil
}
