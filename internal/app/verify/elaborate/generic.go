package elaborate

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

var (
	// A `line that enters or leaves a file would add "In file included from" to each message.
	lineLevel  = regexp.MustCompile("(?m)^(`line .*) [12]$")
	predefined = regexp.MustCompile("(?m)^`define (?:SV_COV_\\w+|SYSTEMVERILOG|VERILATOR(?:_TIMING)?|verilator3?|coverage_block_off) .*\n")
)

// typedDesign returns the design with a type in the place of each generic `interface`, which
// Verilator 5.006 does not take. If there is one, the design reads the preprocessed text
// and not the files; that text's `line directives keep the places in messages.
func (s *source) typedDesign(ctx context.Context, buses []*bus) (verilate.Design, error) {
	whole := s.design()
	types, err := s.genericTypes(buses)
	if err != nil || len(types) == 0 {
		return whole, err
	}
	macros, err := s.tools.Macros(ctx, whole) // modules in the folders may use them
	if err != nil {
		return whole, err
	}
	var typed strings.Builder
	done := 0
	for _, start := range slices.Sorted(maps.Keys(types)) {
		typed.WriteString(s.text[done:start] + escape(types[start]))
		done = start + len("interface")
	}
	typed.WriteString(s.text[done:])
	text := lineLevel.ReplaceAllString(typed.String(), "$1 0") + "\n" + predefined.ReplaceAllString(macros, "")

	d := s.search()
	d.Links = whole.Links
	d.Files = []verilate.File{{Path: "perigee_sources.sv", Content: []byte(text)}}
	return d, nil
}

// genericTypes returns the types of generic ports, by where the keyword starts in the text.
// Below the top, a type is known only if the sources have one interface. It returns all or
// none, since Verilator 5.048 crashes where a typed port is passed to a generic one.
func (s *source) genericTypes(buses []*bus) (map[int]string, error) {
	types := map[int]string{}
	declared := s.interfaceNames()
	for _, u := range s.units {
		for _, p := range u.ports() {
			b := busOn(buses, p.name)
			start := p.typeName.start
			switch {
			case !p.isGeneric():
			case len(declared) == 1:
				types[start] = declared[0]
			case u.name != s.lists.Top || b == nil:
				return nil, nil
			case types[start] != "" && types[start] != b.unit.name:
				return nil, fmt.Errorf("the port %s shares its declaration with a port of another type; give each its own word `interface`", p.name)
			default:
				types[start] = b.unit.name
			}
		}
	}
	return types, nil
}
