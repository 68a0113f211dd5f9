package guess

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// A port is one of the core's signals, and what its name says.
type port struct {
	elaborate.Signal
	words []string // without the affixes
	low   bool     // it is active when it is zero
	used  bool     // the guess has a job for it
}

func portsOf(top *elaborate.Top) (ports []*port) {
	seen := map[string]bool{}
	for _, s := range top.Signals {
		if !seen[s.Name] {
			seen[s.Name] = true
			ports = append(ports, newPort(s))
		}
	}
	settleDirections(ports)
	return ports
}

func newPort(s elaborate.Signal) *port {
	p := &port{Signal: s, words: slices.DeleteFunc(split(s.Name), affixWords.has)}
	last := len(p.words) - 1
	switch {
	case s.Bits() > 1 || last < 1:
	case lowWords.has(p.words[last]):
		p.low, p.words = true, p.words[:last]
	case p.words[0] == "n":
		p.low, p.words = true, p.words[1:]
	}
	p.low = p.low || p.has(lowResets) || p.has(stallWords)
	return p
}

// settleDirections guesses them for the members of interfaces that have no modport. Such a
// bus brings requests if its name says so, or if its name says nothing and no other bus has.
func settleDirections(ports []*port) {
	brings := map[string]bool{}
	anyBrings := false
	for _, p := range ports {
		if p.Direction != "" {
			continue
		}
		bus, member, _ := strings.Cut(p.Name, ".")
		if _, known := brings[bus]; !known {
			brings[bus] = takingWords.anyOf(split(bus)) || !anyBrings && !givingWords.anyOf(split(bus))
			anyBrings = anyBrings || brings[bus]
		}
		goesBack := readyWords.anyOf(split(member)) || stallWords.anyOf(split(member))
		p.Direction = verilate.Output
		if brings[bus] != goesBack || clockWords.anyOf(split(member)) || resetWords.anyOf(split(member)) {
			p.Direction = verilate.Input
		}
	}
}

func (p *port) isInput() bool  { return p.Direction == verilate.Input }
func (p *port) isOutput() bool { return p.Direction == verilate.Output }
func (p *port) isBit() bool    { return p.Bits() == 1 }
func (p *port) lanes() int     { return p.Bits() / 8 }

func (p *port) holdsOctets() bool { return p.Bits()%8 == 0 && p.Bits() <= coremap.MaxPortBits }

func (p *port) has(v vocabulary) bool { return v.anyOf(p.words) }

func (p *port) endsIn(v vocabulary) bool { return len(p.words) > 0 && v.has(p.words[len(p.words)-1]) }

// maxName keeps a name, with each character escaped, short enough for a key in YAML.
const maxName = 250

// canBeNamed reports whether a map would read the port's name as that name.
func (p *port) canBeNamed() bool {
	trimmed := strings.TrimSpace(strings.TrimPrefix(p.Name, "~"))
	return !p.Array && p.Name != "" && trimmed == p.Name && utf8.ValidString(p.Name) && len(p.Name) <= maxName
}

var likeSlice = regexp.MustCompile(`[\])]$`)

// isUsable reports whether the port can have a job. One whose name looks like a slice can
// only be tied.
func (p *port) isUsable() bool { return p.canBeNamed() && !likeSlice.MatchString(p.Name) }

// written returns the port as a map names it.
func (p *port) written() string {
	if p.low {
		return "~" + p.Name
	}
	return p.Name
}

func isClock(p *port) bool {
	named := p.has(clockWords) || slices.ContainsFunc(p.words, func(w string) bool { return strings.HasSuffix(w, "clk") })
	return p.isInput() && p.isBit() && named && !p.has(enableWords) && !p.has(resetWords)
}

func isReset(p *port) bool { return p.isInput() && p.isBit() && p.has(resetWords) }

// isGate reports whether a port is a clock's enable, and so says nothing of the data.
func isGate(p *port) bool { return p.has(gateWords) || p.has(clockWords) }
