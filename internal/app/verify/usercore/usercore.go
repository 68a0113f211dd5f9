// Package usercore turns a team's own RTL into a design that keeps the block
// contract. docs/verify.md is its manual.
package usercore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/perigee-hdl/perigee/internal/app/verify/filelist"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// Options say where a core is, and how to set it up.
type Options struct {
	Files    []string // sources and .f lists
	Top      string
	Includes []string
	Defines  []string // NAME or NAME=VALUE
	Params   []string // NAME=VALUE
	Map      string   // a path, or empty
	Width    int      // zero for the core's own
}

// Core is RTL whose ports fit a block.
type Core struct {
	Top       string
	Width     int
	Limits    block.Params
	Claims    Claims
	Design    verilate.Design
	Digest    string   // changes when any file that the core reads changes its logic
	Arguments []string // of perigee verify, that load it again
}

// Project is a core whose lists have been read.
type Project struct {
	options Options
	sources *filelist.Sources
	err     error // of the lists
}

// Open reads the lists. Load reports a fault in them, so that the caller can first
// learn which files it must not write.
func Open(o Options) *Project {
	p := &Project{options: o, sources: new(filelist.Sources)}
	p.err = o.gather(p.sources)
	return p
}

// Files returns the lists, the sources, and the files that those name.
func (p *Project) Files() []string { return p.sources.Reach() }

// Load reads the map, elaborates the core, and checks its ports.
func (p *Project) Load(ctx context.Context, tools *verilate.Tools, b *block.Block) (*Core, error) {
	if p.err != nil {
		return nil, p.err
	}
	o, sources := p.options, p.sources
	var m coreMap
	if o.Map != "" {
		root, err := textfile.ReadYAML(o.Map)
		if err != nil {
			return nil, err
		}
		if m, err = parseMap(root, b); err != nil {
			return nil, err
		}
	}
	c := &Core{Top: sources.Top, Claims: m.claims, Arguments: o.arguments(sources.Top)}
	params, err := c.settleParams(b, append(sources.Params, o.Params...), m, o.Width)
	if err != nil {
		return nil, err
	}
	c.Design = design(sources)
	top, params, err := c.elaborate(ctx, tools, params)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("cannot build %s: %w", c.Top, err))
	}
	w, err := wire(c.Top, top.Ports, m, c.Width)
	if err != nil {
		return nil, err
	}
	wrapper := w.source(c.Top, params)
	c.Width, c.Digest = w.width, top.Digest+string(wrapper)
	c.Design.Name = c.Top
	c.Design.Top = wrapperTop
	c.Design.Width = c.Width
	c.Design.Files = []verilate.File{{Path: wrapperTop + ".sv", Content: wrapper}}
	return c, nil
}

func (o Options) arguments(top string) (args []string) {
	add := func(flag string, values ...string) {
		for _, v := range values {
			args = append(args, flag, v)
		}
	}
	add("--rtl", o.Files...)
	add("--top", top)
	add("--include", o.Includes...)
	add("--define", o.Defines...)
	add("--param", o.Params...)
	if o.Map != "" {
		add("--map", o.Map)
	}
	if o.Width != 0 {
		add("--width", strconv.Itoa(o.Width))
	}
	return args
}

func (o Options) gather(s *filelist.Sources) error {
	var err error
	each := func(values []string, add func(string) error) {
		for _, v := range values {
			err = cmp.Or(err, add(v))
		}
	}
	each(o.Includes, s.AddFolder) // the first folder wins,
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

// settleParams sets the width and the limits, and returns the parameters that tell the
// core of them. What nobody gave is left to the core.
func (c *Core) settleParams(b *block.Block, written []string, m coreMap, width int) ([]param, error) {
	params, err := parseParams(written)
	c.Limits = block.DefaultParams()
	share := func(to *int, name string, other int, otherName string) {
		n, settleErr := settle(params, name, other, otherName)
		err = cmp.Or(err, settleErr)
		if n == 0 {
			return
		}
		*to = n
		if !slices.ContainsFunc(params, func(p param) bool { return p.name == name }) {
			params = append(params, param{name, strconv.Itoa(n), true})
		}
	}
	share(&c.Width, "DATA_W", width, "--width")
	if b.HasContexts {
		share(&c.Limits.Contexts, "CONTEXTS", m.contexts, "the map's limit")
	}
	if b.HasRanges {
		share(&c.Limits.Ranges, "RANGES", m.ranges, "the map's limit")
	}
	if c.Width%8 != 0 || c.Width < 0 || c.Width > maxWidth {
		return nil, fmt.Errorf("the width is %d bits; it must be whole octets, up to %d bits", c.Width, maxWidth)
	}
	return params, cmp.Or(err, c.Limits.Check())
}

func design(s *filelist.Sources) verilate.Design {
	d := verilate.Design{Top: s.Top, Defines: s.Defines, Flags: slices.Concat([]string{"--relative-includes"}, s.Waivers)}
	for _, folder := range append(s.Folders, "") { // simulators look in the current folder too
		d.Flags = append(d.Flags, "-I"+d.Links.Folder(folder))
	}
	for _, ext := range s.Extensions {
		d.Flags = append(d.Flags, "+libext+"+ext)
	}
	for _, path := range s.Files {
		d.Flags = append(d.Flags, d.Links.File(path))
	}
	for _, path := range s.Libraries {
		d.Flags = append(d.Flags, "-v", d.Links.File(path))
	}
	return d
}

// elaborate returns the top module, and those of the parameters that it has. Files
// named .v often hold SystemVerilog, and as often use its keywords as names, so they
// are tried as both.
func (c *Core) elaborate(ctx context.Context, tools *verilate.Tools, params []param) (verilate.Module, []param, error) {
	try := func() (verilate.Module, error) {
		for {
			d := c.Design
			for _, p := range params {
				d.Flags = append(slices.Clip(d.Flags), "-G"+p.name+"="+p.value)
			}
			top, err := tools.TopModule(ctx, d)
			absent := new(verilate.NoParamsError)
			if !errors.As(err, &absent) {
				return top, err
			}
			i := slices.IndexFunc(params, func(p param) bool { return p.optional && slices.Contains(absent.Names, p.name) })
			if i < 0 {
				return top, err
			}
			params = without(params, params[i].name)
		}
	}
	top, err := try()
	if err != nil && !errors.As(err, new(*verilate.NoParamsError)) {
		c.Design.Flags = append(c.Design.Flags, "+1364-2005ext+v")
		older, olderErr := try()
		if olderErr == nil || len(olderErr.Error()) < len(err.Error()) {
			top, err = older, olderErr // the right language has the least to complain of
		}
	}
	return top, params, err
}
