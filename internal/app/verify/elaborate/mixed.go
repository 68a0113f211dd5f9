package elaborate

import (
	"context"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/internal/hw/ghdl"
)

var entityHead = regexp.MustCompile(`(?im)^[ \t]*entity\s+(\w+)\s+(?:--.*\s+)*is\b`)

func entityNames(files []ghdl.File) (names []string, _ error) {
	for _, file := range files {
		f, err := os.Open(file.Path)
		if err != nil {
			return nil, textfile.ReadError(file.Path, err)
		}
		content, err := io.ReadAll(textfile.NewReader(f))
		f.Close()
		if err != nil {
			return nil, textfile.ReadError(file.Path, err)
		}
		for _, m := range entityHead.FindAllSubmatch(content, -1) {
			names = append(names, string(m[1]))
		}
	}
	return names, nil
}

// findEntity returns the one VHDL entity under a Verilog top, as the Verilog spells it, or "".
func (s *source) findEntity(top *unit) (entity string, _ error) {
	names, err := entityNames(s.lists.VHDL)
	if err != nil || len(names) == 0 {
		return "", err
	}
	for _, use := range top.foreignInstances(s.units) {
		switch {
		case !containsFold(names, use.of):
			continue
		case use.hasParams:
			return "", fmt.Errorf("the Verilog gives parameters to the VHDL entity %s, which is synthesised before they are known; "+
				"remove them, or put them under `ifdef PG_MIXED_LANGUAGE, and set the generics with -G NAME=VALUE", use.of)
		case entity != "" && entity != use.of:
			return "", fmt.Errorf("the Verilog instantiates the VHDL entities %s and %s, and may have only one; join them in an entity of VHDL", entity, use.of)
		}
		entity = use.of
	}
	return entity, nil
}

// synthesizeWrapped returns the netlist of the entity under a wrapper, and the wrapper's own
// parameters. A name that both have is set in both.
func synthesizeWrapped(ctx context.Context, o Options, wrapper *unit, entity string) (_ *ghdl.Netlist, own []string, _ error) {
	var required []string
	offered := slices.Clone(o.Offered)
	for _, setting := range o.Params {
		name, _, _ := strings.Cut(setting, "=")
		switch {
		case strings.Contains(name, "."): // an interface's
			own = append(own, setting)
		case wrapper.hasParam(name):
			own, offered = append(own, setting), append(offered, setting)
		default:
			required = append(required, setting)
		}
	}
	generics, err := parseGenerics(required, offered)
	if err != nil {
		return nil, nil, err
	}
	netlist, _, err := synthesize(ctx, o, entity, generics)
	if err == nil && netlist.Module != entity {
		err = fmt.Errorf("the Verilog instantiates %s; letter case counts there, so write %s", entity, netlist.Module)
	}
	return netlist, own, err
}
