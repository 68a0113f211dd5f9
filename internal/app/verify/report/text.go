package report

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// maxHolesShown is how many of a block's unhit bins the text names.
const maxHolesShown = 10

// WriteText writes the failures, the unhit bins and then the table.
func (r *Report) WriteText(w io.Writer) error {
	var s strings.Builder
	for _, b := range r.Blocks {
		for _, f := range b.Details {
			fmt.Fprintf(&s, "FAIL %s: %s\n\n", b.Block, strings.ReplaceAll(f.describe(), "\n", "\n  "))
		}
		if more := b.Failures - len(b.Details); more > 0 {
			fmt.Fprintf(&s, "FAIL %s: and %d more\n\n", b.Block, more)
		}
		if len(b.Causes) > 0 {
			fmt.Fprintf(&s, "FAIL %s: %s\n\n", b.Block, describeCauses(b.Causes))
		}
		if holes := r.Holes(b); len(holes) > 0 {
			fmt.Fprintf(&s, "FAIL %s: %s\n\n", b.Block, describeHoles(holes, maxHolesShown))
		}
	}
	fmt.Fprintf(&s, "%-12s %10s %9s %12s %8s %11s  %s\n", "block", "vectors", "failures", "clocks", "seconds", "bins", "result")
	for _, b := range r.Blocks {
		fmt.Fprintf(&s, "%-12s %10d %9d %12d %8.2f %11s  %s\n", b.Block, b.Vectors, b.Failures, b.Clocks, b.Seconds, b.binsHit(), r.verdict(b))
	}
	_, err := io.WriteString(w, visible(s.String()))
	return err
}

func (b Block) binsHit() string {
	if len(b.Coverage) == 0 {
		return "-"
	}
	return fmt.Sprintf("%d/%d", len(b.Coverage)-len(unhit(b.Coverage)), len(b.Coverage))
}

// Citation names what the bin is there for. A report from an earlier release has only a clause.
func (b Bin) Citation() string {
	if b.Requirement == "" {
		return b.Clause
	}
	return b.Requirement + ", " + b.Clause
}

func describeHoles(holes []Bin, most int) string {
	lines := []string{text.Counted(len(holes), "coverage bin") + " not hit"}
	for _, bin := range holes[:min(len(holes), most)] {
		lines = append(lines, fmt.Sprintf("%s (%s)", bin.Name, bin.Citation()))
	}
	if len(holes) > most {
		lines = append(lines, fmt.Sprintf("and %d more", len(holes)-most))
	}
	return strings.Join(lines, "\n  ")
}

func describeCauses(causes []Cause) string {
	lines := []string{"what the failures have in common"}
	for _, c := range causes {
		lines = append(lines, c.Kind+": "+c.Text)
		if c.Advice != "" {
			lines = append(lines, "  "+c.Advice)
		}
	}
	return strings.Join(lines, "\n  ")
}

// Place says where in which suite the failure is.
func (f Failure) Place() string {
	vector := fmt.Sprintf("vector %q, number %d of %s", f.Vector, f.Index, f.Suite)
	switch {
	case f.Index == 0:
		return "before the first vector of " + f.Suite
	case f.After:
		return "after " + vector
	}
	return vector
}

func (f Failure) describe() string {
	lines := []string{f.Place()}
	for _, field := range f.Fields {
		lines = append(lines, field.String())
	}
	lines = append(lines, f.Message, "reproduce: "+f.Reproduce)
	if s := f.Shrunk; s != nil {
		lines = append(lines, strings.TrimSuffix("shrunk to "+text.Counted(s.Vectors, "vector")+": "+s.Path, ": "))
		if s.Reproduce != "" {
			lines = append(lines, "replay: "+s.Reproduce)
		}
	}
	if f.Waveform != "" {
		lines = append(lines, "waveform: "+f.Waveform)
	}
	return strings.Join(lines, "\n")
}

// visible spells out the characters that XML cannot hold, that a terminal would
// obey, or that would reorder the text around them.
func visible(s string) string {
	var out strings.Builder
	for _, r := range s {
		hidden := unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point)
		if hidden && r != '\n' && r != '\t' {
			out.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
