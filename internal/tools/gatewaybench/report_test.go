//go:build linux

package main

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheReportHasOnlyWhatRan(t *testing.T) {
	all := results{
		{fade, untuned}: {figures: map[figure]float64{goodput: 4.2 * megabit}},
		{fade, bbr}:     {figures: map[figure]float64{goodput: 4.5 * megabit}},
	}
	var out strings.Builder
	all.report(&out)
	assert.Contains(t, out.String(), "|---|--:|--:|--:|--:|--:|--:|\n| A fade to 5 Mb/s, while it lasts | 4.2 |  |  |  |  | 4.5 |\n\n")
	assert.Contains(t, out.String(), "| `fade/default`: goodput, against BBR's | 4.20 Mb/s | at least 4.50 Mb/s | **MISSED** |\n")
	assert.NotContains(t, out.String(), echo.title)
}

func TestThePlotHasALineForEachContender(t *testing.T) {
	all := goodResults()
	all[run{fade, bbr}].perSecond[1] = 55 * megabit
	var out strings.Builder
	require.NoError(t, all.plotFade(&out))

	var svg struct {
		Lines []struct {
			Points string `xml:"points,attr"`
		} `xml:"g>polyline"`
	}
	require.NoError(t, xml.Unmarshal([]byte(out.String()), &svg))
	require.Len(t, svg.Lines, len(contenders))
	assert.Equal(t, "4,120.0 12,40.0", svg.Lines[0].Points)
	assert.Equal(t, "4,120.0 12,0.0", svg.Lines[len(contenders)-1].Points)
	assert.Contains(t, out.String(), "peak: 55 Mb/s")
}
