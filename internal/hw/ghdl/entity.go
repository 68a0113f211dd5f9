package ghdl

import (
	"slices"
	"strconv"
)

// declaration is one item of a generic or port clause, such as "a, b : natural := 1".
type declaration struct {
	names     []token
	commas    []token // after each name but the last
	subtype   []token
	byDefault []token // with its ":=", or empty
}

// generics returns an entity's generic constants.
func (u unit) generics() []declaration { return clause(u.body, "generic", "constant") }

// ports returns an entity's ports. Each subtype starts with the port's mode, if it has one.
func (u unit) ports() []declaration {
	_, rest := cut(u.body, "port", "begin", "end")
	return clause(rest, "port", "signal")
}

// clause reads the items after a keyword. Each may start with the word for its class.
func clause(tokens []token, keyword, class string) (all []declaration) {
	if !startsWith(tokens, keyword, "(") {
		return nil
	}
	for rest := tokens[1:]; startsWith(rest, "(") || startsWith(rest, ";"); {
		var item []token
		item, rest = cut(rest[1:], ";")
		if startsWith(item, class) {
			item = item[1:]
		}
		list, typed := cut(item, ":")
		if len(typed) < 2 {
			continue // a type, a subprogram or a package
		}
		var d declaration
		d.subtype, d.byDefault = cut(typed[1:], ":=")
		for _, t := range list {
			if t.key == "," {
				d.commas = append(d.commas, t)
			} else {
				d.names = append(d.names, t)
			}
		}
		if len(d.subtype) > 0 && len(d.names) == len(d.commas)+1 {
			all = append(all, d)
		}
	}
	return all
}

// Range is the indexes of a vector's leftmost and rightmost bits.
type Range struct{ Left, Right int }

var vectorTypes = []string{"std_logic_vector", "std_ulogic_vector", "bit_vector", "unsigned", "signed"}

// A bounds is a vector's constraint, as far as its numbers are written out.
type bounds struct {
	left, right           int
	hasLeft, hasRight, up bool
}

// portBounds returns the bounds of an entity's vector ports, by their names in lower case.
func (d *design) portBounds(entity unit) map[string]bounds {
	all := map[string]bounds{}
	for _, port := range entity.ports() {
		base, _ := d.baseType(port.subtype)
		if !slices.Contains(vectorTypes, base) {
			continue
		}
		for _, name := range port.names {
			all[name.key] = d.boundsOf(port.subtype)
		}
	}
	return all
}

// boundsOf follows the subtypes that the files declare to the first constraint.
func (d *design) boundsOf(subtype []token) (b bounds) {
	for range len(d.subtypes) + 1 { // which ends a loop
		mark, constraint := cut(subtype, "(")
		if len(mark) == 0 {
			break
		}
		if len(constraint) == 0 {
			subtype = d.subtypes[mark[len(mark)-1].key]
			continue
		}
		left, rest := cut(constraint[1:], "to", "downto")
		if len(rest) == 0 || rest[0].key == ")" {
			break
		}
		right, _ := cut(rest[1:])
		b.up = rest[0].key == "to"
		b.left, b.hasLeft = number(left)
		b.right, b.hasRight = number(right)
		break
	}
	return b
}

func number(expression []token) (int, bool) {
	n, err := strconv.Atoi(spell(expression))
	return n, err == nil
}

// DeclaredRange returns the range of a port of that many bits, if the VHDL writes either of
// its bounds as a number. The netlist keeps only the size.
func (n *Netlist) DeclaredRange(port string, bits int) (r Range, known bool) {
	b := n.bounds[fold(port)]
	span := bits - 1
	if b.up {
		span = -span
	}
	switch {
	case b.hasRight:
		return Range{b.right + span, b.right}, true
	case b.hasLeft:
		return Range{b.left, b.left - span}, true
	}
	return Range{}, false
}
