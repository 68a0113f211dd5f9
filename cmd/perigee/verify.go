package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/sim"
	"github.com/perigee-hdl/perigee/internal/verify"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

func init() { commands = append(commands, newVerifyCommand) }

func newVerifyCommand() *cobra.Command {
	var o verify.Options
	var asJSON bool
	var names []string
	for _, b := range block.All() {
		names = append(names, b.Name)
	}
	c := &cobra.Command{
		Use:   "verify [BLOCK...]",
		Short: "Check the RTL against the model under Verilator",
		Long: `Verify simulates blocks with random stalls, garbage and resets, checks the stream
rules, and compares every response with the model's, bit for bit.

It runs the written cases, generated vectors and the built-in captures. With
--vectors or --capture it runs those files, and generated vectors only if
--count is given. It needs Verilator 5.006 or later and a C++ compiler.

Blocks: ` + strings.Join(names, ", "),
		Example: `  perigee verify
  perigee verify compress decompress --seed 7 --count 100000
  perigee verify checksum --width 512
  perigee verify --capture link.pcapng --json`,
		ValidArgs: names,
		RunE: func(c *cobra.Command, args []string) error {
			if o.Count < 0 {
				return fmt.Errorf("--count is %d; it must be 0 or more", o.Count)
			}
			if len(o.Vectors)+len(o.Captures) > 0 && !c.Flags().Changed("count") {
				o.Count = 0
			}
			o.Blocks = args
			return runVerify(c, o, asJSON)
		},
	}
	f := c.Flags()
	f.Uint64Var(&o.Seed, "seed", 1, "the seed `N` of the generated vectors and of the stalls")
	f.IntVar(&o.Count, "count", vectors.DefaultCount, "generate `N` vectors for each block")
	f.IntVar(&o.Width, "width", verify.DefaultWidth, "the bus width in `BITS`")
	f.StringArrayVar(&o.Vectors, "vectors", nil, "run the suite in `FILE`, YAML or JSON Lines (repeatable)")
	f.StringArrayVar(&o.Captures, "capture", nil, "run the traffic in `FILE`, pcap or pcapng (repeatable)")
	f.BoolVar(&asJSON, "json", false, "print the result as one JSON object")
	return c
}

func runVerify(c *cobra.Command, o verify.Options, asJSON bool) error {
	plan, err := verify.NewPlan(o)
	if err != nil {
		return err
	}
	tools, err := sim.FindTools(c.Context())
	if err != nil {
		return err
	}
	report, err := plan.Run(c.Context(), verify.RTL(tools, o.Width), c.ErrOrStderr())
	if err != nil {
		return err
	}
	for _, note := range report.Notes {
		fmt.Fprintln(c.ErrOrStderr(), "perigee:", note)
	}
	write := report.WriteText
	if asJSON {
		write = report.WriteJSON
	}
	if err := cmp.Or(write(c.OutOrStdout()), report.Err()); err != nil {
		return err
	}
	if n := report.Failures(); n > 0 {
		return failure{fmt.Errorf("the RTL failed %d of the checks", n)}
	}
	return nil
}
