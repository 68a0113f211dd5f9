package report

import (
	"fmt"
	"slices"
	"strings"
)

// Sizes are in pixels, but for maxColumns and octetsPerLine.
const (
	maxColumns    = 160
	octetsPerLine = 8
	charWidth     = 7
	lineHeight    = 13
	waveHeight    = 18
	rowGap        = 9
	narrowest     = 30
)

// diagram is a trace laid out for page.html, which draws it as SVG.
type diagram struct {
	Width, Height int
	Names, Labels []label
	Bands         []band
	Waves, Buses  string // path data
	Grid          string

	columns []column
}

type label struct {
	X, Y int
	Text string
}

// band shades part of a column.
type band struct {
	X, Y, Width, Height int
	Class               string
}

// column is one clock, or a stretch of them in which nothing moves.
type column struct {
	Sample
	clocks   uint64
	unknown  bool // the trace leaves these clocks out
	marked   bool
	x, width int
}

// signal is one row. It is a wire if it has a level, and otherwise a bus, whose
// lines are nil when its value does not count.
type signal struct {
	name  string
	level func(Sample) bool
	lines func(Sample) []string
}

func portSignals(prefix string, port func(Sample) Port, user func(Sample) []string) []signal {
	valid := func(lines func(Sample) []string) func(Sample) []string {
		return func(s Sample) []string {
			if !port(s).Valid {
				return nil
			}
			return lines(s)
		}
	}
	return []signal{
		{name: prefix + "tvalid", level: func(s Sample) bool { return port(s).Valid }},
		{name: prefix + "tready", level: func(s Sample) bool { return port(s).Ready }},
		{name: prefix + "tlast", level: func(s Sample) bool { return port(s).Valid && port(s).Last }},
		{name: prefix + "tkeep", lines: valid(func(s Sample) []string { return []string{fmt.Sprintf("%02x", port(s).Keep)} })},
		{name: prefix + "tuser", lines: valid(user)},
		{name: prefix + "tdata", lines: valid(func(s Sample) []string { return port(s).lanes() })},
	}
}

// lanes shows the kept lanes in packet order.
func (p Port) lanes() (lines []string) {
	var kept []string
	for i := 0; i < 64 && 2*i+2 <= len(p.Data) && p.Keep>>i != 0; i++ {
		if p.Keep>>i&1 == 0 {
			kept = append(kept, "··")
		} else {
			kept = append(kept, p.Data[2*i:2*i+2])
		}
	}
	for line := range slices.Chunk(kept, octetsPerLine) {
		lines = append(lines, strings.Join(line, ""))
	}
	return lines
}

func (p Port) moves() bool { return p.Valid && p.Ready }

// counted clears what is garbage while tvalid is low.
func (p Port) counted() Port {
	if !p.Valid {
		return Port{Ready: p.Ready}
	}
	return p
}

// quiet reports whether b repeats a with no beat moving.
func quiet(a, b Sample) bool {
	if a.In.moves() || a.Out.moves() {
		return false
	}
	return a.Reset == b.Reset && a.In.counted() == b.In.counted() && a.Out.counted() == b.Out.counted()
}

// fold joins quiet clocks, and keeps the columns around the mark if there are too many.
func fold(t *Trace) []column {
	const shortestFold = 4
	var columns []column
	mark := -1
	for i := 0; i < len(t.Samples); {
		s, n := t.Samples[i], 1
		if i > 0 && s.Clock > t.Samples[i-1].Clock+1 {
			columns = append(columns, column{clocks: s.Clock - t.Samples[i-1].Clock - 1, unknown: true})
		}
		marked := t.Mark != 0 && s.Clock == t.Mark
		for ; !marked && i+n < len(t.Samples); n++ {
			next := t.Samples[i+n]
			if next.Clock != s.Clock+uint64(n) || next.Clock == t.Mark || !quiet(s, next) {
				break
			}
		}
		if n < shortestFold {
			n = 1
		}
		if marked {
			mark = len(columns)
		}
		columns = append(columns, column{Sample: s, clocks: uint64(n), marked: marked})
		i += n
	}
	end := len(columns)
	if mark >= 0 {
		end = min(end, max(mark+maxColumns/8, maxColumns))
	}
	return columns[max(0, end-maxColumns):end]
}

func (c column) heading() string {
	switch {
	case c.unknown:
		return fmt.Sprintf("%d left out", c.clocks)
	case c.clocks > 1:
		return fmt.Sprintf("%d–%d", c.Clock, c.Clock+c.clocks-1)
	}
	return fmt.Sprint(c.Clock)
}

