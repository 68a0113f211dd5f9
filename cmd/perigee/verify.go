package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/sim"
	"github.com/perigee-hdl/perigee/internal/verify"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

func init() { commands = append(commands, newVerifyCommand) }

func newVerifyCommand() *cobra.Command {
	o := verify.Options{Seed: 1, Count: vectors.DefaultCount}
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

With --device it sends the same vectors through the driver to a whole card. On
a slow line or in simulation, lower --count.

Blocks: ` + strings.Join(names, ", "),
		Example: `  perigee verify
  perigee verify compress decompress --seed 7 --count 100000
  perigee verify checksum --width 512
  perigee verify --device pci:0000:03:00.0
  perigee verify --capture link.pcapng --json`,
		ValidArgs: names,
		RunE: func(c *cobra.Command, args []string) error {
			if c.Flags().Changed("device") && o.Device == "" {
				return errors.New("--device is empty; leave it out to check the blocks under Verilator")
			}
			if len(o.Vectors)+len(o.Captures) > 0 && !c.Flags().Changed("count") {
				o.Count = 0
			}
			o.Blocks = args
			return runVerify(c, o, asJSON)
		},
	}
	f := c.Flags()
	f.Var(whole[uint64]{&o.Seed, 64}, "seed", "the seed `N` of the generated vectors and of the stalls")
	f.Var(whole[int]{&o.Count, 31}, "count", "generate `N` vectors for each block")
	f.IntVar(&o.Width, "width", verify.DefaultWidth, "the bus width in `BITS`")
	f.StringArrayVar(&o.Vectors, "vectors", nil, "run the suite in `FILE`, YAML or JSON Lines (repeatable)")
	f.StringArrayVar(&o.Captures, "capture", nil, "run the traffic in `FILE`, pcap or pcapng (repeatable)")
	f.StringVar(&o.Device, "device", "", "check the card at `URI`, at its own limits")
	f.BoolVar(&asJSON, "json", false, "print the result as one JSON object")
	return c
}

func runVerify(c *cobra.Command, o verify.Options, asJSON bool) error {
	plan, err := verify.NewPlan(o)
	if err != nil {
		return err
	}
	subject, check := "RTL", verifyRTL
	if o.Device != "" {
		subject, check = "device", verifyDevice
	}
	report, err := check(c, plan, o)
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
		return blameCard(err)
	}
	if n := report.Failures(); n > 0 {
		return failure{fmt.Errorf("the %s failed %d of the checks", subject, n)}
	}
	return nil
}

func verifyRTL(c *cobra.Command, plan *verify.Plan, o verify.Options) (*verify.Report, error) {
	tools, err := sim.FindTools(c.Context())
	if err != nil {
		return nil, err
	}
	return plan.Run(c.Context(), verify.RTL(tools, o.Width), c.ErrOrStderr())
}

func verifyDevice(c *cobra.Command, plan *verify.Plan, o verify.Options) (*verify.Report, error) {
	if o.Width != verify.DefaultWidth {
		return nil, fmt.Errorf("--width is %d, and a device's bus has %d bits", o.Width, verify.DefaultWidth)
	}
	d, err := driver.Open(c.Context(), o.Device)
	if err != nil {
		return nil, err
	}
	defer d.Close()
	warnOfSoftware(c, d)
	return plan.RunOn(c.Context(), d, c.ErrOrStderr())
}
