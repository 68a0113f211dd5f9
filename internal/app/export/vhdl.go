package export

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/vectors"
)

var entityName = regexp.MustCompile(`^[A-Za-z](_?[A-Za-z0-9])*$`)

// reservedWords are those of IEEE 1076-2008, 15.10.
var reservedWords = strings.Fields(`
	abs access after alias all and architecture array assert assume assume_guarantee attribute
	begin block body buffer bus case component configuration constant context cover default
	disconnect downto else elsif end entity exit fairness file for force function generate generic
	group guarded if impure in inertial inout is label library linkage literal loop map mod nand
	new next nor not null of on open or others out package parameter port postponed procedure
	process property protected pure range record register reject release rem report restrict
	restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl strong
	subtype then to transport type unaffected units until use variable vmode vprop vunit wait when
	while with xnor xor`)

// CheckEntity says why the VHDL bench cannot run an entity of that name.
func CheckEntity(name string) error {
	lower := strings.ToLower(name)
	switch {
	case !entityName.MatchString(name):
		return errors.New("an entity's name starts with a letter, and has only letters, digits and single underscores between them")
	case slices.Contains(reservedWords, lower):
		return errors.New("that is a reserved word of VHDL")
	case lower == "pg_bench", lower == "pg_bench_file":
		return errBenchsName
	}
	return nil
}

// VHDLBench writes the VHDL-2008 bench that runs a file from Text.
func VHDLBench(w io.Writer, h vectors.Header, o BenchOptions) error {
	filePackage, err := hdl.FS.ReadFile("bench/pg_bench_file.vhd")
	if err != nil {
		return err
	}
	bench, err := template.ParseFS(hdl.FS, "bench/pg_bench.vhd")
	if err != nil {
		return err
	}
	var generics []string
	for _, name := range o.passed(h.Block) {
		generics = append(generics, name+" => "+name)
	}
	return bench.Option("missingkey=error").Execute(w, map[string]any{
		"FilePackage": string(filePackage),
		"Block":       h.Block.Name,
		"Contexts":    h.Params.Contexts,
		"Ranges":      h.Params.Ranges,
		"Top":         o.top(h.Block),
		"GenericMap":  strings.Join(generics, ", "),
		"Width":       o.Width,
		"Path":        vhdlString(o.Path),
	})
}

// vhdlString returns an expression for a path's octets. A VHDL literal has no
// escapes and cannot hold all of UTF-8, so what is not printable ASCII goes by number.
func vhdlString(path string) string {
	var s strings.Builder
	for _, c := range []byte(path) {
		switch {
		case c == '"':
			s.WriteString(`""`)
		case c < ' ' || c > '~':
			fmt.Fprintf(&s, `" & character'val(%d) & "`, c)
		default:
			s.WriteByte(c)
		}
	}
	return `"` + s.String() + `"`
}
