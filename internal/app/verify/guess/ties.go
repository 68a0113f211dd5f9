package guess

import (
	"fmt"
	"math"
	"strconv"
)

// A tie is the constant for an input that has no job.
type tie struct {
	value uint64
	why   string // if the value may surprise, or will not do
}

// constants are the fields of a header that no map can fill, or that a core may check.
var constants = []struct {
	named vocabulary
	bits  int
	tie   tie
}{
	{words("version"), 4, tie{4, "IPv4"}},
	{words("ihl"), 4, tie{5, "no IP options"}},
	{words("type ethertype"), 16, tie{0x0800, "the EtherType of IPv4"}},
}

// tieFor holds a ready or an enable active, and any other input idle.
func tieFor(p *port) tie {
	for _, c := range constants {
		if p.has(c.named) && p.Bits() == c.bits {
			return c.tie
		}
	}
	active, idle := uint64(1), uint64(0)
	if p.low {
		active, idle = idle, active
	}
	const valueBits = 64
	switch {
	case isClock(p):
		return tie{0, "a second clock, which only a wrapper can drive"}
	case isReset(p):
		return tie{idle, "a second reset, which only a wrapper can drive"}
	case isFlag(p, readyWords) || isFlag(p, stallWords) || isFlag(p, enableWords) || isFlag(p, words("stb strobe")):
		return tie{value: active}
	case p.endsIn(strbWords) && p.Bits() <= valueBits:
		return tie{value: math.MaxUint64 >> (valueBits - p.Bits())}
	}
	return tie{value: idle}
}

func (t tie) String() string {
	if t.value < 10 {
		return strconv.FormatUint(t.value, 10)
	}
	return fmt.Sprintf("%#x", t.value)
}

// isBusClock reports whether a port is an interface's own clock or reset, which follows the core's.
func isBusClock(p *port) bool { return p.Member && (isClock(p) || isReset(p)) }

// spare returns the ports that have no job and that pass a test, even those that a map cannot name.
func (g *Guess) spare(is func(*port) bool) (found []*port) {
	for _, p := range g.ports {
		if !p.used && is(p) {
			found = append(found, p)
		}
	}
	return found
}

func (p *port) size() string {
	if p.isBit() {
		return "1 bit"
	}
	return fmt.Sprintf("%d bits", p.Bits())
}
