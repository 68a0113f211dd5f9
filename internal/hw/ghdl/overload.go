package ghdl

import (
	"fmt"
	"slices"
	"strings"
)

// overload is an IEEE operator of a vector and an integer that GHDL synthesises
// wrongly, written again from operators that it gets right. GHDL cuts the integer to the
// vector's length in a comparison, leaves it whole in a product, and swaps the operands
// of integer - signed. The netlist keeps no trace of any of that.
type overload struct {
	pack        string // in the library ieee
	operator    string
	left, right string // the operands' types
	result      string
	body        string // an expression of l and r
}

const (
	numericStd      = "numeric_std"
	arith           = "std_logic_arith"
	numericSigned   = "ieee.numeric_std.signed"
	numericUnsigned = "ieee.numeric_std.unsigned"
	arithSigned     = "ieee.std_logic_arith.signed"
	arithUnsigned   = "ieee.std_logic_arith.unsigned"
	logicVector     = "ieee.std_logic_1164.std_logic_vector"
	logicUVector    = "ieee.std_logic_1164.std_ulogic_vector"
)

func overloads() []overload {
	all := []overload{
		{numericStd, "-", "integer", numericSigned, numericSigned, "-(r - l)"},
		{arith, "-", "integer", arithSigned, arithSigned, "-" + arithSigned + "'(r - l)"},
		{arith, "-", "integer", arithSigned, logicVector, "-" + arithSigned + "'(r - l)"},
		{"std_logic_signed", "-", "integer", logicVector, logicVector, "-(r - l)"},
	}
	// bothWays adds an operator for each order of its operands. In the
	// formats, %[1]s is the vector and %[2]s the integer.
	bothWays := func(o overload, vector, integer string) {
		o.body = fmt.Sprintf(vector+" "+o.operator+" "+integer, "l", "r")
		all = append(all, o)
		o.left, o.right = o.right, o.left
		o.body = fmt.Sprintf(integer+" "+o.operator+" "+vector, "r", "l")
		all = append(all, o)
	}
	bothWays(overload{numericStd, "*", numericUnsigned, "natural", numericUnsigned, ""}, "%[1]s", "ieee.numeric_std.to_unsigned(%[2]s, %[1]s'length)")
	bothWays(overload{numericStd, "*", numericSigned, "integer", numericSigned, ""}, "%[1]s", "ieee.numeric_std.to_signed(%[2]s, %[1]s'length)")
	for _, operator := range []string{"=", "/=", "<", "<=", ">", ">="} {
		comparison := func(pack, vector, integer string) overload {
			return overload{pack, operator, vector, integer, "boolean", ""}
		}
		const wholeNatural, wholeInteger = "ieee.numeric_std.to_unsigned(%[2]s, 31)", "ieee.numeric_std.to_signed(%[2]s, 32)"
		bothWays(comparison(numericStd, numericUnsigned, "natural"), "%[1]s", wholeNatural)
		bothWays(comparison(numericStd, numericSigned, "integer"), "%[1]s", wholeInteger)
		bothWays(comparison("numeric_std_unsigned", logicUVector, "natural"), numericUnsigned+"(%[1]s)", wholeNatural)
		bothWays(comparison("std_logic_unsigned", logicVector, "integer"), arithUnsigned+"(%[1]s)", "%[2]s")
	}
	return all
}

// declaration returns the function on one line.
func (o overload) declaration() string {
	operators := o.pack
	switch o.pack {
	case "numeric_std_unsigned":
		operators = numericStd
	case "std_logic_unsigned":
		operators = arith
	}
	return fmt.Sprintf(` function "%s" (l : %s; r : %s) return %s is use ieee.%s.all; begin return %s; end;`,
		o.operator, o.left, o.right, o.result, operators, o.body)
}

