package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

func baselineFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "baseline.txt")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func measured(luts, registers, rams int, mhz float64) measurement {
	return measurement{area: area{luts, registers, rams}, timing: timing{mhz, "here", "there"}}
}

func TestEachRegressionFails(t *testing.T) {
	accepted := baseline{"a": {area{1000, 2000, 40}, 200}, "slow": {area{1000, 2000, 40}, 157}}
	var o options
	assert.NoError(t, o.judge(accepted, "a", measured(1050, 2100, 40, 180)))
	assert.NoError(t, o.judge(accepted, "a", measured(500, 500, 0, 400)))
	for want, m := range map[string]measurement{
		"LUTs rose from 1000 to 1051":      measured(1051, 2000, 40, 200),
		"registers rose from 2000 to 2101": measured(1000, 2101, 40, 200),
		"block RAM rose from 40 to 41":     measured(1000, 2000, 41, 200),
		"fell from 200.0 to 179.9":         measured(1000, 2000, 40, 179.9),
	} {
		assert.ErrorContains(t, o.judge(accepted, "a", m), want)
	}
	assert.ErrorContains(t, o.judge(accepted, "new", measured(1, 1, 0, 200)), "not in the baseline")
	assert.NoError(t, o.judge(accepted, "slow", measured(1000, 2000, 40, 156.25)))
	assert.ErrorContains(t, o.judge(accepted, "slow", measured(1000, 2000, 40, 156.24)), "from here to there")
}

func TestUpdateReplacesOneRowButNeverWithASlowOne(t *testing.T) {
	o := options{update: true, baseline: baselineFile(t, "a 1 2 3 200\nb 4 5 6 300\n")}
	require.NoError(t, o.judge(nil, "a", measured(7, 8, 9, 160.04)))
	require.ErrorContains(t, o.judge(nil, "b", measured(1, 1, 1, 150)), "below 156.25")
	rows, err := readBaseline(o.baseline)
	require.NoError(t, err)
	assert.Equal(t, baseline{"a": {area{7, 8, 9}, 160}, "b": {area{4, 5, 6}, 300}}, rows)
}

func TestABadBaselineIsRefused(t *testing.T) {
	for _, row := range []string{"b 1 2 3", "b 1 2 3 4 5", "b 1 x 3 4", "a 1 2 3 4"} {
		_, err := readBaseline(baselineFile(t, "a 1 2 3 4\n"+row))
		assert.ErrorContains(t, err, "baseline.txt:2:", row)
	}
}

func TestTheBaselineNamesOnlyBlocks(t *testing.T) {
	rows, err := readBaseline(filepath.Join(sources, "baseline.txt"))
	require.NoError(t, err)
	require.NotEmpty(t, rows)
	for name := range rows {
		_, err := block.Find(name)
		assert.NoError(t, err)
	}
}
