package elaborate

import (
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// A token is a word, a string or a sign of preprocessed SystemVerilog, or all that is
// between two brackets.
type token struct {
	text       string // of a group, its opening bracket
	start, end int    // in the source
	inside     tokens // of a group
}

type tokens []token

// name returns the identifier or keyword that the token is, without its escape, or "".
func (t token) name() string {
	if escaped, ok := strings.CutPrefix(t.text, `\`); ok {
		return escaped
	}
	if t.text == "" || !isLetter(t.text[0]) {
		return ""
	}
	return t.text
}

func (t token) isIdentifier() bool { return t.name() != "" && !verilate.IsKeyword(t.text) }

// at returns an empty token past either end, so that looking ahead needs no check.
func (ts tokens) at(i int) token {
	if i < 0 || i >= len(ts) {
		return token{}
	}
	return ts[i]
}

func (ts tokens) last() token { return ts.at(len(ts) - 1) }

func (ts tokens) has(text string) bool {
	return slices.ContainsFunc(ts, func(t token) bool { return t.text == text })
}

// cut is like strings.Cut.
func (ts tokens) cut(separator string) (before, after tokens) {
	i := slices.IndexFunc(ts, func(t token) bool { return t.text == separator })
	if i < 0 {
		return ts, nil
	}
	return ts[:i], ts[i+1:]
}

// items returns what is between commas.
func (ts tokens) items() (items []tokens) {
	for len(ts) > 0 {
		var item tokens
		item, ts = ts.cut(",")
		items = append(items, item)
	}
	return items
}

// tokenize leaves out comments, directives and attributes. It refuses nothing, since
// Verilator says what is wrong with a source.
func tokenize(source string) tokens {
	open := tokens{{}} // the groups not yet closed, under one for the whole source
	add := func(t token) {
		group := &open[len(open)-1]
		group.inside = append(group.inside, t)
	}
	for start := 0; start < len(source); {
		length, counts := scan(source[start:])
		t := token{text: source[start : start+length], start: start, end: start + length}
		start = t.end
		switch {
		case !counts:
		case t.text == "(" || t.text == "[" || t.text == "{":
			open = append(open, t)
		case len(open) > 1 && (t.text == ")" || t.text == "]" || t.text == "}"):
			group := open.last()
			open = open[:len(open)-1]
			group.end = t.end
			isAttribute := group.text == "(" && group.inside.at(0).text == "*"
			if !isAttribute {
				add(group)
			}
		case t.text == "endmodule" || t.text == "endinterface":
			open = open[:1] // a bracket that was left open spoils only its own unit
			add(t)
		default:
			add(t)
		}
	}
	return open[0].inside
}

// scan returns the length of what s starts with, and whether that is a token.
func scan(s string) (length int, counts bool) {
	switch {
	case isSpace(s[0]):
		return 1, false
	case strings.HasPrefix(s, "//"), strings.HasPrefix(s, "`line"), strings.HasPrefix(s, "`pragma"):
		return through(s, 0, "\n"), false
	case strings.HasPrefix(s, "/*"):
		return through(s, len("/*"), "*/"), false
	case s[0] == '`':
		return 1 + span(s[1:], inWord), false
	case s[0] == '"':
		return stringLength(s), true
	case s[0] == '\\':
		return span(s, func(c byte) bool { return !isSpace(c) }), true
	case inWord(s[0]):
		return span(s, inWord), true
	case strings.HasPrefix(s, "::"):
		return len("::"), true
	}
	return 1, true
}

func through(s string, from int, end string) int {
	i := strings.Index(s[from:], end)
	if i < 0 {
		return len(s)
	}
	return from + i + len(end)
}

func span(s string, belongs func(byte) bool) int {
	n := 0
	for n < len(s) && belongs(s[n]) {
		n++
	}
	return n
}

func stringLength(s string) int {
	for n := 1; n < len(s); n++ {
		switch s[n] {
		case '\\':
			n++
		case '"', '\n':
			return n + 1
		}
	}
	return len(s)
}

func isSpace(c byte) bool  { return c <= ' ' }
func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' }
func inWord(c byte) bool   { return isLetter(c) || '0' <= c && c <= '9' || c == '$' }

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
