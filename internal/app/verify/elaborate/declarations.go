package elaborate

import (
	"cmp"
	"slices"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// A declaration is of one port, parameter, net or variable.
type declaration struct {
	name     string
	kind     tokens // all that is before the name, here or earlier in its list
	unpacked bool
	value    tokens
}

// declarations reads a list such as "input logic [7:0] a, b [2], output c = 0". An item
// that is no declaration has no name.
func declarations(list tokens) (all []declaration) {
	var kind tokens
	for _, item := range list.items() {
		var d declaration
		item, d.value = item.cut("=")
		for item.last().text == "[" {
			item, d.unpacked = item[:len(item)-1], true
		}
		if len(item) > 1 {
			kind = item[:len(item)-1]
		}
		d.name, d.kind = item.last().name(), kind
		all = append(all, d)
	}
	return all
}

var directions = map[string]verilate.Direction{"input": verilate.Input, "output": verilate.Output, "inout": verilate.Inout, "ref": verilate.Inout}

func (d declaration) direction() verilate.Direction { return directions[d.kind.at(0).text] }

// endsAtZero reports whether the text alone shows that the range is [N:0].
func (d declaration) endsAtZero() bool {
	return !slices.ContainsFunc(d.kind, func(t token) bool {
		downToZero := t.inside.at(len(t.inside)-2).text == ":" && t.inside.last().text == "0"
		return t.isIdentifier() || t.text == "[" && !downToZero
	})
}

// A port is a port of a unit.
type port struct {
	declaration
	direction verilate.Direction

	// If the port has a type's name and no direction, it may be an interface: only the
	// type's own declaration tells.
	typeName token
	modport  string
}

func (p port) isGeneric() bool { return p.typeName.text == "interface" }

func newPort(d declaration, inherited verilate.Direction) port {
	p := port{declaration: d, direction: cmp.Or(d.direction(), inherited)}
	first := d.kind.at(0)
	hasModport := len(d.kind) == 3 && d.kind[1].text == "."
	if (first.isIdentifier() || first.text == "interface") && (len(d.kind) == 1 || hasModport) {
		p.typeName, p.modport = first, d.kind.at(2).name()
	}
	return p
}

// ports returns the ports in the header's order (IEEE 1800-2017 23.2.2).
func (u *unit) ports() (ports []port) {
	direction := verilate.Inout
	for _, d := range declarations(u.portList) {
		p := newPort(d, direction)
		ports, direction = append(ports, p), p.direction
	}
	if len(ports) == 0 || len(ports[0].kind) > 0 {
		return ports
	}
	// The header has only names, and the body declares them.
	places := map[string]int{}
	for i, p := range ports {
		places[p.name] = i
	}
	for _, statement := range u.statements() {
		for _, d := range declarations(statement) {
			i, isPort := places[d.name]
			p := newPort(d, verilate.Inout)
			isFirstType := isPort && p.typeName.text != "" && len(ports[i].kind) == 0
			if isPort && d.direction() != "" || isFirstType {
				ports[i] = p
			}
		}
	}
	return ports
}

// params returns the parameters that an instance may set (IEEE 1800-2017 6.20.1).
func (u *unit) params() (params []declaration) {
	local := false
	for _, d := range declarations(u.paramList) {
		local = d.kind.has("localparam") || local && !d.kind.has("parameter")
		if !local {
			params = append(params, d)
		}
	}
	for _, statement := range u.statements() {
		if statement.at(0).text == "parameter" {
			params = append(params, declarations(statement)...)
		}
	}
	return params
}

func (u *unit) hasParam(name string) bool {
	return slices.ContainsFunc(u.params(), func(d declaration) bool { return d.name == name })
}

var (
	netTypes = setOf("wire uwire tri tri0 tri1 triand trior wand wor")
	bitTypes = setOf("var logic reg bit byte shortint int longint integer enum struct union")
	notBits  = setOf("real realtime shortreal string event chandle")
)

// members returns the nets and variables in an interface's body that hold bits.
func (u *unit) members() (members []declaration) {
	for _, statement := range u.statements() {
		all := declarations(statement)
		if len(all) == 0 || all[0].name == "" || !holdsBits(all[0].kind) {
			continue
		}
		for _, d := range all {
			isLooseStruct := (d.kind.has("struct") || d.kind.has("union")) && !d.kind.has("packed")
			d.unpacked = d.unpacked || isLooseStruct
			members = append(members, d)
		}
	}
	return members
}

func holdsBits(kind tokens) bool {
	first := kind.at(0)
	if netTypes[first.text] || bitTypes[first.text] {
		return !notBits[kind.at(1).text]
	}
	isPartOfType := func(t token) bool { return t.isIdentifier() || t.text == "::" || t.text == "[" }
	return first.isIdentifier() && !slices.ContainsFunc(kind, func(t token) bool { return !isPartOfType(t) })
}

// assigned returns the names of the members that an interface drives with an assignment of its own.
func (u *unit) assigned() map[string]bool {
	names := map[string]bool{}
	for _, statement := range u.statements() {
		first := statement.at(0).text
		if first != "assign" && !netTypes[first] {
			continue
		}
		for _, d := range declarations(statement) {
			if len(d.value) > 0 {
				names[d.name] = true
			}
		}
	}
	return names
}

// A modport is a view of an interface's members (IEEE 1800-2017 25.5).
type modport struct {
	name           string
	directions     map[string]verilate.Direction
	hasExpressions bool // such as .low(data[3:0])
}

func (u *unit) modports() (modports []modport) {
	for _, statement := range u.statements() {
		if statement.at(0).text != "modport" {
			continue
		}
		for _, item := range statement[1:].items() {
			m := modport{name: item.at(0).name(), directions: map[string]verilate.Direction{}}
			list := item.at(1).inside
			m.hasExpressions = list.has(".")
			for _, d := range declarations(list) {
				if d.direction() != "" { // and not a task, a function or a clocking block
					m.directions[d.name] = d.direction()
				}
			}
			modports = append(modports, m)
		}
	}
	return modports
}
