package main

import (
	"errors"
	"fmt"
	"io"
	"text/tabwriter"
)

// What a whole run has to reach.
const (
	leastMutants = 300
	leastPercent = 98
)

// A score counts the mutants of a block, or of all.
type score struct {
	name                              string
	possible, tried                   int
	caught, same, timing, unexplained int
}

// count adds a block's outcomes, and describes the survivors.
func (s *score) count(w io.Writer, block string, possible int, outcomes []outcome, reasons map[string]reason) {
	s.possible += possible
	s.tried += len(outcomes)
	for _, o := range outcomes {
		r, listed := reasons[o.id]
		switch {
		case o.caught != "":
			s.caught++
			continue
		case !listed:
			s.unexplained++
			r.text = "UNEXPLAINED"
		case r.timing:
			s.timing++
		default:
			s.same++
		}
		if o.retimed {
			r.text += " (the number of clocks differs)"
		}
		fmt.Fprintf(w, "survived: %s %s at %s:%d\n  in   %s\n  what %s\n  why  %s\n", block, o.id, o.file, o.line, o.statement, o.change, r.text)
	}
}

func (s score) check(whole bool) error {
	changed := s.caught + s.unexplained
	switch {
	case whole && s.tried < leastMutants:
		return fmt.Errorf("only %d mutants were tried, and a run needs %d", s.tried, leastMutants)
	case s.tried == 0:
		return errors.New("no mutant was tried")
	case 100*s.caught < leastPercent*changed:
		return fmt.Errorf("%d of the %d mutants that may change behaviour were caught, which is below %d%%", s.caught, changed, leastPercent)
	}
	return nil
}

func printScores(w io.Writer, scores []score) error {
	percent := func(part, whole int) string {
		if whole == 0 {
			return "-"
		}
		return fmt.Sprintf("%.1f%%", float64(1000*part/whole)/10) // never rounded up
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "block\tpossible\ttried\tcaught\tsame\ttiming\tunexplained\traw\tadjusted\t")
	for _, s := range scores {
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\t%d\t%s\t%s\t\n", s.name, s.possible, s.tried, s.caught, s.same, s.timing,
			s.unexplained, percent(s.caught, s.tried), percent(s.caught, s.caught+s.unexplained))
	}
	return table.Flush()
}
