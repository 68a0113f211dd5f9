//go:build linux

package main

import (
	_ "embed"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/template"
	"time"
)

// The plot has a panel for each contender, since their lines would hide one another in one.
// Lengths are in pixels.
const (
	plotColumns  = 2
	panelWidth   = 320
	panelHeight  = 120
	marginLeft   = 56 // of each panel, for its axis
	marginTop    = 28 // of each panel, for its title
	marginBottom = 44
	marginRight  = 16 // of the whole plot
	legendHeight = 28

	cellWidth  = marginLeft + panelWidth
	cellHeight = marginTop + panelHeight + marginBottom

	// plotCeiling cuts off the burst that a client reads when a gap in the stream is filled.
	plotCeiling = 30 * megabit
	rateStep    = 10 * megabit
	timeStep    = 5 * time.Second
)

//go:embed plot.svg.tmpl
var plotSource string

var plotTemplate = template.Must(template.New("plot").Parse(plotSource))

type plot struct {
	Width, Height           int
	PanelWidth, PanelHeight int
	Link                    string // points
	Times, Rates            []tick
	Panels                  []panel
}

type tick struct {
	At    float64
	Label int
}

type panel struct {
	Left, Top int
	Title     string
	Note      string
	Goodput   string // points
}

func plotX(at time.Duration) float64 { return panelWidth * at.Seconds() / runTime.Seconds() }
func plotY(rate float64) float64     { return panelHeight * (1 - min(rate, plotCeiling)/plotCeiling) }

func point(at time.Duration, rate float64) string {
	return fmt.Sprintf("%.0f,%.1f", plotX(at), plotY(rate))
}

// plotFade draws goodput through the fade, as SVG.
func (all results) plotFade(out io.Writer) error {
	p := plot{PanelWidth: panelWidth, PanelHeight: panelHeight}
	p.Link = strings.Join([]string{
		point(0, 0), point(0, linkRate),
		point(fadeSpan.from, linkRate), point(fadeSpan.from, fadedRate),
		point(fadeSpan.to, fadedRate), point(fadeSpan.to, linkRate),
		point(runTime, linkRate), point(runTime, 0),
	}, " ")
	for at := time.Duration(0); at <= runTime; at += timeStep {
		p.Times = append(p.Times, tick{At: plotX(at), Label: int(at / time.Second)})
	}
	for rate := 0; rate <= plotCeiling; rate += rateStep {
		p.Rates = append(p.Rates, tick{At: plotY(float64(rate)), Label: rate / megabit})
	}
	for _, c := range fade.contenders {
		if res, ran := all[run{fade, c}]; ran {
			p.Panels = append(p.Panels, newPanel(len(p.Panels), c, res.perSecond))
		}
	}
	rows := (len(p.Panels) + plotColumns - 1) / plotColumns
	p.Width = plotColumns*cellWidth + marginRight
	p.Height = legendHeight + rows*cellHeight
	return plotTemplate.Execute(out, p)
}

func newPanel(place int, c *contender, perSecond []float64) panel {
	column, row := place%plotColumns, place/plotColumns
	p := panel{
		Left:  column*cellWidth + marginLeft,
		Top:   legendHeight + row*cellHeight + marginTop,
		Title: strings.ReplaceAll(c.title, "`", ""),
	}
	var points []string
	for second, rate := range perSecond {
		middle := time.Duration(second)*time.Second + time.Second/2
		points = append(points, point(middle, rate))
	}
	p.Goodput = strings.Join(points, " ")
	if peak := slices.Max(perSecond); peak > plotCeiling {
		p.Note = fmt.Sprintf("peak: %.0f Mb/s", peak/megabit)
	}
	return p
}
