package elaborate

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// A bus is the interface on one of the top's ports.
type bus struct {
	port    port
	unit    *unit
	modport string // or empty
	params  []param
	signals []Signal
	inputs  map[string]bool // the interface's own ports, and whether each is an input
}

// findBuses returns the interfaces on the top's ports. given holds TYPE or TYPE.MODPORT
// for the ports whose declarations leave either open.
func (s *source) findBuses(ctx context.Context, top *unit, given map[string]string) ([]*bus, error) {
	var buses []*bus
	for _, p := range top.ports() {
		if p.typeName.text == "" {
			continue
		}
		b, err := s.findBus(ctx, p, given[p.name])
		if err != nil {
			return nil, fmt.Errorf("the port %s %w", p.name, err)
		}
		if b != nil {
			buses = append(buses, b)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if busOn(buses, name) == nil {
			return nil, fmt.Errorf("an interface is given for %s, but %s", text.Quote(name), whichAreBuses(buses))
		}
	}
	return buses, nil
}

// findBus returns nil for a port whose type is no interface. Its errors continue "the port NAME".
func (s *source) findBus(ctx context.Context, p port, given string) (*bus, error) {
	givenType, givenModport, _ := strings.Cut(given, ".")
	typeName := p.typeName.name()
	if p.isGeneric() {
		declared := s.interfaceNames()
		if givenType == "" && len(declared) != 1 {
			return nil, fmt.Errorf("takes any interface, and the files declare %s; say which with the map's key `interfaces: {%s: {type: NAME}}`",
				cmp.Or(strings.Join(declared, ", "), "none"), p.name)
		}
		typeName = givenType
		if typeName == "" {
			typeName = declared[0]
		}
	}
	u, err := s.find(ctx, typeName)
	isInterface := u != nil && u.isInterface
	switch {
	case err != nil:
		return nil, fmt.Errorf("needs %s: %w", typeName, err)
	case !isInterface && (p.modport != "" || p.isGeneric()):
		return nil, fmt.Errorf("needs the interface %s, which no source declares; add its file with --rtl, or its folder with -I", text.Quote(typeName))
	case !isInterface:
		return nil, nil
	case p.unpacked:
		return nil, fmt.Errorf("is an array of the interface %s, which cannot be mapped; wrap the core in a module that has a port for each element", typeName)
	case givenType != "" && givenType != typeName:
		return nil, fmt.Errorf("is declared as %s, and cannot be %s", typeName, text.Quote(givenType))
	case givenModport != "" && p.modport != "" && givenModport != p.modport:
		return nil, fmt.Errorf("is declared with the modport %s, and cannot have %s", p.modport, text.Quote(givenModport))
	}
	b := &bus{port: p, unit: u, modport: cmp.Or(p.modport, givenModport)}
	return b, b.listSignals()
}

func (s *source) interfaceNames() (names []string) {
	for name, u := range s.units {
		if u.isInterface {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// listSignals lists the interface's own inputs, and the members that the modport shows.
// Their ranges are left for the probe.
func (b *bus) listSignals() error {
	view, err := b.view()
	if err != nil {
		return err
	}
	var members []declaration
	b.inputs = map[string]bool{}
	for _, p := range b.unit.ports() {
		if p.modport != "" || p.isGeneric() {
			return fmt.Errorf("is a %s, whose own port %s is an interface, which cannot be mapped; wrap the core in a module that connects it", b.unit.name, p.name)
		}
		b.inputs[p.name] = p.direction == verilate.Input
		members = append(members, p.declaration)
	}
	for _, d := range b.unit.members() {
		if _, isPort := b.inputs[d.name]; !isPort {
			members = append(members, d)
		}
	}
	assigned := b.unit.assigned()
	for _, d := range members {
		direction, shown := view[d.name]
		switch {
		case b.inputs[d.name]:
			direction = verilate.Input
		case b.modport != "" && !shown:
			continue
		case direction == verilate.Input && assigned[d.name]:
			continue // a second driver would fight the interface's
		}
		b.signals = append(b.signals, Signal{Name: b.port.name + "." + d.name, Direction: direction, Array: d.unpacked, Member: true})
	}
	return nil
}

// view returns the modport's directions.
func (b *bus) view() (map[string]verilate.Direction, error) {
	if b.modport == "" {
		return nil, nil
	}
	var names []string
	for _, m := range b.unit.modports() {
		switch {
		case m.name != b.modport:
			names = append(names, m.name)
		case m.hasExpressions:
			return nil, fmt.Errorf("has the modport %s.%s, whose expressions cannot be mapped; wrap the core in a module with plain ports", b.unit.name, m.name)
		default:
			return m.directions, nil
		}
	}
	return nil, fmt.Errorf("needs the modport %s, but %s has %s", text.Quote(b.modport), b.unit.name, cmp.Or(strings.Join(names, ", "), "none"))
}

func (b *bus) member(s Signal) string { return strings.TrimPrefix(s.Name, b.port.name+".") }

func busOn(buses []*bus, port string) *bus {
	i := slices.IndexFunc(buses, func(b *bus) bool { return b.port.name == port })
	if i < 0 {
		return nil
	}
	return buses[i]
}

func whichAreBuses(buses []*bus) string {
	if len(buses) == 0 {
		return "no port is an interface"
	}
	var names []string
	for _, b := range buses {
		names = append(names, b.port.name)
	}
	return "the ports that are interfaces are " + strings.Join(names, ", ")
}

// shareParams hands each PORT.NAME to its interface, and returns the top's own.
func (s *source) shareParams(params []param, buses []*bus) (own []param, _ error) {
	for _, p := range params {
		port, name, isOfBus := strings.Cut(p.name, ".")
		b := busOn(buses, port)
		switch {
		case !isOfBus:
			own = append(own, p)
		case b == nil:
			return nil, fmt.Errorf("the parameter %s is for an interface, but %s", p.name, whichAreBuses(buses))
		case !b.unit.hasParam(name):
			return nil, fmt.Errorf("no parameter is named %s: %s has %s", p.name, b.unit.name, s.paramsOf(b))
		default:
			b.params = append(b.params, param{name: name, value: p.value})
		}
	}
	return own, nil
}

// paramsOf lists an interface's parameters, with the values that they now have.
func (s *source) paramsOf(b *bus) string {
	var settings []string
	for _, d := range b.unit.params() {
		value := s.written(d.value)
		for _, p := range b.params {
			if p.name == d.name {
				value = p.value
			}
		}
		settings = append(settings, d.name+"="+cmp.Or(value, "?"))
	}
	return cmp.Or(strings.Join(settings, ", "), "no parameters")
}

// busAdvice is for a core that does not elaborate, as many will not with their interfaces'
// default widths.
func (s *source) busAdvice(buses []*bus) string {
	if !slices.ContainsFunc(buses, func(b *bus) bool { return len(b.unit.params()) > 0 }) {
		return ""
	}
	advice := "\nThese ports are interfaces, whose parameters may not suit the core:\n"
	for _, b := range buses {
		advice += fmt.Sprintf("  %s is a %s, with %s\n", b.port.name, b.unit.name, s.paramsOf(b))
	}
	return advice + "Set them with `-G PORT.NAME=VALUE`, or with the map's key `interfaces: {PORT: {NAME: VALUE}}`."
}
