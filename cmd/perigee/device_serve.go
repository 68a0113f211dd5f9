package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/hw/serialsim"
	"github.com/perigee-hdl/perigee/model/block"
)

func init() { deviceCommands = append(deviceCommands, newServeCommand) }

func newServeCommand() *cobra.Command {
	var (
		serial bool
		blocks []string
		oneIn  uint32
		config = serialsim.Config{Params: block.DefaultParams()}
	)
	c := &cobra.Command{
		Use:   "serve --serial",
		Short: "Simulate a card on a pseudo-terminal",
		Long: `Serve runs the serial card's RTL under Verilator, and prints the path of its
pseudo-terminal. Open that as the device serial:PATH. It serves one client after
another until it is interrupted. A card with fewer blocks runs faster.`,
		Example: "  perigee device serve --serial --blocks checksum,snack --faults 20000",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if !serial {
				return errors.New("serve needs --serial, the only line that it offers")
			}
			for _, name := range blocks {
				b, err := block.Find(name)
				if err != nil {
					return err
				}
				config.Blocks = append(config.Blocks, b)
			}
			if err := config.Params.Check(); err != nil {
				return err
			}
			return serve(c, config, serialsim.EveryFault(oneIn))
		},
	}
	flags := c.Flags()
	flags.BoolVar(&serial, "serial", false, "serve the serial card")
	flags.StringSliceVar(&blocks, "blocks", nil, "build only these `names` (default all)")
	flags.IntVar(&config.Params.Contexts, "contexts", config.Params.Contexts, "contexts in a block")
	flags.IntVar(&config.Params.Ranges, "ranges", config.Params.Ranges, "received ranges in a context of snack or ltp-report")
	flags.Uint32Var(&oneIn, "faults", 0, "strike one octet in `N` with each kind of line fault, in each direction")
	flags.Uint64Var(&config.Seed, "seed", 1, "seed of the power-on state and the faults")
	return c
}

func serve(c *cobra.Command, config serialsim.Config, faults serialsim.Faults) error {
	card, err := serialsim.Start(c.Context(), config)
	if err != nil {
		return err
	}
	defer card.Close()
	if err := card.SetFaults(faults, faults); err != nil {
		return err
	}
	if _, err := fmt.Fprintln(c.OutOrStdout(), card.Path()); err != nil {
		return err
	}
	fmt.Fprintf(c.ErrOrStderr(), "serving --device serial:%s until interrupted\n", card.Path())
	select {
	case <-c.Context().Done():
	case <-card.Done():
	}
	if err := card.Close(); err != nil {
		return failure{err}
	}
	return nil
}
