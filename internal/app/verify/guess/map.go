package guess

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
)

// maxTies is the most keys that one mapping of a YAML file may have.
const maxTies = 1024

// Interfaces say how the interfaces on the core's ports were set up.
type Interfaces struct {
	Types  map[string]string // by port
	Params []string          // PORT.NAME=VALUE; the last value of a name counts, and any other parameter is left out
}

// Map returns the guess as a commented map.
func (g *Guess) Map(interfaces Interfaces) string {
	p := new(page)
	p.say(fmt.Sprintf("A first map of %s as the block %s, guessed from its ports.", harmless(g.top.Name), g.block.Name),
		"Check the lines that have comments. A key after \"#\" can be uncommented.")
	lack := g.Lack()
	if lack != "" {
		p.say("", "This map is not enough: "+lack+".", "Write the missing side here, or start from the wrapper at the end.")
	}
	p.set("format", "perigee-core", "")
	p.set("version", 1, "")
	g.writeInterfaces(p, interfaces)
	g.writePorts(p)
	g.writeRequest(p)
	g.writeResult(p)
	g.writeLimits(p)
	g.writeTies(p)
	g.writeSpares(p)

	p.gap()
	p.say("For what no map can say, the same command with --wrapper prints a module to start from.")
	if lack != "" {
		p.say("Here it is:", "")
		for line := range strings.Lines(g.Wrapper()) {
			p.say("  " + strings.TrimSuffix(line, "\n"))
		}
	}
	return p.text.String()
}

func (g *Guess) writeInterfaces(p *page, given Interfaces) {
	byPort := map[string]map[string]string{}
	add := func(port, name, value string) {
		if byPort[port] == nil {
			byPort[port] = map[string]string{}
		}
		byPort[port][name] = value
	}
	for port, typeName := range given.Types {
		add(port, "type", typeName)
	}
	for _, param := range given.Params {
		path, value, _ := strings.Cut(param, "=")
		port, name, isOfInterface := strings.Cut(path, ".")
		if isOfInterface {
			add(port, name, value)
		}
	}
	hasDefaults := func(member *port) bool {
		bus, _, _ := strings.Cut(member.Name, ".")
		return member.Member && byPort[bus] == nil
	}
	if slices.ContainsFunc(g.ports, hasDefaults) {
		p.say("An interface has its default parameters, unless this command is given -G PORT.NAME=VALUE.")
	}
	p.section("interfaces", "", func() {
		for _, port := range slices.Sorted(maps.Keys(byPort)) {
			var settings []string
			for _, name := range slices.Sorted(maps.Keys(byPort[port])) {
				settings = append(settings, scalar(name)+": "+scalar(byPort[port][name]))
			}
			p.set(scalar(port), "{"+strings.Join(settings, ", ")+"}", "")
		}
	})
}

func (g *Guess) writePorts(p *page) {
	p.section("ports", "", func() {
		own := func(key string, named *port, lacking string) {
			if named == nil {
				p.set(key, "none", lacking)
			} else {
				p.set(key, scalar(named.Name), "")
			}
		}
		own(coremap.Clock, g.clock, "no input looks like a clock")
		own(coremap.Reset, g.reset, "no input looks like a reset")
		if g.request != nil && g.request.contract {
			writeRenamed(p, coremap.RequestPrefix, &g.request.channel)
		}
		if g.result != nil && g.result.contract {
			writeRenamed(p, coremap.ResultPrefix, &g.result.channel)
		}
	})
	if g.reset != nil {
		p.offer(g.reset.low, "reset", "active-low", "if the reset is active when it is zero")
	}
	bothMapped := g.request != nil && !g.request.contract && g.result != nil && !g.result.contract
	if g.reset != nil && bothMapped {
		const synchroniserClocks = 2
		p.offer(false, "reset-recovery", synchroniserClocks, "if the core needs that many clocks to come out of reset")
	}
	// A core with state and no reset has nothing else to count on.
	hasState := g.request != nil && g.request.data != nil
	p.offer(g.reset == nil && hasState, "power-on", "zero", "if the core counts on an FPGA's configuration; else it starts at random")
}

// writeRenamed writes the ports of one side of the contract that have other names.
func writeRenamed(p *page, prefix string, c *channel) {
	for _, contract := range coremap.ContractPorts {
		suffix, ofSide := strings.CutPrefix(contract.Name, prefix)
		own := c.contractPorts()[suffix]
		if ofSide && own.Name != contract.Name {
			p.port(contract.Name, own, "")
		}
	}
}

// splitInputs parts the inputs that have no job into those that a map can tie, and the rest.
func (g *Guess) splitInputs() (tied, loose []*port) {
	for _, input := range g.spare(func(p *port) bool { return p.isInput() && !isBusClock(p) }) {
		if input.canBeNamed() && len(tied) < maxTies {
			tied = append(tied, input)
		} else {
			loose = append(loose, input)
		}
	}
	return tied, loose
}

func (g *Guess) writeTies(p *page) {
	tied, loose := g.splitInputs()
	p.section("tie", "every other input is held at a constant", func() {
		for _, input := range tied {
			t := tieFor(input)
			p.set(scalar(input.Name), t, strings.TrimSuffix(input.size()+": "+t.why, ": "))
		}
	})
	writeList(p, "These inputs need a wrapper, since a map cannot tie them:", loose)
}

func (g *Guess) writeSpares(p *page) {
	writeList(p, "These outputs are not used:", g.spare(func(p *port) bool { return !p.isInput() }))
	if g.request != nil && !coremap.TakesIP(g.block) && coremap.GivesChecksum(g.block) && len(g.spare(isHeaderField)) > 1 {
		p.gap()
		p.say("Some inputs are named for the fields of an IP packet, so the block ip-checksum may suit this core better.")
	}
}

func writeList(p *page, title string, ports []*port) {
	if len(ports) == 0 {
		return
	}
	var items []string
	for _, item := range ports {
		switch {
		case item.Array:
			items = append(items, harmless(item.Name)+" (an unpacked array)")
		case item.isBit():
			items = append(items, harmless(item.Name))
		default:
			items = append(items, fmt.Sprintf("%s[%d:%d]", harmless(item.Name), item.Left, item.Right))
		}
	}
	p.gap()
	p.say(title)
	p.list(items)
}
