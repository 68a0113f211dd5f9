package export

import (
	"fmt"
	"io"
	"strings"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/vectors"
)

// Bench writes the SystemVerilog bench for a suite, with defaults for the width
// and for the path of its memh file.
func Bench(w io.Writer, h vectors.Header, width int, path string) error {
	source, err := hdl.FS.ReadFile("bench/pg_bench.sv")
	if err != nil {
		return err
	}
	parameters := ".DATA_W(DATA_W)"
	if h.Block.HasContexts {
		parameters += ", .CONTEXTS(`PG_CONTEXTS)"
	}
	if h.Block.HasRanges {
		parameters += ", .RANGES(`PG_RANGES)"
	}
	var s strings.Builder
	fmt.Fprintf(&s, "// Written by perigee vectors export for the block %s. The next export replaces it.\n", h.Block.Name)
	fmt.Fprintf(&s, "`define PG_BLOCK_ID %d\n`define PG_CONTEXTS %d\n`define PG_RANGES %d\n", h.Block.ID, h.Params.Contexts, h.Params.Ranges)
	for _, macro := range [][2]string{
		{"PG_CORE", hdl.Top(h.Block)}, {"PG_PARAMETERS", parameters}, {"PG_WIDTH", fmt.Sprint(width)}, {"PG_VECTORS", literal(path)},
	} {
		fmt.Fprintf(&s, "`ifndef %[1]s\n`define %[1]s %[2]s\n`endif\n", macro[0], macro[1])
	}
	_, err = fmt.Fprintf(w, "%s\n%s", s.String(), source)
	return err
}

// literal quotes a path. Inside a macro, "//" and "/*" start comments for some
// preprocessors, so only the safest characters stand for themselves.
func literal(path string) string {
	var s strings.Builder
	for i, c := range []byte(path) {
		safe := c >= ' ' && c <= '~' && !strings.ContainsRune("\"\\`*", rune(c))
		if safe && (i == 0 || path[i-1:i+1] != "//") {
			s.WriteByte(c)
		} else {
			fmt.Fprintf(&s, `\%03o`, c)
		}
	}
	return `"` + s.String() + `"`
}
