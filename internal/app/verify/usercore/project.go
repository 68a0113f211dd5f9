// Package usercore turns a team's own RTL into a design that keeps the block
// contract. docs/cores.md is its manual.
package usercore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
	"github.com/perigee-hdl/perigee/internal/app/verify/filelist"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// Options say where a core is, and how to set it up.
type Options struct {
	Files     []string // sources and .f lists
	Top       string
	Includes  []string
	Defines   []string // NAME or NAME=VALUE
	Params    []string // NAME=VALUE
	Libraries []string // of VHDL: NAME=FILE, or a folder of analysed ones
	Standard  string   // of VHDL
	Map       string   // a path, or empty
	Width     int      // zero for the core's own
}

// Project is a core whose lists have been read.
type Project struct {
	options Options
	sources *filelist.Sources
	err     error // of the lists
}

// Open reads the lists. Load and Elaborate report a fault in them, so that the caller can
// first learn which files it must not write.
func Open(o Options) *Project {
	p := &Project{options: o, sources: new(filelist.Sources)}
	p.err = o.gather(p.sources)
	return p
}

// Files returns the lists, the sources, and the files that those name.
func (p *Project) Files() []string { return p.sources.Reach() }

// An entity may have its library in front, and its architecture behind.
var identifier = regexp.MustCompile(`^[A-Za-z_][\w$]*(\.\w+)?(\(\w+\))?$`)

func (o Options) gather(s *filelist.Sources) error {
	var err error
	each := func(values []string, add func(string) error) {
		for _, v := range values {
			err = cmp.Or(err, add(v))
		}
	}
	each(o.Includes, s.AddFolder) // the first folder wins,
	each(o.Libraries, s.AddToLibrary)
	each(o.Files, s.Add)
	each(o.Defines, s.Define) // and the last define
	s.Top = cmp.Or(o.Top, s.Top)
	switch {
	case err != nil:
		return err
	case s.Top == "":
		return errors.New("--rtl needs --top, the name of the core's module")
	case !identifier.MatchString(s.Top):
		return fmt.Errorf("the top %s is not the name of a module", text.Quote(s.Top))
	case len(s.Files) == 0:
		return errors.New("the lists name no source file")
	}
	return nil
}

// params returns every NAME=VALUE, with those that count most last.
func (p *Project) params(m *coremap.Map) []string {
	return slices.Concat(m.InterfaceParams, p.sources.Params, p.options.Params)
}

// Elaborate returns the core's signals. The offered NAME=VALUE are set if the core has them.
func (p *Project) Elaborate(ctx context.Context, tools *verilate.Tools, m *coremap.Map, offered ...string) (*elaborate.Top, error) {
	if p.err != nil {
		return nil, p.err
	}
	return elaborate.Load(ctx, tools, elaborate.Options{
		Sources: p.sources, Params: p.params(m), Offered: offered, Interfaces: m.InterfaceTypes,
		Standard: p.options.Standard,
	})
}

// SourceArguments returns the flags that find the same core again, without its map.
func (p *Project) SourceArguments() (args []string) {
	add := func(flag string, values ...string) {
		for _, v := range values {
			args = append(args, flag, v)
		}
	}
	o := p.options
	add("--rtl", o.Files...)
	add("--top", p.sources.Top)
	add("--include", o.Includes...)
	add("--define", o.Defines...)
	add("--param", o.Params...)
	add("--library", o.Libraries...)
	if o.Standard != "" {
		add("--std", o.Standard)
	}
	return args
}

func (p *Project) arguments() []string {
	args := p.SourceArguments()
	if p.options.Map != "" {
		args = append(args, "--map", p.options.Map)
	}
	if p.options.Width != 0 {
		args = append(args, "--width", strconv.Itoa(p.options.Width))
	}
	return args
}
