package elaborate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/hw/ghdl"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

const netlistFile = "perigee_netlist.v"

// loadVHDL elaborates the netlist of a VHDL entity.
func loadVHDL(ctx context.Context, tools *verilate.Tools, o Options) (*Top, error) {
	if len(o.Interfaces) > 0 {
		return nil, errors.New("interfaces are given, but a VHDL entity has none; a record's elements are signals without that")
	}
	generics, err := parseGenerics(o.Params, o.Offered)
	if err != nil {
		return nil, err
	}
	netlist, generics, err := synthesize(ctx, o, o.Sources.Top, generics)
	if err != nil {
		return nil, err
	}
	t := &Top{Name: netlist.Module, VHDL: true, Design: verilate.Design{Top: netlist.Module}, netlistPorts: netlist.Ports}
	t.addNetlist(netlist)
	module := cmp.Or(findUnits(string(netlist.Verilog))[netlist.Module], new(unit))
	if err := t.inEitherLanguage(func() error { return t.elaboratePlain(ctx, tools, module) }); err != nil {
		return nil, err
	}
	vhdlNames := map[string]string{}
	for vhdl, verilog := range netlist.Ports {
		vhdlNames[verilog] = vhdl
	}
	for i, s := range t.Signals {
		s.Name = cmp.Or(vhdlNames[s.Name], s.Name)
		declared, known := netlist.DeclaredRange(s.Name, s.Bits())
		if known {
			s.Left, s.Right = declared.Left, declared.Right
		}
		t.Signals[i] = s
	}
	for _, g := range generics {
		t.params = append(t.params, param{name: g.name, value: verilogValue(g.value)})
	}
	return t, nil
}

func (t *Top) addNetlist(netlist *ghdl.Netlist) {
	t.Design.Files = append(t.Design.Files, verilate.File{Path: netlistFile, Content: netlist.Verilog})
	t.Design.Origin = func(message string) string { return netlist.Restore(netlistFile, message) }
}

// parseGenerics reads NAME=VALUE. VHDL's names have no letter case, and GHDL judges the values.
func parseGenerics(written, offered []string) (generics []param, _ error) {
	for i, s := range slices.Concat(offered, written) { // the last counts
		name, value, _ := strings.Cut(s, "=")
		if !identifier.MatchString(name) || value == "" {
			return nil, fmt.Errorf("the generic %s is not NAME=VALUE, with a value such as 12, true or '1'", text.Quote(s))
		}
		n, err := text.Uint(value, 64)
		if err == nil && strings.HasPrefix(strings.ToLower(value), "0x") {
			value = strconv.FormatUint(n, 10)
		}
		generics = slices.DeleteFunc(generics, func(g param) bool { return strings.EqualFold(g.name, name) })
		generics = append(generics, param{name: name, value: value, optional: i < len(offered)})
	}
	return generics, nil
}

// synthesize also returns the generics that were set: it drops the optional ones that the entity lacks.
func synthesize(ctx context.Context, o Options, entity string, generics []param) (*ghdl.Netlist, []param, error) {
	for {
		options := ghdl.Options{Files: o.Sources.VHDL, Top: entity, Standard: cmp.Or(o.Standard, o.Sources.Standard), Libraries: o.Sources.Analysed}
		for _, g := range generics {
			options.Generics = append(options.Generics, g.name+"="+g.value)
		}
		netlist, err := ghdl.Synthesize(ctx, options)
		absent := new(ghdl.NoGenericsError)
		if !errors.As(err, &absent) {
			return netlist, generics, err
		}
		kept := slices.DeleteFunc(slices.Clone(generics), func(g param) bool { return g.optional && containsFold(absent.Names, g.name) })
		if len(kept) == len(generics) {
			return nil, nil, err
		}
		generics = kept
	}
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

var (
	decimal   = regexp.MustCompile(`^-?\d+(\.\d+)?$`)
	bitString = regexp.MustCompile(`^(?i)(?:b"[01_]+"|o"[0-7_]+"|x"[\da-f_]+")$`)
	bitValues = map[string]string{"true": "1'b1", "false": "1'b0", "'1'": "1'b1", "'0'": "1'b0"}
	bases     = map[byte]struct {
		letter       string
		bitsPerDigit int
	}{'b': {"b", 1}, 'o': {"o", 3}, 'x': {"h", 4}}
)

// verilogValue returns a generic's value as a Verilog instance writes it. What Verilog has no
// literal for, such as a value of an enumeration, becomes a string.
func verilogValue(value string) string {
	lower := strings.ToLower(value)
	switch {
	case decimal.MatchString(value):
		return value
	case bitValues[lower] != "":
		return bitValues[lower]
	case bitString.MatchString(value):
		base := bases[lower[0]]
		digits := strings.NewReplacer(`"`, "", "_", "").Replace(lower[1:])
		return fmt.Sprintf("%d'%s%s", len(digits)*base.bitsPerDigit, base.letter, digits)
	}
	return strconv.Quote(strings.Trim(value, `"`))
}
