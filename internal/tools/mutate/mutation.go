package main

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"path"
	"strings"
)

// A mutation is one change to a file. It applies to every instance of the module.
type mutation struct {
	// id depends on the file's name, the statement's text and the change, so that
	// edits elsewhere leave it alone.
	id        string
	file      string
	line      int
	statement string
	change    string

	scope      int    // where its module's or generate block's body starts
	start, end int    // the text that it replaces
	text       string // an expression of the same width, or empty to drop a statement
}

func hash(parts ...any) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%#v", parts))
	return binary.BigEndian.Uint64(sum[:])
}

// name gives each mutation of a file its id. Those that read the same are numbered.
func name(all []mutation) {
	seen := map[uint64]int{}
	for i, m := range all {
		h := hash(path.Base(m.file), m.statement, m.change)
		all[i].id = fmt.Sprintf("%010x", hash(h, seen[h])>>24)
		seen[h]++
	}
}

// add records a mutation of the tokens from start up to the next.
func (p *parser) add(start int, text, change string) {
	if p.err == nil {
		p.found = append(p.found, mutation{
			file: p.file, line: p.tokens[start].line, statement: p.since(start), change: change,
			scope: p.open[len(p.open)-1], start: p.tokens[start].at, end: p.tokens[p.next-1].end(), text: text,
		})
	}
}

func (p *parser) replace(start int, text string) {
	p.add(start, text, fmt.Sprintf("`%s` becomes `%s`", p.since(start), text))
}

var swaps = map[string]string{
	"&&": "||", "||": "&&", "&": "|", "|": "&", "^": "|", "+": "-", "-": "+", "<<": ">>", ">>": "<<",
	"==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=", ">=": ">",
}

func (p *parser) mutateBinary(start int, left, operator, right string) {
	if swap := swaps[operator]; swap != "" {
		p.replace(start, fmt.Sprintf("(%s) %s (%s)", left, swap, right))
	}
	if operator == "&&" || operator == "||" {
		p.replace(start, "|("+left+")")
		p.replace(start, "|("+right+")")
	}
}

func (p *parser) mutateUnary(start int, operator, operand string) {
	unarySwaps := map[string]string{"!": "|", "~": "", "&": "|", "|": "&"}
	if swap, ok := unarySwaps[operator]; ok {
		p.replace(start, swap+"("+operand+")")
	}
}

func (p *parser) mutateConstant(start int, word string) {
	switch {
	case word == "'0":
		p.replace(start, "'1")
	case word == "'1":
		p.replace(start, "'0")
	case strings.Contains(word, "'"), strings.Contains(word, "::"):
		p.replace(start, p.since(start)+" ^ 1'b1")
	}
}

func (p *parser) mutateCondition(start int) {
	p.replace(start, "1'b0")
	p.replace(start, "1'b1")
}

func (p *parser) mutateStatement(start int) { p.add(start, "", "the statement is dropped") }

// mutateBit sticks one bit of an assignment's value. Only elaboration knows the
// width, so the bit's number is taken modulo that.
func (p *parser) mutateBit(start int, target string) {
	value := p.since(start)
	loneZero := strings.HasSuffix(value, "'0") && p.next == start+1
	if loneZero || value == "1'b0" || value == "1'b1" {
		return // mutateConstant has the change that is one
	}
	h := hash(target, value)
	bit, level := h>>1%512, h&1
	mask := fmt.Sprintf("(($bits(%s))'(1'b1) << %d %% $bits(%[1]s))", target, bit)
	p.add(start, "("+value+")"+[]string{" & ~", " | "}[level]+mask, fmt.Sprintf("bit %d modulo the width is stuck at %d", bit, level))
}
