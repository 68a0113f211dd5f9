package verilate

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Direction is the way that a port points.
type Direction string

// The directions.
const (
	Input  Direction = "input"
	Output Direction = "output"
	Inout  Direction = "inout"
)

// Port is a port of a design's top module.
type Port struct {
	Name        string
	Direction   Direction
	Left, Right int  // the range, which Verilator gives as descending however it was declared
	Array       bool // it has an unpacked dimension
}

// Module is a design's top module.
type Module struct {
	Ports  []Port // in order of name
	Digest string // of the logic under it, for one release of Verilator

	cpp []File
}

// Find returns the submatches of each match in the module's C++. That holds what a
// $display prints if its arguments are constants.
func (m Module) Find(pattern *regexp.Regexp) (matches [][]string) {
	for _, f := range m.cpp {
		matches = append(matches, pattern.FindAllStringSubmatch(string(f.Content), -1)...)
	}
	return matches
}

// NoParamsError is the error for parameters that the top module lacks.
type NoParamsError struct{ Names []string }

func (e *NoParamsError) Error() string {
	return "no parameter is named " + strings.Join(e.Names, " or ")
}

var (
	portLine   = regexp.MustCompile(`VL_(INOUT|IN|OUT)(?:8|16|64|W)?\((\(?)&(\w+)[^,]*,(-?\d+),(-?\d+)`)
	arrayLine  = regexp.MustCompile(`VlUnpacked<.*> *&(\w+);`)
	escaped    = regexp.MustCompile(`__0[0-9a-fA-F]{2}`)
	noParams   = regexp.MustCompile(`Parameters from the command line were not found in the design:(.*)`)
	directions = map[string]Direction{"IN": Input, "OUT": Output, "INOUT": Inout}
)

// TopModule reads a design's ports from its C++ class, since Verilator's XML and JSON
// each exist only in some releases.
func (t *Tools) TopModule(ctx context.Context, d Design) (Module, error) {
	files, err := t.translate(ctx, d)
	if err != nil {
		if m := noParams.FindStringSubmatch(err.Error()); m != nil {
			err = &NoParamsError{strings.Fields(m[1])}
		}
		return Module{}, cmp.Or(ctx.Err(), err)
	}
	i := slices.IndexFunc(files, func(f File) bool { return f.Path == "obj/Vcore.h" })
	if i < 0 {
		return Module{}, errors.New("verilator wrote no class for " + d.Top)
	}
	class := string(files[i].Content)
	var ports []Port
	for _, m := range portLine.FindAllStringSubmatch(class, -1) {
		left, _ := strconv.Atoi(m[4]) // the pattern admits only numbers
		right, _ := strconv.Atoi(m[5])
		ports = append(ports, Port{verilogName(m[3]), directions[m[1]], left, right, m[2] != ""})
	}
	for _, m := range arrayLine.FindAllStringSubmatch(class, -1) {
		ports = append(ports, Port{Name: verilogName(m[1]), Direction: Inout, Array: true})
	}
	slices.SortFunc(ports, func(a, b Port) int { return cmp.Compare(a.Name, b.Name) })
	return Module{ports, key(nil, files), files}, nil
}

// verilogName undoes what Verilator does to make a name fit for C++.
func verilogName(member string) string {
	return escaped.ReplaceAllStringFunc(strings.TrimPrefix(member, "__SYM__"), func(code string) string {
		c, _ := strconv.ParseUint(code[3:], 16, 8) // two hex digits
		return string([]byte{byte(c)})
	})
}
