package guess

import (
	"math/bits"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/adapter"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// A channel is a valid, and the ports that go with it. Any of them may be nil.
type channel struct {
	valid, ready, first, last *port
	data, keep, empty, user   *port
}

var roleWords = slices.Concat(validWords, strobeWords, readyWords, stallWords, firstWords, lastWords, keepWords, strbWords, emptyWords, userWords)

// likeness says how alike two names are, apart from the words for their jobs.
func likeness(a, b *port) (score int) {
	count := func(these, others []string) {
		for _, w := range these {
			switch {
			case roleWords.has(w):
			case slices.Contains(others, w):
				score += 2
			case !dataWords.has(w):
				score--
			}
		}
	}
	count(a.words, b.words)
	count(b.words, a.words)
	return score
}

func isFlag(p *port, v vocabulary) bool { return p.isBit() && p.has(v) && !p.has(badWords) }

// announcesAnswer reports whether a ready, such as the output crc_rdy, is really a valid.
func announcesAnswer(p *port) bool {
	return p.isOutput() && len(p.words) == 2 && answerWords.has(p.words[0]) && isFlag(p, readyWords)
}

// valids returns the valids that point one way. An enable or a strobe is one if nothing else is.
func (g *Guess) valids(forward verilate.Direction) []*port {
	found := g.all(func(p *port) bool { return p.Direction == forward && (isFlag(p, validWords) || announcesAnswer(p)) })
	if len(found) > 0 {
		return found
	}
	return g.all(func(p *port) bool { return p.Direction == forward && isFlag(p, strobeWords) && !isGate(p) })
}

// channels returns those whose data goes one way. If no valid does, there is one without.
func (g *Guess) channels(forward verilate.Direction) (found []*channel) {
	valids := g.valids(forward)
	if len(valids) == 0 {
		return []*channel{g.gather(nil, nil, forward)}
	}
	for _, valid := range valids {
		found = append(found, g.gather(valid, valids, forward))
	}
	return found
}

// gather returns a valid with the ports that are more like it than like any of its rivals.
func (g *Guess) gather(valid *port, rivals []*port, forward verilate.Direction) *channel {
	c := &channel{valid: valid}
	alike := func(p *port) int {
		if valid == nil {
			return 0
		}
		return likeness(valid, p)
	}
	var picked []*port
	pick := func(is func(*port) bool) *port {
		chosen := best(g.all(func(p *port) bool {
			free := !slices.Contains(rivals, p) && !slices.Contains(picked, p)
			return is(p) && free && best(rivals, func(v *port) int { return likeness(v, p) }) == valid
		}), alike)
		picked = append(picked, chosen)
		return chosen
	}
	along := func(is func(*port) bool) *port {
		return pick(func(p *port) bool { return p.Direction == forward && is(p) })
	}
	if valid != nil {
		c.ready = pick(func(p *port) bool {
			goesBack := p.Direction != forward && p.Direction != verilate.Inout
			return goesBack && (isFlag(p, readyWords) || isFlag(p, stallWords)) && !announcesAnswer(p)
		})
	}
	c.data = along(func(p *port) bool { return p.holdsOctets() && p.endsIn(dataWords) })
	if c.data == nil && forward == verilate.Input && len(rivals) <= 1 {
		c.data = g.widestPlainInput()
		picked = append(picked, c.data)
	}
	if c.data == nil {
		return c
	}
	lanes := c.data.lanes()
	c.last = along(func(p *port) bool { return isFlag(p, lastWords) })
	c.first = along(func(p *port) bool { return isFlag(p, firstWords) })
	c.user = along(func(p *port) bool { return p.endsIn(userWords) })
	c.keep = along(func(p *port) bool { return p.endsIn(keepWords) && p.Bits() == lanes })
	if c.keep == nil {
		c.keep = along(func(p *port) bool { return p.endsIn(strbWords) && p.Bits() == lanes })
	}
	if c.keep == nil && lanes > 1 {
		needed := bits.Len(uint(lanes - 1))
		c.empty = along(func(p *port) bool { return p.endsIn(emptyWords) && needed <= p.Bits() && p.Bits() <= c.data.Bits() })
	}
	return c
}

// widestPlainInput is for a core whose data has a name of its own, such as header or in.
func (g *Guess) widestPlainInput() *port {
	otherJobs := slices.Concat(roleWords, initialWords, slotWords, opWords, flagsWords, lengthWords)
	return best(g.all(func(p *port) bool {
		return p.isInput() && p.holdsOctets() && !p.has(otherJobs) && !isHeaderField(p)
	}), (*port).Bits)
}

// keepsContract reports whether the channel is one side of the block contract, by any names.
func (c *channel) keepsContract(userBits int) bool {
	complete := c.valid != nil && c.ready != nil && c.last != nil && c.keep != nil && c.user != nil
	return complete && c.first == nil && c.user.Bits() == userBits && c.data.Bits() <= adapter.MaxWidth
}

// contractPorts returns the channel's ports, by the contract's names without their prefix.
func (c *channel) contractPorts() map[string]*port {
	return map[string]*port{"tvalid": c.valid, "tready": c.ready, "tlast": c.last, "tdata": c.data, "tkeep": c.keep, "tuser": c.user}
}

func (c *channel) takeAll() {
	for _, p := range []*port{c.valid, c.ready, c.first, c.last, c.data, c.keep, c.empty, c.user} {
		take(p)
	}
}
