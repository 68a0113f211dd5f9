package facts

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// Summary says what became of a suite's vectors.
type Summary struct {
	Vectors int        // that were read
	Rows    int        // that were written, without the line of column names
	LeftOut []Omission // in the order in which the reasons first arose
	Note    string     // what a reader of the block's rows must know; empty for most blocks
}

// Omission counts what was left out for one reason.
type Omission struct {
	Reason   string
	Vectors  int // that gave no row
	Segments int // LTP segments, of datagrams whose other segments gave rows
}

// Amount says how many rows were written.
func (s Summary) Amount() string {
	return text.Counted(s.Rows, "row") + " from " + text.Counted(s.Vectors, "vector")
}

// Notes returns lines that say what was left out, and what a reader must know.
func (s Summary) Notes() []string {
	lines := s.omissions()
	if s.Note != "" {
		lines = append(lines, "note: "+s.Note)
	}
	return lines
}

// omissions returns a line for each count, with the most vectors first.
func (s Summary) omissions() []string {
	mostFirst := func(a, b Omission) int { return cmp.Compare(b.Vectors, a.Vectors) }
	var lines []string
	for _, o := range slices.SortedStableFunc(slices.Values(s.LeftOut), mostFirst) {
		if o.Vectors > 0 {
			lines = append(lines, fmt.Sprintf("  left out %s: %s", text.Counted(o.Vectors, "vector"), o.Reason))
		}
		if o.Segments > 0 {
			lines = append(lines, fmt.Sprintf("  left out %s of other vectors: %s", text.Counted(o.Segments, "segment"), o.Reason))
		}
	}
	return lines
}

// count takes in the facts of one vector.
func (s *Summary) count(found []fact) {
	s.Vectors++
	if !slices.ContainsFunc(found, func(f fact) bool { return f.row != nil }) {
		s.omission(found[0].leftOut).Vectors++
		return
	}
	for _, f := range found {
		if f.row != nil {
			s.Rows++
		} else {
			s.omission(f.leftOut).Segments++
		}
	}
}

func (s *Summary) omission(why reason) *Omission {
	for i := range s.LeftOut {
		if s.LeftOut[i].Reason == string(why) {
			return &s.LeftOut[i]
		}
	}
	s.LeftOut = append(s.LeftOut, Omission{Reason: string(why)})
	return &s.LeftOut[len(s.LeftOut)-1]
}
