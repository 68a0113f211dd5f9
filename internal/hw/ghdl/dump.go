package ghdl

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// module is an entity with its generics fixed, as "ghdl --synth --out=dump" prints it.
type module struct {
	name            string
	inputs, outputs []string // the ports' names, as dumped
	self            *gate    // its outputs are the input ports, and the reverse; nil in a black box
	gates           []*gate
}

// gate is an instance of a module, or of one of the cells in GHDL's netlists-gates.ads.
type gate struct {
	name       string
	kind       string // a module's name, or a cell's, which starts with a dollar sign
	place      place
	parameters []uint32
	inputs     []*net // nil where there is no driver
	outputs    []*net
	module     *module

	isLive    bool // something that matters depends on it
	isMended  bool
	keepsSign bool // a truncation's highest bit is its input's
	value     bits // a constant's, if that is not what its parameters say
}

// net is an output of a gate.
type net struct {
	id      int
	width   int
	driver  *gate
	readers []*gate
}

// maxWidth bounds a net, and so a memory, in bits.
const maxWidth = 1 << 28

var (
	moduleLine   = regexp.MustCompile(`^\{m\d+\} (.+)$`)
	portLine     = regexp.MustCompile(`^(.+?)(?:\[(?:\?|\d+:0)\])?;$`)
	instanceLine = regexp.MustCompile(`^(.+)\{i\d+\}: (.+)$`)
	netPattern   = regexp.MustCompile(`\{n(\d+)w(\d+)\}(?: |$)`)
)

// dumpParser holds what the lines so far have said.
type dumpParser struct {
	locate  func(string) place
	modules []*module
	module  *module // nil in a cell's declaration
	gate    *gate   // nil in a module's header
	next    place   // of the gate to come
	nets    map[int]*net
}

// parseDump returns the modules, with the top first.
func parseDump(dump string, locate func(string) place) ([]*module, error) {
	p := dumpParser{locate: locate, nets: map[int]*net{}}
	for line := range strings.Lines(dump) {
		line = strings.TrimSpace(line)
		understood := p.take(line)
		if !understood {
			return nil, fmt.Errorf("this release of GHDL prints a netlist that Perigee cannot read: %s", text.Quote(line))
		}
	}
	if len(p.modules) == 0 || p.modules[0].self == nil {
		return nil, errors.New("GHDL printed no netlist for the top entity")
	}
	return p.modules, nil
}

func (p *dumpParser) take(line string) (understood bool) {
	keyword, rest, _ := strings.Cut(line, " ")
	if keyword == "module" && moduleLine.MatchString(rest) {
		p.startModule(moduleLine.FindStringSubmatch(rest)[1])
		return true
	}
	if p.module == nil {
		return true // a cell's declaration, or what the VHDL printed
	}
	switch keyword {
	case "connect", "attribute", "parameter", "":
		return true
	case "#":
		p.next = p.locate(rest)
		return true
	case "instance":
		return p.startGate(rest)
	}
	if p.gate == nil {
		return p.takePort(keyword, rest)
	}
	switch keyword {
	case "parameters":
		return p.takeParameters(rest)
	case "input":
		return p.takeInput(rest)
	case "outputs":
		return p.takeOutputs(rest)
	}
	return false
}

func isCell(kind string) bool { return strings.HasPrefix(kind, "$") }

func (p *dumpParser) startModule(name string) {
	p.module, p.gate = nil, nil
	if !isCell(name) {
		p.module = &module{name: name}
		p.modules = append(p.modules, p.module)
	}
}

func (p *dumpParser) takePort(direction, declaration string) bool {
	match := portLine.FindStringSubmatch(declaration)
	switch {
	case match == nil:
		return false
	case direction == "input":
		p.module.inputs = append(p.module.inputs, match[1])
	case direction == "output" || direction == "inout":
		p.module.outputs = append(p.module.outputs, match[1])
	default:
		return false
	}
	return true
}

func (p *dumpParser) startGate(line string) bool {
	match := instanceLine.FindStringSubmatch(line)
	if match == nil {
		return false
	}
	p.gate = &gate{name: match[1], kind: match[2], place: p.next, module: p.module}
	p.next = place{}
	switch {
	case p.gate.kind == "$top": // which holds all the modules, and ends the dump
		p.module = nil
	case p.module.self == nil:
		p.module.self = p.gate
	default:
		p.module.gates = append(p.module.gates, p.gate)
	}
	return true
}

func (p *dumpParser) takeParameters(list string) bool {
	if !isCell(p.gate.kind) {
		return true // the generics of a black box
	}
	for _, field := range strings.Fields(list) {
		value, err := strconv.ParseUint(field[strings.Index(field, "=")+1:], 10, 32)
		if err != nil {
			return false
		}
		p.gate.parameters = append(p.gate.parameters, uint32(value))
	}
	return true
}

func (p *dumpParser) takeInput(line string) bool {
	if strings.HasSuffix(line, "<-") {
		p.gate.inputs = append(p.gate.inputs, nil)
		return true
	}
	nets := p.netsIn(line)
	if len(nets) != 1 {
		return false
	}
	nets[0].readers = append(nets[0].readers, p.gate)
	p.gate.inputs = append(p.gate.inputs, nets[0])
	return true
}

func (p *dumpParser) takeOutputs(line string) bool {
	p.gate.outputs = p.netsIn(line)
	for _, n := range p.gate.outputs {
		if n.driver != nil {
			return false
		}
		n.driver = p.gate
	}
	return len(p.gate.outputs) > 0
}

// netsIn returns the nets that a line names, or nil if one is out of bounds.
func (p *dumpParser) netsIn(line string) (nets []*net) {
	for _, match := range netPattern.FindAllStringSubmatch(line, -1) {
		id, _ := strconv.Atoi(match[1])    // digits
		width, _ := strconv.Atoi(match[2]) // digits; an overflow gives the largest int
		if width > maxWidth {
			return nil
		}
		if p.nets[id] == nil {
			p.nets[id] = &net{id: id, width: width}
		}
		nets = append(nets, p.nets[id])
	}
	return nets
}
