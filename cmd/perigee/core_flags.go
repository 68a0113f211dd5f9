package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/verify/usercore"
	"github.com/perigee-hdl/perigee/model/block"
)

// sourceFlags are those, beside --rtl, that say how to read a core's sources.
var sourceFlags = []string{"top", "include", "define", "param", "library", "std"}

func declareSources(c *cobra.Command, o *usercore.Options) {
	f := c.Flags()
	f.StringArrayVar(&o.Files, "rtl", nil, "your own core, in Verilog, SystemVerilog, VHDL or .f `FILE`s (repeatable)")
	f.StringVar(&o.Top, "top", "", "the `NAME` of the core's module or entity")
	f.StringArrayVarP(&o.Includes, "include", "I", nil, "search `FOLDER` for includes and modules (repeatable)")
	f.StringArrayVarP(&o.Defines, "define", "D", nil, "define the macro `NAME[=VALUE]` (repeatable)")
	f.StringArrayVarP(&o.Params, "param", "G", nil, "set the top's parameter or generic `NAME=VALUE` (repeatable)")
	f.StringArrayVar(&o.Libraries, "library", nil, "put VHDL in a library, as `NAME=FILE`; or name a folder of analysed libraries (repeatable)")
	f.StringVar(&o.Standard, "std", "", "the `YEAR` of the VHDL standard: 87, 93, 02 or 08; the default tries 08 and then 93")
}

// takeSources takes the arguments after the block as more files, so that --rtl *.sv works.
func takeSources(o *usercore.Options, args []string) error {
	for _, arg := range args[1:] {
		if _, err := block.Find(arg); err == nil {
			return fmt.Errorf("--rtl checks a core as one block, but %s and %s are both named", args[0], arg)
		}
	}
	o.Files = append(o.Files, args[1:]...)
	return nil
}

// refuseEmpty refuses an empty value for any of those flags. It is most often a variable that
// was not set, and must not pass for the default.
func refuseEmpty(c *cobra.Command, names ...string) error {
	for _, name := range names {
		if c.Flags().Changed(name) && c.Flags().Lookup(name).Value.String() == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	return nil
}
