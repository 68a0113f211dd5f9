package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/guess"
	"github.com/perigee-hdl/perigee/internal/app/verify/usercore"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

func init() { commands = append(commands, newMapCommand) }

// mapFlags is what the flags of map ask for.
type mapFlags struct {
	core    usercore.Options
	wrapper bool
}

func newMapCommand() *cobra.Command {
	var m mapFlags
	c := &cobra.Command{
		Use:   "map BLOCK --rtl FILE... --top NAME",
		Short: "Print a first map of your own core, guessed from its ports",
		Long: `Map prints a commented map of a core, for 'perigee verify --map'. It guesses from
the names, directions and widths of the ports, and ties every other input. What
names cannot settle, such as a latency or the order of octets, has a comment or
is a line to uncomment.

For what no map can say, --wrapper prints a SystemVerilog module to start from.
It has the block's ports and holds the core, and what is left to do is marked.

It needs Verilator, and GHDL for VHDL.`,
		Example: `  perigee map checksum --rtl core.v --top core > core.yaml
  perigee map ip-checksum --rtl *.sv --top udp_tx -G s_axis.DATA_W=64 > udp_tx.yaml
  perigee map checksum --rtl core.vhd --top core --wrapper > core_wrapper.sv`,
		RunE: func(c *cobra.Command, args []string) error {
			b, err := m.settle(c, args)
			if err != nil {
				return err
			}
			return m.run(c, b)
		},
	}
	declareSources(c, &m.core)
	c.Flags().StringVar(&m.core.Map, "map", "", "set up the interfaces on the core's ports as the map in `FILE` does")
	c.Flags().BoolVar(&m.wrapper, "wrapper", false, "print a wrapper to start from, and not a map")
	return c
}

func (m *mapFlags) settle(c *cobra.Command, args []string) (*block.Block, error) {
	if len(args) == 0 || !c.Flags().Changed("rtl") {
		return nil, errors.New("map needs a block and a core, as in 'perigee map checksum --rtl core.sv --top core'")
	}
	if err := refuseEmpty(c, "top", "std", "map"); err != nil {
		return nil, err
	}
	b, err := block.Find(args[0])
	if err != nil {
		return nil, err
	}
	return b, takeSources(&m.core, args)
}

func (m *mapFlags) run(c *cobra.Command, b *block.Block) error {
	given, err := coremap.Read(m.core.Map, b)
	if err != nil {
		return err
	}
	tools, err := verilate.FindTools(c.Context())
	if err != nil {
		return err
	}
	top, err := usercore.Open(m.core).Elaborate(c.Context(), tools, given)
	if err != nil {
		return err
	}
	g := guess.New(top, b)
	if m.wrapper {
		_, err = io.WriteString(c.OutOrStdout(), g.Wrapper())
		return err
	}
	if lack := g.Lack(); lack != "" {
		fmt.Fprintf(c.ErrOrStderr(), "perigee: %s; finish the map, or start from the wrapper at its end\n", lack)
	}
	interfaces := guess.Interfaces{Types: given.InterfaceTypes, Params: slices.Concat(given.InterfaceParams, m.core.Params)}
	_, err = io.WriteString(c.OutOrStdout(), g.Map(interfaces))
	return err
}
