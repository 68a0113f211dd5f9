package ghdl

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

const getGHDL = `install GHDL 2.0 or later with "sudo apt-get install ghdl", "sudo dnf install ghdl" or "brew install ghdl", ` +
	`or see https://github.com/ghdl/ghdl`

var synthesisFlags = []string{
	"--out=dump", "--no-assert-cover", "-fno-caret-diagnostics",
	"-fsynopsys", "-fexplicit", "-frelaxed", // what vendors' tools allow
	"-dm", "-de", // no search for memories, and no expansion of indexes and rotations, which both have faults
	"-dc", // no cleaning up, which would lose an output's default and the traces of a latch
}

// standard is a revision of VHDL.
type standard struct{ year, flag string }

var (
	vhdl1993  = standard{"1993", "--std=93c"}
	vhdl2008  = standard{"2008", "--std=08"}
	standards = []standard{{"1987", "--std=87"}, vhdl1993, {"2000", "--std=00"}, {"2002", "--std=02"}, vhdl2008, {"2019", "--std=19"}}
)

// standardsToTry reads Options.Standard.
func standardsToTry(name string) ([]standard, error) {
	if name == "" {
		return []standard{vhdl2008, vhdl1993}, nil
	}
	year := strings.TrimLeft(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(name)), "vhdl"), "- ")
	for _, s := range standards {
		if year == s.year || year == s.year[2:] || "--std="+year == s.flag {
			return []standard{s}, nil
		}
	}
	return nil, fmt.Errorf("%s is not a VHDL standard; use 87, 93, 02 or 08", text.Quote(name))
}

// job is a design, copied to a scratch folder for GHDL.
type job struct {
	program   string
	folder    string
	copies    map[string]*source // by the copy's path
	arguments []string           // all that follow the standard
}

func findGHDL() (string, error) {
	program, err := exec.LookPath("ghdl")
	if err != nil {
		return "", fmt.Errorf("%w: VHDL needs ghdl, which is not on PATH; %s", verilate.ErrMissingTool, getGHDL)
	}
	return program, nil
}

func newJob(program, folder string, d *design, t top, analysed []string) (*job, error) {
	j := &job{program: program, folder: folder, copies: map[string]*source{}}
	j.arguments = append(slices.Clone(synthesisFlags), "--workdir="+folder)
	for _, path := range analysed {
		_, err := os.ReadDir(path)
		if err != nil {
			return nil, textfile.ReadError(path, err)
		}
		j.arguments = append(j.arguments, "-P"+path)
	}
	for _, library := range d.libraries(t) {
		j.arguments = append(j.arguments, "--work="+library)
		for _, s := range d.sources {
			if s.Library != library {
				continue
			}
			for _, content := range d.copiesOf(s) {
				path := filepath.Join(folder, fmt.Sprintf("%d.vhd", len(j.copies)))
				err := os.WriteFile(path, content, 0o600)
				if err != nil {
					return nil, err
				}
				j.copies[path] = s
				j.arguments = append(j.arguments, path)
			}
		}
	}
	j.arguments = append(j.arguments, "-e", t.unit.name.text)
	if t.architecture != "" {
		j.arguments = append(j.arguments, t.architecture)
	}
	return j, nil
}

// libraries ends with the top's, since GHDL looks for the top in the last one named.
func (d *design) libraries(t top) (names []string) {
	last := t.unit.source.Library
	for _, s := range d.sources {
		if s.Library != last && !slices.Contains(names, s.Library) {
			names = append(names, s.Library)
		}
	}
	return append(names, last)
}

// dump returns GHDL's netlist and warnings under the first of the standards that takes the design.
func (j *job) dump(ctx context.Context, tries []standard) (netlist, warnings string, _ error) {
	var failures []failure
	for _, s := range tries {
		// GHDL runs in the user's folder, where the VHDL may read a ROM's contents.
		command := verilate.Command(ctx, "", slices.Concat([]string{j.program, "--synth", s.flag}, j.arguments)...)
		var stdout, stderr bytes.Buffer
		command.Stdout, command.Stderr = &stdout, &stderr
		err := command.Run()
		if ctx.Err() != nil {
			return "", "", ctx.Err()
		}
		if err == nil {
			return stdout.String(), stderr.String(), nil
		}
		var exit *exec.ExitError
		if !errors.As(err, &exit) {
			return "", "", err
		}
		lines := j.complaints(stderr.String() + stdout.String())
		if len(lines) == 0 {
			lines = []string{"ghdl: " + exit.Error()}
		}
		failures = append(failures, failure{s, lines})
	}
	return "", "", explain(failures)
}
