package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAreaCountsOnlyTheModule(t *testing.T) {
	statistics := []byte(`{"modules": {
		"\\pg_x": {"num_cells_by_type": {"$scopeinfo": 4, "LUT4": 100, "CCU2C": 10, "TRELLIS_DPR16X4": 1, "PFUMX": 7, "TRELLIS_FF": 30, "DP16KD": 2}},
		"\\pg_y": {"num_cells_by_type": {"LUT4": 1, "MULT18X18D": 1}}}}`)
	a, err := parseArea(statistics, "pg_x", ecp5Cells)
	require.NoError(t, err)
	assert.Equal(t, area{luts: 126, registers: 30, rams: 2}, a)

	_, err = parseArea(statistics, "pg_y", ecp5Cells)
	assert.ErrorContains(t, err, "MULT18X18D")
	_, err = parseArea(statistics, "pg_z", ecp5Cells)
	assert.ErrorContains(t, err, "no logic in pg_z")
	_, err = parseArea(statistics[:50], "pg_x", ecp5Cells)
	assert.ErrorContains(t, err, "cannot read")
}

func TestTimingIsThatOfTheOneClock(t *testing.T) {
	got, err := parseTiming([]byte(`{"fmax": {"clk": {"achieved": 298.5, "constraint": 156.25}}, "critical_paths": [
		{"from": "posedge clk", "to": "posedge clk", "path": [
			{"from": {"cell": "a"}, "to": {"cell": "b"}}, {"from": {"cell": "b"}, "to": {"cell": "c"}}]},
		{"from": "posedge clk", "to": "<async>", "path": [{"from": {"cell": "d"}, "to": {"cell": "pin"}}]}]}`))
	require.NoError(t, err)
	assert.Equal(t, timing{298.5, "a", "c"}, got)

	for report, want := range map[string]string{
		`{"fmax": {}}`: "0 clocks",
		`{"fmax": {"a": {"achieved": 300}, "b": {"achieved": 100}}}`: "2 clocks",
		`{"fmax": {"a"`: "cannot read",
	} {
		_, err := parseTiming([]byte(report))
		assert.ErrorContains(t, err, want)
	}
}
