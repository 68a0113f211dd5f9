// Package counting lets linecover measure the simulated cards that another package's
// tests start. It does nothing unless the environment names a folder for the counts.
package counting

import (
	"fmt"
	"os"
	"slices"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// Variable names the folder in which each simulator saves its counts.
const Variable = "PERIGEE_COVERAGE"

// Flags make Verilator count. When 5.006 splits a procedure, it can part a function's
// counters from the variables that they depend on, and they then count the wrong way.
var Flags = []string{"--coverage-line", "-fno-split"}

// BlockFiles returns the files that any block uses, named as a design names them.
// The rest of a card's files are the card's own.
func BlockFiles() ([]string, error) {
	var files []string
	for _, b := range block.All() {
		paths, err := hdl.Files(hdl.Top(b))
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			files = append(files, "hdl/"+path)
		}
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

// Card makes a card's design count in its own files, and returns a new file for one
// simulator's counts. If Variable is not set, it leaves the design alone and returns "".
func Card(d *verilate.Design) (path string, _ error) {
	folder := os.Getenv(Variable)
	if folder == "" {
		return "", nil
	}
	uncounted, err := BlockFiles()
	if err != nil {
		return "", err
	}
	config := []byte("`verilator_config\n")
	for _, file := range uncounted {
		config = fmt.Appendf(config, "coverage_off -file %q\n", file)
	}
	d.Files = slices.Concat([]verilate.File{{Path: "coverage.vlt", Content: config}}, d.Files)
	d.Flags = slices.Concat(d.Flags, Flags)

	f, err := os.CreateTemp(folder, "counts-")
	if err != nil {
		return "", fmt.Errorf("cannot use the folder that %s names: %w", Variable, err)
	}
	return f.Name(), f.Close()
}
