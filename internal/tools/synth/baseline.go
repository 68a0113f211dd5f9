package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/outfile"
)

// Any edit reshuffles mapping and placement, so a small loss is no regression.
const (
	areaPercent = 5
	fmaxPercent = 10
)

const baselineHeading = `# What "make synth" compares with. "make synth ARGS=-update" rewrites it.
# block         LUTs  registers  block RAM     MHz
`

// A baseline holds the accepted figures of each block.
type baseline map[string]figures

type figures struct {
	area
	mhz float64
}

func readBaseline(path string) (baseline, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows := baseline{}
	for i, line := range strings.Split(string(text), "\n") {
		if strings.TrimSpace(line) == "" || line[0] == '#' {
			continue
		}
		var name string
		var f figures
		if _, err := fmt.Sscanln(line, &name, &f.luts, &f.registers, &f.rams, &f.mhz); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
		if _, twice := rows[name]; twice {
			return nil, fmt.Errorf("%s:%d: a second row for %s", path, i+1, name)
		}
		rows[name] = f
	}
	return rows, nil
}

// updateBaseline replaces one row of the file as it is now, and keeps the others.
func updateBaseline(path, name string, now figures) error {
	rows, err := readBaseline(path)
	if err != nil {
		return err
	}
	rows[name] = now
	text := baselineHeading
	for _, name := range slices.Sorted(maps.Keys(rows)) {
		f := rows[name]
		text += fmt.Sprintf("%-13s %6d %10d %10d %7.1f\n", name, f.luts, f.registers, f.rams, f.mhz)
	}
	return outfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// compare returns an error for each figure that has regressed.
func (b baseline) compare(name string, now figures) error {
	was, ok := b[name]
	if !ok {
		return errors.New("it is not in the baseline")
	}
	grew := func(what string, was, now, percent int) error {
		if 100*now > (100+percent)*was {
			return fmt.Errorf("%s rose from %d to %d", what, was, now)
		}
		return nil
	}
	var slower error
	if 100*now.mhz < (100-fmaxPercent)*was.mhz {
		slower = fmt.Errorf("the Fmax fell from %.1f to %.1f MHz", was.mhz, now.mhz)
	}
	return errors.Join(
		grew("LUTs", was.luts, now.luts, areaPercent),
		grew("registers", was.registers, now.registers, areaPercent),
		grew("block RAM", was.rams, now.rams, 0),
		slower,
	)
}
