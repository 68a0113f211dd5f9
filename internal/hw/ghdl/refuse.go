package ghdl

import (
	"slices"
	"strings"
)

// checkSource refuses what GHDL synthesises into something else and leaves no mark of in the netlist.
func (d *design) checkSource(modules []*module, ignoredChoices []place) error {
	for _, at := range ignoredChoices {
		s := d.sourceAt(at.path)
		if s != nil && inMatchingCase(s.tokens[:len(s.tokens)-len(d.tokensAt(at))]) {
			return at.errorf("this release of GHDL takes no '-' in a choice of case? or select?; use std_match in an if statement, or a later GHDL")
		}
	}
	for _, u := range d.units {
		isUsed := func(m *module) bool { return m.self != nil && startsWith(d.tokensAt(m.self.place), u.of) }
		if u.kind != "architecture" || !slices.ContainsFunc(modules, isUsed) {
			continue
		}
		err := checkWaveforms(u)
		if err != nil {
			return err
		}
	}
	return nil
}

// ignoredChoices returns the places of the choices that GHDL warns it has left out.
func (j *job) ignoredChoices(warnings string) (places []place) {
	for line := range strings.Lines(warnings) {
		if strings.Contains(line, "choice with meta-value is ignored") {
			places = append(places, j.placeIn(line))
		}
	}
	return places
}

// inMatchingCase reports whether the innermost case statement that is open after the tokens is a case?,
// or a select? is open.
func inMatchingCase(tokens []token) bool {
	var open []bool
	inMatchingSelect := false
	for i, t := range tokens {
		switch {
		case t.key == "select" || t.key == ";":
			inMatchingSelect = startsWith(tokens[i:], "select", "?")
		case t.key != "case":
		case i > 0 && tokens[i-1].key == "end":
			open = open[:max(len(open)-1, 0)]
		default:
			open = append(open, startsWith(tokens[i:], "case", "?"))
		}
	}
	return inMatchingSelect || len(open) > 0 && open[len(open)-1]
}

// checkWaveforms refuses an assignment such as s <= '1', '0' after 5 ns, of which GHDL keeps the first value.
func checkWaveforms(u unit) error {
	for i, t := range u.body {
		if t.key != "," {
			continue
		}
		_, rest := cut(u.body[i+1:], "after", ",", ";", "when")
		if startsWith(rest, "after") && !isAfterChoice(u.body[:i]) {
			return u.source.placeOf(t.offset).errorf("a waveform of several values cannot be synthesised")
		}
	}
	return nil
}

// isAfterChoice reports whether the tokens end in a choice of a selected assignment.
func isAfterChoice(tokens []token) bool {
	for _, t := range slices.Backward(tokens) {
		switch t.key {
		case "when":
			return true
		case "<", "else", ";":
			return false
		}
	}
	return false
}
