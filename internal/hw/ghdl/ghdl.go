// Package ghdl turns VHDL into Verilog that Verilator compiles.
//
// GHDL synthesises the design and dumps its netlist, and this package writes the
// Verilog. GHDL's own Verilog differs from the netlist: in 2.0 a case statement loses
// its "others" and a wide constant becomes a string, and in 5.1 mod is still unsigned.
// A cell that is not known here is an error at its VHDL line.
package ghdl

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// File is a VHDL source file.
type File struct {
	Path    string
	Library string // empty for work
}

// Options say what to synthesise.
type Options struct {
	Files     []File   // in any order
	Top       string   // ENTITY or LIBRARY.ENTITY, in any letter case
	Generics  []string // NAME=VALUE
	Standard  string   // such as 93 or 2008; empty tries 2008 and then 1993
	Libraries []string // folders of libraries that GHDL has analysed
}

// Netlist is a design in Verilog.
type Netlist struct {
	Module  string // the top's name
	Verilog []byte
	Ports   map[string]string // from the VHDL name, or port.field, to the Verilog port's name
	places  []place           // of each line of Verilog
	bounds  map[string]bounds // of the ports
}

// Restore turns each fileName:LINE in a message into the VHDL's file and line.
func (n *Netlist) Restore(fileName, message string) string {
	// Verilator names the file without its folder when an assertion fails.
	names := regexp.QuoteMeta(fileName) + `|\b` + regexp.QuoteMeta(filepath.Base(fileName))
	pattern, err := regexp.Compile(`(?:` + names + `):(\d+)(?::\d+)?`)
	if err != nil {
		return message // the name is not UTF-8
	}
	return pattern.ReplaceAllStringFunc(message, func(match string) string {
		line, _ := strconv.Atoi(pattern.FindStringSubmatch(match)[1]) // digits
		if line < 1 || line > len(n.places) || n.places[line-1] == (place{}) {
			return match
		}
		return fmt.Sprintf("%s:%d", n.places[line-1].path, n.places[line-1].line)
	})
}

// NoGenericsError is the error for generics that the top lacks.
type NoGenericsError struct{ Names []string }

func (e *NoGenericsError) Error() string {
	return "the top entity has no generic " + strings.Join(e.Names, ", ")
}

// IsVHDL reports whether a file's name marks it as VHDL.
func IsVHDL(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".vhd" || extension == ".vhdl"
}

// Synthesize returns the design under o.Top. It writes only in a folder of its own.
func Synthesize(ctx context.Context, o Options) (*Netlist, error) {
	program, err := findGHDL()
	if err != nil {
		return nil, err
	}
	tries, err := standardsToTry(o.Standard)
	if err != nil {
		return nil, err
	}
	d, err := readDesign(o.Files)
	if err != nil {
		return nil, err
	}
	t, err := d.findTop(o.Top)
	if err != nil {
		return nil, err
	}
	err = d.setGenerics(t.entity, o.Generics)
	if err != nil {
		return nil, err
	}
	for _, s := range d.sources {
		s.keepSeverities()
	}
	d.overloadOperators()

	folder, err := os.MkdirTemp("", "perigee-ghdl-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	j, err := newJob(program, folder, d, t, o.Libraries)
	if err != nil {
		return nil, err
	}
	dump, warnings, err := j.dump(ctx, tries)
	if err != nil {
		return nil, err
	}
	modules, err := parseDump(dump, j.placeIn)
	if err != nil {
		return nil, err
	}
	err = d.checkSource(modules, j.ignoredChoices(warnings))
	if err != nil {
		return nil, err
	}
	netlist, err := writeVerilog(modules, t.entity.name.text, d)
	if err != nil {
		return nil, err
	}
	netlist.bounds = d.portBounds(t.entity)
	return netlist, nil
}
