package elaborate

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

const probeName = "perigee_probe"

var measurement = regexp.MustCompile(probeName + ` (\d+): (\d+) (-?\d+) (-?\d+) (\d+);`)

// probe elaborates the core inside a module that displays each signal's shape, and sets the
// signals' ranges from that. Nothing runs: Verilator folds the numbers into its C++.
func (t *Top) probe(ctx context.Context, tools *verilate.Tools, flags ...string) (digest string, _ error) {
	d := t.Design
	d.Top = probeName
	d.Files = append(slices.Clip(d.Files), verilate.File{Path: probeName + ".sv", Content: t.probeSource()})
	d.Flags = slices.Concat(d.Flags, flags)
	module, err := tools.TopModule(ctx, d)
	if err != nil {
		return "", err
	}
	shapes := map[int][]string{}
	for _, m := range module.Find(measurement) {
		shapes[number(m[1])] = m[2:]
	}
	for i := range t.Signals {
		s := &t.Signals[i]
		if s.Array {
			continue
		}
		shape, found := shapes[i]
		if !found {
			return "", fmt.Errorf("the width of %s is not a constant", s.Name)
		}
		bits, left, right, unpackedDimensions := number(shape[0]), number(shape[1]), number(shape[2]), number(shape[3])
		s.Left, s.Right, s.Array = left, right, unpackedDimensions > 0
		if s.Bits() != bits { // the range is only the first of several dimensions
			s.Left, s.Right = max(bits-1, 0), 0
		}
	}
	return module.Digest, nil
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // the pattern admits only numbers
	return n
}

func (t *Top) probeSource() []byte {
	var text strings.Builder
	open := func(Signal) (string, bool) { return "", false }
	fmt.Fprintf(&text, "module %s;\n%s", probeName, t.Instance(open))
	for i, s := range t.Signals {
		if s.Array {
			continue
		}
		path := instanceName + "." + escape(s.Name)
		if b := t.busOf(s); b != nil {
			path = escape(b.instanceName(nil)) + "." + escape(b.member(s))
		}
		const display = "  initial $display(\"%s %d: %%0d %%0d %%0d %%0d;\", $bits(%[3]s), $left(%[3]s), $right(%[3]s), $unpacked_dimensions(%[3]s));\n"
		fmt.Fprintf(&text, display, probeName, i, path)
	}
	return []byte(text.String() + "endmodule\n")
}
