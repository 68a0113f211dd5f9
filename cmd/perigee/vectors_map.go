package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// limitFlags keep a suite inside the limits of a core's map. These commands see no RTL, so
// the widths of the ports that are limits come from flags.
type limitFlags struct {
	path   string
	widths coremap.Widths
}

func (f *limitFlags) declare(c *cobra.Command) {
	flags := c.Flags()
	flags.StringVar(&f.path, "map", "", "keep inside the limits of the core map in `FILE`")
	flags.Var(whole[int]{&f.widths.Data, 31}, "width", "with --map, the `BITS` in request.data")
	flags.Var(whole[int]{&f.widths.Length, 31}, "length-width", "with --map, the `BITS` in request.length")
	flags.Var(whole[int]{&f.widths.Value, 31}, "value-width", "with --map, the `BITS` in result.value")
}

func (f *limitFlags) file() outfile.File { return outfile.Named("--map", f.path) }

func (f *limitFlags) check(c *cobra.Command) error {
	for _, flag := range []struct {
		name       string
		bits, step int
	}{
		{"width", f.widths.Data, 8},
		{"length-width", f.widths.Length, 1},
		{"value-width", f.widths.Value, 8},
	} {
		switch {
		case !c.Flags().Changed(flag.name):
		case f.path == "":
			return fmt.Errorf("--%s needs --map", flag.name)
		case flag.bits == 0 || flag.bits > coremap.MaxPortBits:
			return fmt.Errorf("--%s is %d; it must be from %d to %d", flag.name, flag.bits, flag.step, coremap.MaxPortBits)
		case flag.bits%flag.step != 0:
			return fmt.Errorf("--%s is %d, which is not whole octets", flag.name, flag.bits)
		}
	}
	return refuseEmpty(c, "map")
}

// coreLimits are what a map asks of a suite. With no map, they ask nothing.
type coreLimits struct {
	path     string
	requests vectors.Limits
	stated   block.Params // zero where the map does not say
	leftOut  int          // vectors that filter has dropped
}

// read returns the map's limits for a block, and warns if they rest on a guess.
func (f *limitFlags) read(c *cobra.Command, b *block.Block) (*coreLimits, error) {
	m, err := coremap.Read(f.path, b)
	if err != nil {
		return nil, err
	}
	widths, err := f.widthsFor(m)
	if err != nil {
		return nil, err
	}
	if widths.Data == 0 && m.NeedsWidth() {
		printWarnings(c, []string{fmt.Sprintf(
			"the lengths that this core takes depend on the width of %s, and 8 bits are assumed; give --width BITS, or request.width in %s",
			m.Request.Data, f.path)})
	}
	requests, err := m.Limits(widths)
	return &coreLimits{path: f.path, requests: requests, stated: block.Params{Contexts: m.Contexts, Ranges: m.Ranges}}, err
}

// widthsFor takes each width from the map or from its flag, and refuses two that differ.
func (f *limitFlags) widthsFor(m *coremap.Map) (w coremap.Widths, err error) {
	settle := func(flag string, given int, port coremap.Port, stated int) int {
		if port.Slice != nil {
			stated = port.Slice.Bits()
		}
		if given != 0 && stated != 0 && given != stated {
			err = cmp.Or(err, fmt.Errorf("--%s is %d, but %s gives %s a width of %d", flag, given, f.path, port, stated))
		}
		return cmp.Or(given, stated)
	}
	if m.Request != nil {
		w.Data = settle("width", f.widths.Data, m.Request.Data, m.Request.Width)
	}
	if m.Request != nil && m.Request.Length.Given() {
		w.Length = settle("length-width", f.widths.Length, m.Request.Length, 0)
	}
	if m.Result != nil {
		w.Value = settle("value-width", f.widths.Value, m.Result.Value, 0)
	}
	return w, err
}

// params returns p with the contexts and ranges that the map gives.
func (l *coreLimits) params(p block.Params) block.Params {
	return block.Params{Contexts: cmp.Or(l.stated.Contexts, p.Contexts), Ranges: cmp.Or(l.stated.Ranges, p.Ranges)}
}

// checkFlags refuses --contexts or --ranges if the map says otherwise.
func (l *coreLimits) checkFlags(c *cobra.Command, flags block.Params) error {
	mapped := l.params(flags)
	switch {
	case c.Flags().Changed("contexts") && flags.Contexts != mapped.Contexts:
		return fmt.Errorf("--contexts is %d, but the core in %s has %d", flags.Contexts, l.path, mapped.Contexts)
	case c.Flags().Changed("ranges") && flags.Ranges != mapped.Ranges:
		return fmt.Errorf("--ranges is %d, but the core in %s has %d", flags.Ranges, l.path, mapped.Ranges)
	}
	return nil
}

// checkSuite refuses a suite whose answers are for other contexts or ranges than the map's.
func (l *coreLimits) checkSuite(name string, suite block.Params) error {
	mapped := l.params(suite)
	switch {
	case suite.Contexts != mapped.Contexts:
		return fmt.Errorf("%s is for %d contexts, but the core in %s has %d", name, suite.Contexts, l.path, mapped.Contexts)
	case suite.Ranges != mapped.Ranges:
		return fmt.Errorf("%s is for %d ranges, but the core in %s has %d", name, suite.Ranges, l.path, mapped.Ranges)
	}
	return nil
}

// filter is for vectors that were not made for the core.
func (l *coreLimits) filter(s vectors.Suite) vectors.Suite {
	return verify.Within(s, l.requests, func() { l.leftOut++ })
}

func (l *coreLimits) warnings() []string {
	if l.leftOut == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the limits of %s leave out %d of the vectors", l.path, l.leftOut)}
}
