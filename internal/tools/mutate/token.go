package main

import (
	"regexp"
	"strings"
)

// A token is a word of SystemVerilog, and its place in the file.
type token struct {
	text     string
	at, line int
}

func (t token) end() int { return t.at + len(t.text) }

// What is skipped comes first: comments, attributes, directives, and conditional
// text, which holds assertions and no logic.
var tokenPattern = regexp.MustCompile(
	`(?s)(//[^\n]*|/\*.*?\*/|\(\*\s.*?\*\)|\x60ifdef.*?\x60endif|\x60[^\n]*)` +
		`|"[^"]*"|\d*'[bodh][\w?]+|'[01]|[\w$]+(?:::\w+)?|<<<|>>>|<<|>>|&&|\|\||\*\*|[-+|&^<>=!]=|\S`)

func tokenize(source string) []token {
	var tokens []token
	line, counted := 1, 0
	for _, m := range tokenPattern.FindAllStringSubmatchIndex(source, -1) {
		if m[2] < 0 {
			line += strings.Count(source[counted:m[0]], "\n")
			counted = m[0]
			tokens = append(tokens, token{source[m[0]:m[1]], m[0], line})
		}
	}
	return tokens
}

// oneLine returns the tokens with one space wherever the source has a gap.
func oneLine(tokens []token) string {
	var b strings.Builder
	for i, t := range tokens {
		if i > 0 && tokens[i-1].end() < t.at {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
	}
	return b.String()
}
