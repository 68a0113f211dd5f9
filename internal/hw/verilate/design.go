// Package verilate finds Verilator and a C++ compiler, builds a design and its
// C++ harness into a program, and keeps the program in a cache.
package verilate

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/model/block"
)

// File is a source file. Path is relative, with forward slashes, and is the name
// that messages give.
type File struct {
	Path    string
	Content []byte
}

// Design is a core to simulate.
type Design struct {
	Top     string
	Name    string         // for messages, if Top is only a wrapper
	Files   []File         // in the order of compilation
	Width   int            // the parameter DATA_W, or zero if it has none
	Params  map[string]int // the other parameters
	Defines []string       // NAME or NAME=VALUE
	Flags   []string       // further arguments for Verilator, such as --coverage-line
	Links   Links          // what Flags name outside the build folder

	// Origin, if some of Files were translated from another language, turns their
	// places in a message into the original's.
	Origin func(message string) string
}

// Restore makes a message from Verilator, or from the running simulator, name the files
// and lines that the user wrote.
func (d Design) Restore(message string) string {
	if d.Origin != nil {
		message = d.Origin(message)
	}
	return d.Links.Restore(message)
}

// BlockDesign returns Perigee's RTL for a block, with its assertions on.
func BlockDesign(b *block.Block, p block.Params, width int) (Design, error) {
	d := Design{Top: hdl.Top(b), Width: width, Params: map[string]int{}, Defines: []string{"PG_ASSERT"}}
	if b.HasContexts {
		d.Params["CONTEXTS"] = p.Contexts
	}
	if b.HasRanges {
		d.Params["RANGES"] = p.Ranges
	}
	return d.withSources()
}

// withSources adds the embedded files that the top needs.
func (d Design) withSources() (Design, error) {
	paths, err := hdl.Files(d.Top)
	if err == nil {
		d.Files, err = embedded(paths)
	}
	return d, err
}

// The card's top modules.
const (
	SerialCard = "pg_card_serial"
	PCIeCard   = "pg_card_pcie"
)

// CardDesign returns one of the card's tops, with those blocks built and its
// assertions on.
func CardDesign(top string, blocks []*block.Block, p block.Params) (Design, error) {
	built := 0
	for _, b := range blocks {
		built |= 1 << b.ID
	}
	d := Design{Top: top, Params: map[string]int{"BLOCKS": built, "CONTEXTS": p.Contexts, "RANGES": p.Ranges}, Defines: []string{"PG_ASSERT"}}
	return d.withSources()
}

// WithWaves returns the design compiled so that a Trace can write its signals.
func (d Design) WithWaves() Design {
	d.Flags = slices.Concat(d.Flags, []string{wavesFlag, "--trace-structs"})
	return d
}

const wavesFlag = "--trace"

func (d Design) String() string {
	name := cmp.Or(d.Name, d.Top)
	if d.Width == 0 {
		return name
	}
	return fmt.Sprintf("%s at %d bits", name, d.Width)
}

// embedded reads files of hdl.FS, and names them as the repository does.
func embedded(paths []string) ([]File, error) {
	var files []File
	for _, path := range paths {
		content, err := hdl.FS.ReadFile(path)
		if err != nil {
			return nil, err
		}
		files = append(files, File{"hdl/" + path, content})
	}
	return files, nil
}

// arguments returns what Verilator needs to elaborate the design, in a folder
// that holds its files.
func (d Design) arguments() []string {
	args := []string{"--top-module", d.Top}
	if d.Width != 0 {
		args = append(args, fmt.Sprint("-GDATA_W=", d.Width))
	}
	for _, name := range slices.Sorted(maps.Keys(d.Params)) {
		args = append(args, fmt.Sprintf("-G%s=%d", name, d.Params[name]))
	}
	return append(args, d.sources()...)
}

// sources returns the arguments that say what to read.
func (d Design) sources() (args []string) {
	for _, define := range d.Defines {
		args = append(args, "-D"+define)
	}
	args = append(args, d.Flags...)
	for _, f := range d.Files {
		args = append(args, f.Path)
	}
	return args
}
