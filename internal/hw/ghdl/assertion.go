package ghdl

import (
	"slices"
	"strings"
)

// assertion is the parts of an assert or report statement. Each may be empty.
type assertion struct{ condition, report, severity []token }

func parseAssertion(tokens []token) (a assertion) {
	if startsWith(tokens, "assert") {
		a.condition, tokens = cut(tokens[1:], "report", "severity", ";")
	}
	if startsWith(tokens, "report") {
		a.report, tokens = cut(tokens[1:], "severity", ";")
	}
	if startsWith(tokens, "severity") {
		a.severity, _ = cut(tokens[1:], ";")
	}
	return a
}

func (a assertion) hasSeverity(levels ...string) bool {
	return len(a.severity) == 1 && slices.Contains(levels, a.severity[0].key)
}

// isMild reports whether the simulation goes on when the assertion fails.
func (a assertion) isMild() bool { return a.hasSeverity("note", "warning") }

// message returns the report's fixed text, with dots for what is computed.
func (a assertion) message() string {
	var message strings.Builder
	for rest := a.report; len(rest) > 0; {
		var term []token
		term, rest = cut(rest, "&")
		if len(term) == 1 && term[0].isString() {
			inside := strings.TrimSuffix(term[0].text[1:], `"`)
			message.WriteString(strings.ReplaceAll(inside, `""`, `"`))
		} else {
			message.WriteString("...")
		}
		rest = rest[min(1, len(rest)):]
	}
	return message.String()
}

// keepSeverities edits the copy so that the netlist holds each statement that can
// stop a simulation. Synthesis drops a report statement, and keeps only the condition
// of an assertion.
func (s *source) keepSeverities() {
	beforeStatement := []string{";", ":", ">", "begin", "then", "else", "loop"}
	for i, t := range s.tokens {
		isReport := t.key == "report" && i > 0 && slices.Contains(beforeStatement, s.tokens[i-1].key)
		if !isReport && t.key != "assert" {
			continue
		}
		a := parseAssertion(s.tokens[i:])
		if len(a.severity) == 0 || a.isMild() {
			continue
		}
		isFixed := a.hasSeverity("error", "failure")
		isMild := "std.standard.severity_level'pos(" + spell(a.severity) + ") < std.standard.severity_level'pos(std.standard.error)"
		switch {
		case isReport && isFixed:
			s.insert(insertion{offset: t.offset, text: "assert false "})
		case isReport:
			s.insert(insertion{offset: t.offset, text: "assert " + isMild + " "})
		case !isFixed && len(a.condition) > 0:
			s.insert(insertion{offset: a.condition[0].offset, text: "("})
			s.insert(insertion{offset: a.condition[len(a.condition)-1].end(), text: ") or " + isMild + " "})
		}
	}
}

// assertionAt returns the statement that starts, perhaps with a label, at a place.
// It is empty, and so of severity error, if the file cannot be read.
func (d *design) assertionAt(p place) assertion {
	_, statement := cut(d.tokensAt(p), "assert", "report", ";")
	return parseAssertion(statement)
}
