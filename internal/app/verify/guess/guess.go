// Package guess works out a first map for a core from the names, directions and widths of
// its ports, and a first wrapper for a core that no map can describe. docs/cores.md is its manual.
package guess

import (
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
	"github.com/perigee-hdl/perigee/model/block"
)

// Guess is what each port of a core seems to be for.
type Guess struct {
	top   *elaborate.Top
	block *block.Block
	ports []*port

	clock, reset *port    // or nil
	request      *request // nil if none was found
	result       *result  // nil if none was found
}

// New guesses how a core implements a block.
func New(top *elaborate.Top, b *block.Block) *Guess {
	g := &Guess{top: top, block: b, ports: portsOf(top)}
	g.clock = take(g.ownFirst(isClock))
	g.reset = take(g.ownFirst(isReset))
	g.request = g.findRequest()
	g.result = g.findResult()
	return g
}

// Lack says which side of the core was not found, and why. It is empty if both were.
func (g *Guess) Lack() string {
	const (
		noRequest = "no request was found, since no input looks like data or a header's fields"
		noResult  = "no result was found, since no output looks like the answer of "
	)
	switch {
	case g.request == nil && g.result == nil:
		return noRequest + "; and " + noResult + g.block.Name
	case g.request == nil:
		return noRequest
	case g.result == nil:
		return noResult + g.block.Name
	}
	return ""
}

// all returns the ports that a map can name, that are not yet used, and that pass a test.
func (g *Guess) all(is func(*port) bool) (found []*port) {
	for _, p := range g.ports {
		if p.isUsable() && !p.used && is(p) {
			found = append(found, p)
		}
	}
	return found
}

// first returns a port that passes the earliest test that any passes, or nil.
func (g *Guess) first(tests ...func(*port) bool) *port {
	for _, is := range tests {
		found := g.all(is)
		if len(found) > 0 {
			return found[0]
		}
	}
	return nil
}

// ownFirst prefers the core's own port to a member of one of its interfaces.
func (g *Guess) ownFirst(is func(*port) bool) *port {
	return g.first(func(p *port) bool { return is(p) && !p.Member }, is)
}

// take marks a port as used, if there is one.
func take(p *port) *port {
	if p != nil {
		p.used = true
	}
	return p
}

// mentions reports whether the core's name, or any port's, has one of those words.
func (g *Guess) mentions(v vocabulary) bool {
	return v.anyOf(split(g.top.Name)) || slices.ContainsFunc(g.ports, func(p *port) bool { return p.has(v) })
}

// best returns the first item with the highest score, or nil if there are none.
func best[T any](items []*T, score func(*T) int) *T {
	if len(items) == 0 {
		return nil
	}
	return slices.MaxFunc(items, func(a, b *T) int { return score(a) - score(b) })
}

// rank is a score in which each condition outweighs all those after it.
func rank(conditions ...bool) (score int) {
	for _, holds := range conditions {
		score *= 2
		if holds {
			score++
		}
	}
	return score
}