func newDiagram(t *Trace) *diagram {
	if t == nil || len(t.Samples) == 0 {
		return nil
	}
	in, out := func(s Sample) Port { return s.In }, func(s Sample) Port { return s.Out }
	requests := portSignals("s_axis_", in, func(s Sample) []string { return []string{fmt.Sprintf("%08x", s.In.User)} })
	responses := portSignals("m_axis_", out, func(s Sample) []string {
		if !s.Out.Last {
			return nil
		}
		return []string{fmt.Sprintf("%02x", s.Out.User)}
	})
	d := &diagram{columns: fold(t), Height: lineHeight + 2*rowGap}
	d.measure(slices.Concat(requests, responses))
	d.clock()
	d.wire(signal{name: "rst", level: func(s Sample) bool { return s.Reset }})
	d.port(requests, in)
	d.port(responses, out)
	for _, c := range d.columns {
		d.Grid += fmt.Sprintf("M%d %dV%d", c.x+c.width, lineHeight+rowGap, d.Height)
		if c.marked {
			d.Bands = append(d.Bands, band{c.x, 0, c.width, d.Height, "mark"})
		} else if c.clocks > 1 || c.unknown {
			d.Bands = append(d.Bands, band{c.x, 0, c.width, d.Height, "fold"})
		}
	}
	return d
}

// measure makes each column as wide as its longest text.
func (d *diagram) measure(signals []signal) {
	for i := range d.columns {
		c := &d.columns[i]
		texts := []string{c.heading()}
		for _, s := range signals {
			if s.lines != nil {
				texts = append(texts, s.lines(c.Sample)...)
			}
		}
		c.x, c.width = d.Width, narrowest
		for _, text := range texts {
			c.width = max(c.width, (len([]rune(text))+2)*charWidth)
		}
		d.Width += c.width
		d.Labels = append(d.Labels, label{c.x + c.width/2, lineHeight + 2, c.heading()})
	}
}

// addRow returns the top and bottom of a new row.
func (d *diagram) addRow(name string, height int) (top, bottom int) {
	top = d.Height
	d.Names = append(d.Names, label{Y: top + lineHeight, Text: name})
	d.Height += height + rowGap
	return top, top + height
}

// clock rises at the end of each column, when its values are sampled.
func (d *diagram) clock() {
	top, bottom := d.addRow("clk", waveHeight)
	for _, c := range d.columns {
		if c.unknown {
			continue
		}
		cycles := int(min(c.clocks, 4))
		for i := range cycles {
			left, right := c.x+c.width*i/cycles, c.x+c.width*(i+1)/cycles
			d.Waves += fmt.Sprintf("M%d %dH%dV%dH%dV%d", left, top, (left+right)/2, bottom, right, top)
		}
	}
}

func (d *diagram) port(signals []signal, port func(Sample) Port) {
	d.Height += rowGap
	top := d.Height - rowGap/2
	for _, s := range signals {
		if s.level != nil {
			d.wire(s)
		} else {
			d.bus(s)
		}
	}
	for _, c := range d.columns {
		if port(c.Sample).moves() && !c.Reset {
			d.Bands = append(d.Bands, band{c.x, top, c.width, d.Height - top - rowGap/2, "beat"})
		}
	}
}

func (d *diagram) wire(s signal) {
	top, bottom := d.addRow(s.name, waveHeight)
	for i, c := range d.columns {
		y := bottom
		if s.level(c.Sample) {
			y = top
		}
		switch {
		case c.unknown:
		case i == 0 || d.columns[i-1].unknown:
			d.Waves += fmt.Sprintf("M%d %dh%d", c.x, y, c.width)
		default:
			d.Waves += fmt.Sprintf("V%dh%d", y, c.width)
		}
	}
}

func (d *diagram) bus(s signal) {
	const slope = 3
	most := 1
	for _, c := range d.columns {
		most = max(most, len(s.lines(c.Sample)))
	}
	top, bottom := d.addRow(s.name, waveHeight+(most-1)*lineHeight)
	middle := (top + bottom) / 2
	for _, c := range d.columns {
		lines := s.lines(c.Sample)
		if lines == nil {
			if !c.unknown {
				d.Grid += fmt.Sprintf("M%d %dh%d", c.x, middle, c.width)
			}
			continue
		}
		left, right := c.x+slope, c.x+c.width-slope
		d.Buses += fmt.Sprintf("M%d %dL%d %dH%dL%d %dL%d %dH%dZ", c.x, middle, left, top, right, c.x+c.width, middle, right, bottom, left)
		for i, line := range lines {
			d.Labels = append(d.Labels, label{c.x + c.width/2, top + (i+1)*lineHeight, line})
		}
	}
}
