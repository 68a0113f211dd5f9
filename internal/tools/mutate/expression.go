package main

import (
	"regexp"
	"slices"
	"strings"
)

// binaryOperators is in order of precedence, the loosest first.
var binaryOperators = [][]string{
	{"||"}, {"&&"}, {"|"}, {"^"}, {"&"}, {"==", "!="}, {"<", "<=", ">", ">="},
	{"<<", ">>", "<<<", ">>>"}, {"+", "-"}, {"*", "/", "%"}, {"**"},
}

var operandPattern = regexp.MustCompile(`^(?:[\w$]|'.)`)

func (p *parser) expression() {
	start := p.next
	p.binary(0)
	if p.peek() == "?" {
		p.mutateCondition(start)
		p.take()
		p.expression()
		p.expect(":")
		p.expression()
	}
}

func (p *parser) binary(level int) {
	if level == len(binaryOperators) {
		p.unary()
		return
	}
	start := p.next
	p.binary(level + 1)
	for slices.Contains(binaryOperators[level], p.peek()) {
		left := p.since(start)
		operator := p.take()
		right := p.next
		p.binary(level + 1)
		p.mutateBinary(start, left, operator, p.since(right))
	}
}

func (p *parser) unary() {
	start, operator := p.next, p.peek()
	if !p.accept("!", "~", "&", "|", "^", "-") {
		p.primary()
		return
	}
	p.unary()
	p.mutateUnary(start, operator, p.since(start+1))
}

func (p *parser) primary() {
	start, found := p.next, len(p.found)
	word := p.peek()
	switch {
	case p.accept("("):
		p.expression()
		p.expect(")")
	case p.accept("{"):
		p.expression()
		if p.peek() == "{" {
			p.found = p.found[:found] // a replication's count has to be constant
			p.primary()
		}
		for p.accept(",") {
			p.expression()
		}
		p.expect("}")
	case !operandPattern.MatchString(word):
		p.fail("an operand")
	case strings.HasPrefix(p.take(), "$"):
		p.skipParentheses()
	case p.accept("("):
		for more := true; more; more = p.accept(",") {
			p.expression()
		}
		p.expect(")")
	default:
		p.selects()
		p.mutateConstant(start, word)
	}
	if p.accept("'") {
		p.found = p.found[:found] // and so does a cast's size
		p.primary()
	}
}

func (p *parser) selects() {
	for {
		switch {
		case p.accept("["):
			p.past("]")
		case p.accept("."):
			p.take()
		default:
			return
		}
	}
}
