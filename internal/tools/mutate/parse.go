package main

import (
	"fmt"
	"slices"
)

// parser finds the mutations of one file. It reads the part of SystemVerilog that
// hdl/rtl uses, and refuses a statement that it does not know.
type parser struct {
	file   string
	tokens []token
	next   int
	err    error

	found  []mutation
	scopes []int // where the body of each module and generate block starts
	open   []int // those that enclose the next token
}

// parse returns a file's mutations, and the offsets at which its scopes start.
func parse(file, source string) ([]mutation, []int, error) {
	p := &parser{file: file, tokens: tokenize(source)}
	for p.more() {
		if p.take() == "module" {
			p.module()
		}
	}
	name(p.found)
	return p.found, p.scopes, p.err
}

func (p *parser) more() bool { return p.err == nil && p.next < len(p.tokens) }

func (p *parser) peek() string {
	if !p.more() {
		return ""
	}
	return p.tokens[p.next].text
}

func (p *parser) take() string {
	text := p.peek()
	if text == "" {
		p.fail("more")
	} else {
		p.next++
	}
	return text
}

func (p *parser) accept(texts ...string) bool {
	if !slices.Contains(texts, p.peek()) {
		return false
	}
	p.next++
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.fail(text)
	}
}

func (p *parser) fail(wanted string) {
	if p.err == nil {
		t := p.tokens[min(p.next, len(p.tokens)-1)]
		p.err = fmt.Errorf("%s:%d: cannot mutate this syntax: expected %s at %q", p.file, t.line, wanted, t.text)
	}
}

// until skips to the first of those tokens that is outside any brackets.
func (p *parser) until(stops ...string) {
	closers := map[string]string{"(": ")", "[": "]", "{": "}"}
	for p.more() && !slices.Contains(stops, p.peek()) {
		word := p.take()
		if closer, opens := closers[word]; opens {
			p.past(closer)
		}
	}
}

func (p *parser) past(stop string) {
	p.until(stop)
	p.expect(stop)
}

func (p *parser) skipParentheses() {
	p.expect("(")
	p.past(")")
}

// since returns the text from a token up to the next.
func (p *parser) since(start int) string { return oneLine(p.tokens[start:p.next]) }

func (p *parser) enter() {
	at := p.tokens[p.next-1].end()
	p.scopes, p.open = append(p.scopes, at), append(p.open, at)
}

// module leaves alone what elaboration has to work out: parameters, sizes, and the
// conditions of generate blocks.
func (p *parser) module() {
	p.past(";")
	p.enter()
	for p.err == nil && !p.accept("endmodule") {
		switch p.take() {
		case "begin":
			p.label()
			p.enter()
		case "end":
			p.open = p.open[:len(p.open)-1]
		case "localparam":
			p.past(";")
		case "#", "if", "for":
			p.skipParentheses()
		case "assign":
			p.assignment()
		case "wire":
			p.wires()
		case "always_ff", "always":
			p.expect("@")
			p.skipParentheses()
			p.statement()
		case "always_comb":
			p.statement()
		case "function":
			p.function()
		case ".":
			p.connection()
		}
	}
}

// function leaves alone one that a localparam calls, since a select is not constant.
func (p *parser) function() {
	p.until("(", ";")
	if p.calledByLocalparam(p.tokens[p.next-1].text) {
		p.past("endfunction")
		return
	}
	p.past(";")
	for p.err == nil && !p.accept("endfunction") {
		p.statement()
	}
}

func (p *parser) calledByLocalparam(function string) bool {
	inside := false
	for _, t := range p.tokens {
		inside = t.text == "localparam" || inside && t.text != ";"
		if inside && t.text == function {
			return true
		}
	}
	return false
}

func (p *parser) label() {
	if p.accept(":") {
		p.take()
	}
}

func (p *parser) wires() {
	for p.accept("[") {
		p.past("]")
	}
	for more := true; more; more = p.accept(",") {
		start := p.next
		p.until("=", ",", ";")
		if p.peek() == "=" {
			p.next = start
			p.assignment()
		}
	}
}

// connection needs no port's direction: an output has no operator or constant.
func (p *parser) connection() {
	start, found := p.next-1, len(p.found)
	p.take()
	if p.accept("(") && !p.accept(")") {
		p.expression()
		p.expect(")")
		p.within(start, found)
	}
}

func (p *parser) statement() {
	start, found := p.next, len(p.found)
	switch {
	case p.accept("begin"):
		p.label()
		for p.err == nil && !p.accept("end") {
			p.statement()
		}
	case p.accept("unique", "priority"):
		p.statement()
	case p.accept("if"):
		p.expect("(")
		p.expression()
		p.mutateCondition(start + 2)
		p.expect(")")
		p.within(start, found)
		p.statement()
		if p.accept("else") {
			p.statement()
		}
	case p.accept("for"):
		p.skipParentheses()
		p.statement()
	case p.accept("case", "casez"):
		p.skipParentheses()
		for p.err == nil && !p.accept("endcase") {
			p.past(":")
			p.statement()
		}
	case p.accept("logic", "int", "bit"):
		p.past(";")
	case p.accept("return"):
		p.expression()
		p.within(start, found)
		p.expect(";")
	default:
		registered := p.assignment()
		p.expect(";")
		if registered {
			p.mutateStatement(start)
		}
	}
}

// assignment reports whether it was a nonblocking one.
func (p *parser) assignment() bool {
	start, found := p.next, len(p.found)
	p.until("=", "<=", "|=", "&=", "^=", "+=", "-=", ";")
	target, registered := p.since(start), p.peek() == "<="
	if p.peek() == ";" {
		p.fail("an assignment")
	}
	p.take()
	value := p.next
	p.expression()
	p.mutateBit(value, target)
	p.within(start, found)
	return registered
}

// within records the statement of the mutations that were found since it started.
func (p *parser) within(start, found int) {
	for i := found; i < len(p.found); i++ {
		p.found[i].statement = p.since(start)
	}
}
