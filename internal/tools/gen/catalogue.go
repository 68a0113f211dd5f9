package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/model/block"
)

// upper joins names of the catalogue into a constant's.
func upper(names ...string) string {
	return strings.ToUpper(strings.ReplaceAll(strings.Join(names, "_"), "-", "_"))
}

// operationsAndFlags returns each name once. Blocks that share a name must share its number.
func operationsAndFlags(blocks []*block.Block) (operations, flags []constant, _ error) {
	var clash error
	firstIn := map[constant]string{}
	add := func(to []constant, b *block.Block, name string, value uint8) []constant {
		c := constant{upper(name), int(value)}
		i := slices.IndexFunc(to, func(other constant) bool { return other.name == c.name })
		if i < 0 {
			firstIn[c] = b.Name
			return append(to, c)
		}
		if to[i] != c {
			clash = fmt.Errorf("%s gives %q the number %d, and %s gives it %d; use that number, or another name",
				b.Name, name, value, firstIn[to[i]], to[i].value)
		}
		return to
	}
	for _, b := range blocks {
		for _, op := range b.Ops {
			operations = add(operations, b, op.Name, op.Code)
			for _, f := range op.Flags {
				flags = add(flags, b, f.Name, f.Mask)
			}
		}
	}
	return operations, flags, clash
}

// A packet is an operation's request or its response.
type packet struct {
	direction string
	layout    block.Layout
}

func packetsOf(op block.Op) []packet {
	return []packet{{"request", op.Request}, {"response", op.Response}}
}

// layoutGroups returns, for each block, the length of each packet that has only one, and
// the place and length of each field that has.
func layoutGroups() (all []group) {
	for _, b := range block.All() {
		g := group{comment: "Octets in the packets of " + b.Name + ", and where their fields are.", prefix: upper(b.Name) + "_"}
		for _, op := range b.Ops {
			for _, p := range packetsOf(op) {
				g.constants = append(g.constants, layoutConstants(upper(op.Name, p.direction), p.layout)...)
			}
		}
		if len(g.constants) > 0 {
			all = append(all, g)
		}
	}
	return all
}

func layoutConstants(prefix string, layout block.Layout) (all []constant) {
	if !varies(layout) {
		all = append(all, constant{prefix + "_LEN", layout.Len()})
	}
	for i, f := range layout {
		if f.Octets > 0 {
			name := upper(prefix, f.Name)
			all = append(all, constant{name + "_AT", layout[:i].Len()}, constant{name + "_LEN", f.Octets})
		}
	}
	return all
}

func varies(layout block.Layout) bool { return len(layout) > 0 && layout[len(layout)-1].Octets == 0 }
