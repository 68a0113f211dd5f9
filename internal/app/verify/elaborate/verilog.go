package elaborate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/ghdl"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// loadVerilog elaborates a top in Verilog or SystemVerilog, which may wrap a VHDL entity.
func loadVerilog(ctx context.Context, tools *verilate.Tools, o Options) (*Top, error) {
	s, err := readSource(ctx, tools, o.Sources)
	if err != nil {
		return nil, err
	}
	t := &Top{Name: o.Sources.Top}
	module, err := s.find(ctx, t.Name)
	switch {
	case err != nil:
		return nil, err
	case module == nil && len(o.Sources.VHDL) > 0:
		return nil, errors.New("the sources mix VHDL and Verilog, and no Verilog module has that name; " +
			"a VHDL top takes only VHDL, so leave out " + strings.Join(verilogFiles(o.Sources), ", "))
	case module == nil:
		module = new(unit) // Verilator says that it is missing
	case module.isInterface:
		return nil, errors.New("it is an interface, and not a module")
	}
	wrapped, err := s.findEntity(module)
	if err != nil {
		return nil, err
	}
	var netlist *ghdl.Netlist
	if wrapped != "" {
		if netlist, o.Params, err = synthesizeWrapped(ctx, o, module, wrapped); err != nil {
			return nil, err
		}
	}
	if err := t.configure(ctx, s, module, o); err != nil {
		return nil, err
	}
	if netlist != nil {
		t.addNetlist(netlist)
	}
	if len(t.buses) == 0 {
		err = t.inEitherLanguage(func() error { return t.elaboratePlain(ctx, tools, module) })
		return t, withAdvice(err, "")
	}
	if err := t.listFromText(module); err != nil {
		return nil, err
	}
	err = t.inEitherLanguage(func() (err error) {
		t.Digest, err = t.probe(ctx, tools, "--public-flat-rw") // or the logic, which drives nothing, is not in the digest
		return err
	})
	return t, withAdvice(err, s.busAdvice(t.buses))
}

// configure settles the interfaces, the parameters and the design.
func (t *Top) configure(ctx context.Context, s *source, module *unit, o Options) error {
	params, err := parseParams(o.Params)
	if err != nil {
		return err
	}
	offered, err := parseParams(o.Offered)
	if err != nil {
		return err
	}
	if t.buses, err = s.findBuses(ctx, module, o.Interfaces); err != nil {
		return err
	}
	if t.params, err = s.shareParams(withOffered(params, offered), t.buses); err != nil {
		return err
	}
	t.Design, err = s.typedDesign(ctx, t.buses)
	return err
}

var (
	needsLaterRelease = regexp.MustCompile(`%Error-UNSUPPORTED|Unknown verilator lint message code`)
	unreadable        = regexp.MustCompile(`syntax error|Cannot find (?:file|include)`)
)

// withAdvice says what to try. paramAdvice is for the errors that a parameter's value can cause.
func withAdvice(err error, paramAdvice string) error {
	switch {
	case err != nil && strings.Contains(err.Error(), "Cannot find file containing module"):
		return fmt.Errorf("%w\nAdd the file that declares it with --rtl, or its folder with -I", err)
	case err == nil || unreadable.MatchString(err.Error()):
		return err
	case needsLaterRelease.MatchString(err.Error()):
		return fmt.Errorf("%w\nA later Verilator may take this: 5.048 takes much SystemVerilog that 5.006 does not", err)
	}
	return fmt.Errorf("%w%s", err, paramAdvice)
}

// inEitherLanguage calls try again, with the files named .v as Verilog-2005, if it fails.
// Those often hold SystemVerilog, and as often use its keywords as names.
func (t *Top) inEitherLanguage(try func() error) error {
	err := try()
	refusal := new(verilate.SourceError)
	if !errors.As(err, &refusal) || refusal.Stopped {
		return err
	}
	t.Design.Flags = append(t.Design.Flags, "+1364-2005ext+v")
	olderErr := try()
	if olderErr == nil || len(olderErr.Error()) < len(err.Error()) {
		return olderErr // the right language has the least to complain of
	}
	return err
}

// elaboratePlain takes the signals from Verilator, with the core as its top. The module's
// text only orders them, so a header that is misread here does no harm.
func (t *Top) elaboratePlain(ctx context.Context, tools *verilate.Tools, module *unit) error {
	top, err := t.topModule(ctx, tools)
	if err != nil {
		return err
	}
	declared := module.ports()
	places := map[string]int{}
	for i, p := range declared {
		places[p.name] = i
	}
	slices.SortStableFunc(top.Ports, func(a, b verilate.Port) int { return cmp.Compare(places[a.Name], places[b.Name]) })
	t.Digest, t.Signals = top.Digest, nil
	for _, p := range top.Ports {
		t.Signals = append(t.Signals, Signal{Name: p.Name, Direction: p.Direction, Left: p.Left, Right: p.Right, Array: p.Array})
	}
	mayAscend := slices.ContainsFunc(declared, func(p port) bool { return !p.endsAtZero() })
	if mayAscend {
		_, err = t.probe(ctx, tools)
	}
	return err
}

// topModule elaborates the core as the top, and drops the optional parameters that it lacks.
func (t *Top) topModule(ctx context.Context, tools *verilate.Tools) (verilate.Module, error) {
	for {
		d := t.Design
		for _, p := range t.params {
			d.Flags = append(slices.Clip(d.Flags), "-G"+p.name+"="+p.value)
		}
		top, err := tools.TopModule(ctx, d)
		absent := new(verilate.NoParamsError)
		if !errors.As(err, &absent) {
			return top, err
		}
		i := slices.IndexFunc(t.params, func(p param) bool { return p.optional && slices.Contains(absent.Names, p.name) })
		if i < 0 {
			return top, err
		}
		t.params = without(t.params, t.params[i].name)
	}
}

// listFromText lists the signals and checks the parameters of a core with interfaces, which
// Verilator cannot take as its top.
func (t *Top) listFromText(module *unit) error {
	t.params = slices.DeleteFunc(t.params, func(p param) bool { return p.optional && !module.hasParam(p.name) })
	var absent []string
	for _, p := range t.params {
		if !module.hasParam(p.name) {
			absent = append(absent, p.name)
		}
	}
	if len(absent) > 0 {
		return fmt.Errorf("%w; an interface's is written PORT.NAME, and %s", &verilate.NoParamsError{Names: absent}, whichAreBuses(t.buses))
	}
	for _, p := range module.ports() {
		b := busOn(t.buses, p.name)
		switch {
		case b != nil:
			t.Signals = append(t.Signals, b.signals...)
		case p.name == "":
			return errors.New("it has interfaces, and a port that is an expression; wrap it in a module whose ports are names")
		default:
			t.Signals = append(t.Signals, Signal{Name: p.name, Direction: p.direction, Array: p.unpacked})
		}
	}
	return nil
}
