package export

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// BenchOptions are what a bench needs beside its suite's header.
type BenchOptions struct {
	Width int    // the default DATA_W
	Path  string // the default vector file
	// Top is the core's name, which CheckModule or CheckEntity has passed. If it is
	// empty, the core is named as Perigee's is.
	Top string
	// Omit lists those of the block's Parameters that the core does not have.
	Omit []string
}

func (o BenchOptions) top(b *block.Block) string { return cmp.Or(o.Top, hdl.Top(b)) }

// passed returns the parameters that the bench gives to the core.
func (o BenchOptions) passed(b *block.Block) []string {
	return slices.DeleteFunc(Parameters(b), func(name string) bool { return slices.Contains(o.Omit, name) })
}

// Parameters returns the names of a block's parameters, or generics.
func Parameters(b *block.Block) []string {
	names := []string{"DATA_W"}
	if b.HasContexts {
		names = append(names, "CONTEXTS")
	}
	if b.HasRanges {
		names = append(names, "RANGES")
	}
	return names
}

var (
	moduleName = regexp.MustCompile(`^[A-Za-z_][\w$]*$`)

	errBenchsName = errors.New("the bench itself uses that name")
)

// CheckModule says why the SystemVerilog bench cannot run a module of that name.
func CheckModule(name string) error {
	switch {
	case !moduleName.MatchString(name):
		return errors.New("a module's name has only letters, digits, _ and $, and starts with a letter or _")
	case verilate.IsKeyword(name):
		return errors.New("that is a keyword of SystemVerilog")
	case name == "pg_bench":
		return errBenchsName
	}
	return nil
}

// MemhBench writes the SystemVerilog bench that runs a file from Memh.
func MemhBench(w io.Writer, h vectors.Header, o BenchOptions) error {
	source, err := hdl.FS.ReadFile("bench/pg_bench.sv")
	if err != nil {
		return err
	}
	values := map[string]string{"DATA_W": "DATA_W", "CONTEXTS": "`PG_CONTEXTS", "RANGES": "`PG_RANGES"}
	var parameters []string
	for _, name := range o.passed(h.Block) {
		parameters = append(parameters, fmt.Sprintf(".%s(%s)", name, values[name]))
	}
	var s strings.Builder
	fmt.Fprintf(&s, "// Written by perigee vectors export for the block %s. The next export replaces it.\n", h.Block.Name)
	fmt.Fprintf(&s, "`define PG_BLOCK_ID %d\n`define PG_CONTEXTS %d\n`define PG_RANGES %d\n", h.Block.ID, h.Params.Contexts, h.Params.Ranges)
	for _, macro := range [][2]string{
		{"PG_CORE", o.top(h.Block)},
		{"PG_PARAMETERS", strings.Join(parameters, ", ")},
		{"PG_WIDTH", fmt.Sprint(o.Width)},
		{"PG_VECTORS", literal(o.Path)},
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
