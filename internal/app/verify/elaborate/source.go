package elaborate

import (
	"context"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/filelist"
	"github.com/perigee-hdl/perigee/internal/hw/ghdl"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// A source is a team's Verilog, preprocessed.
type source struct {
	tools   *verilate.Tools
	lists   *filelist.Sources
	fetched []string // the units that were found in a folder, by their names
	text    string
	units   map[string]*unit
}

func readSource(ctx context.Context, tools *verilate.Tools, lists *filelist.Sources) (*source, error) {
	s := &source{tools: tools, lists: lists}
	return s, s.preprocess(ctx)
}

func (s *source) preprocess(ctx context.Context) error {
	text, err := s.tools.Preprocess(ctx, s.design())
	if err == nil {
		s.text, s.units = text, findUnits(text)
	}
	return err
}

// find returns the unit of a name, from the files or else from the folders. It returns nil
// if there is none.
func (s *source) find(ctx context.Context, name string) (*unit, error) {
	if s.units[name] != nil || !identifier.MatchString(name) || slices.Contains(s.fetched, name) {
		return s.units[name], nil
	}
	s.fetched = append(s.fetched, name)
	err := s.preprocess(ctx)
	if err != nil && strings.Contains(err.Error(), "Cannot find file containing module") {
		s.fetched = s.fetched[:len(s.fetched)-1]
		return nil, nil
	}
	return s.units[name], err
}

// search returns a design with no files yet, that knows where to look for includes and modules.
func (s *source) search() verilate.Design {
	// -Wno-fatal would let a core go on past its own refusal of its parameters.
	// The data-flow optimiser of Verilator 5.006 can get a signed comparison of constants wrong.
	flags := []string{"--relative-includes", "-Werror-USERFATAL", "-Werror-USERERROR", "-fno-dfg"}
	d := verilate.Design{Top: s.lists.Top, Flags: append(flags, s.lists.Waivers...)}
	for _, folder := range slices.Concat(s.lists.Folders, []string{""}) { // simulators look in the current folder too
		d.Flags = append(d.Flags, "-I"+d.Links.Folder(folder))
	}
	for _, ext := range s.lists.Extensions {
		d.Flags = append(d.Flags, "+libext+"+ext)
	}
	return d
}

func (s *source) design() verilate.Design {
	d := s.search()
	d.Defines = s.lists.Defines
	for _, path := range verilogFiles(s.lists) {
		d.Flags = append(d.Flags, d.Links.File(path))
	}
	for _, path := range s.lists.Libraries {
		d.Flags = append(d.Flags, "-v", d.Links.File(path))
	}
	d.Flags = append(d.Flags, s.fetched...)
	return d
}

func verilogFiles(lists *filelist.Sources) []string {
	return slices.DeleteFunc(slices.Clone(lists.Files), ghdl.IsVHDL)
}

// written returns tokens as the source has them, on one line.
func (s *source) written(ts tokens) string {
	if len(ts) == 0 {
		return ""
	}
	var words []string
	for line := range strings.Lines(s.text[ts[0].start:ts.last().end]) {
		if !strings.HasPrefix(line, "`line") {
			words = append(words, strings.Fields(line)...)
		}
	}
	return strings.Join(words, " ")
}