// overloadOperators declares the operators in the copy of each architecture and
// package body that sees the IEEE's, which they then hide.
func (d *design) overloadOperators() {
	wanted := slices.DeleteFunc(overloads(), d.ownOperators().has)
	reductions := d.reductions()
	for _, u := range d.units {
		if u.isPrimary() || len(u.body) == 0 {
			continue
		}
		packages := d.ieeePackages(u, map[string]bool{})
		for _, primary := range d.units {
			if primary.isPrimary() && primary.name.key == u.of && primary.source.Library == u.source.Library {
				packages = append(packages, d.ieeePackages(primary, map[string]bool{})...)
			}
		}
		var functions strings.Builder
		for _, o := range wanted {
			if slices.Contains(packages, o.pack) {
				functions.WriteString(o.declaration())
			}
		}
		if slices.Contains(packages, "std_logic_misc") {
			functions.WriteString(reductions)
		}
		u.source.insert(insertion{offset: u.body[0].offset, text: functions.String()})
	}
}

// reductions declares those of std_logic_misc, most of which GHDL 2.0 cannot synthesise. It
// leaves out any that the user declares.
func (d *design) reductions() string {
	const declaration = " function %s (v : " + logicVector + ") return ieee.std_logic_1164.std_ulogic is use ieee.std_logic_1164.all;" +
		" variable r : std_ulogic := '%c'; begin for i in v'range loop r := r %s v(i); end loop; return %s r; end;"
	var functions strings.Builder
	for _, r := range []struct {
		name            string
		start           rune
		operator, after string
	}{
		{"and_reduce", '1', "and", ""}, {"nand_reduce", '1', "and", "not"},
		{"or_reduce", '0', "or", ""}, {"nor_reduce", '0', "or", "not"},
		{"xor_reduce", '0', "xor", ""}, {"xnor_reduce", '0', "xor", "not"},
	} {
		if !d.declaresFunction(r.name) {
			fmt.Fprintf(&functions, declaration, r.name, r.start, r.operator, r.after)
		}
	}
	return functions.String()
}

func (d *design) declaresFunction(name string) bool {
	for _, s := range d.sources {
		for i := range s.tokens {
			if startsWith(s.tokens[i:], "function", name) {
				return true
			}
		}
	}
	return false
}

// ieeePackages returns the packages that a unit uses, itself or through a context.
func (d *design) ieeePackages(u unit, seenContexts map[string]bool) (names []string) {
	for i := range u.whole {
		rest := u.whole[i:]
		switch {
		case startsWith(rest, "ieee", ".", "", ".", "all"):
			names = append(names, rest[2].key)
		case startsWith(rest, "ieee", ".", "ieee_std_context"):
			names = append(names, numericStd)
		case startsWith(rest, "context", "", ".", "") && !seenContexts[rest[3].key]:
			seenContexts[rest[3].key] = true
			for _, context := range d.units {
				if context.kind == "context" && context.name.key == rest[3].key {
					names = append(names, d.ieeePackages(context, seenContexts)...)
				}
			}
		}
	}
	return names
}

// profile is an operator and the base names of its operands' types.
type profile struct{ operator, left, right string }

type profiles map[profile]bool

// plainType gives one name to the types that GHDL's releases and VHDL's revisions may take for one.
func plainType(name string) string {
	name = name[strings.LastIndex(name, ".")+1:]
	switch name {
	case "natural", "positive":
		return "integer"
	case "std_ulogic_vector":
		return "std_logic_vector"
	}
	return name
}

func (p profiles) has(o overload) bool {
	return p[profile{`"` + o.operator + `"`, plainType(o.left), plainType(o.right)}]
}

// ownOperators returns the operators that the user declares, which must not be hidden.
func (d *design) ownOperators() profiles {
	own := profiles{}
	operandType := func(parameter []token) string {
		_, subtype := cut(parameter, ":")
		base, _ := d.baseType(subtype)
		return plainType(base)
	}
	for _, s := range d.sources {
		for i := range s.tokens {
			if !startsWith(s.tokens[i:], "function", "", "(") || !s.tokens[i+1].isString() {
				continue
			}
			left, rest := cut(s.tokens[i+3:], ";")
			if startsWith(rest, ";") {
				right, _ := cut(rest[1:])
				own[profile{s.tokens[i+1].text, operandType(left), operandType(right)}] = true
			}
		}
	}
	return own
}
