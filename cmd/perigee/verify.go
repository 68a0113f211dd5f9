package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/app/verify/usercore"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

func init() { commands = append(commands, newVerifyCommand) }

func newVerifyCommand() *cobra.Command {
	v := verifyFlags{Options: verify.Options{Seed: 1, Count: vectors.DefaultCount, PastLimit: true}}
	names := blockNames()
	c := &cobra.Command{
		Use:   "verify [BLOCK...]",
		Short: "Check the RTL against the model under Verilator",
		Long: `Verify simulates blocks with random stalls, garbage and resets, checks the stream
rules, and compares every response with the model's, bit for bit.

It runs the written cases, generated vectors and the built-in captures. With
--vectors or --capture it runs those files, and generated vectors only if
--count is given. It needs Verilator 5.006 or later and a C++ compiler.

With --rtl it checks your own core as one block, in Verilog, SystemVerilog or,
through GHDL, VHDL. A map describes a core whose ports are not a block's, and
'perigee map' prints a first one. The first failure of each kind is shrunk to a
short suite, which is saved with its waveform.

With --device it sends the same vectors through the driver to a whole card. On
a slow line or in simulation, lower --count.

Blocks: ` + strings.Join(names, ", "),
		Example: `  perigee verify
  perigee verify compress decompress --seed 7 --count 100000
  perigee verify checksum --width 512
  perigee verify checksum --rtl core.f --top my_core --junit results.xml
  perigee verify checksum --rtl core.vhd --top core --map core.yaml -G WIDTH=32
  perigee verify --shard 2/8 --json > shard-2.json
  perigee verify --device pci:0000:03:00.0
  perigee verify --capture link.pcapng --json`,
		ValidArgs: names,
		RunE: func(c *cobra.Command, args []string) error {
			if err := v.settle(c, args); err != nil {
				return err
			}
			return v.run(c)
		},
	}
	v.declare(c)
	return c
}

func (v *verifyFlags) run(c *cobra.Command) error {
	inputs := slices.Concat(inputFiles(c, "--vectors", v.Vectors), inputFiles(c, "--capture", v.Captures))
	subject, check := "RTL", v.checkRTL
	switch {
	case v.Device != "":
		subject, check = "device", v.checkDevice
	case len(v.core.Files) > 0:
		project := usercore.Open(v.core)
		inputs = append(inputs, outfile.Named("--map", v.core.Map))
		inputs = append(inputs, inputFiles(c, "the core's", project.Files())...)
		check = func(c *cobra.Command) (*verify.Report, error) { return v.checkCore(c, project) }
	}
	adapter := outfile.Named("--save-adapter", v.adapter)
	if err := v.outputs.check(c, inputs, adapter); err != nil {
		return err
	}
	v.Spared = slices.Concat(inputs, v.outputs.files(c), []outfile.File{adapter})
	r, err := check(c)
	if err != nil {
		return errors.Join(err, v.outputs.saveProblem(err.Error()))
	}
	for _, note := range r.Notes {
		fmt.Fprintln(c.ErrOrStderr(), "perigee:", note)
	}
	if err := errors.Join(v.outputs.write(c, &r.Report), r.Err()); err != nil {
		return blameCard(err)
	}
	if n := r.Failures(); n > 0 {
		return failure{fmt.Errorf("the %s failed %d of the checks", subject, n)}
	}
	if err := r.Failed(); err != nil {
		return failure{err}
	}
	return nil
}

func (v *verifyFlags) checkRTL(c *cobra.Command) (*verify.Report, error) {
	plan, err := verify.NewPlan(v.Options)
	if err != nil {
		return nil, err
	}
	tools, err := verilate.FindTools(c.Context())
	if err != nil {
		return nil, err
	}
	return plan.Run(c.Context(), verify.RTL(tools, v.Width), c.ErrOrStderr())
}

func (v *verifyFlags) checkCore(c *cobra.Command, project *usercore.Project) (*verify.Report, error) {
	b, err := block.Find(v.Blocks[0])
	if err != nil {
		return nil, err
	}
	tools, err := verilate.FindTools(c.Context())
	if err != nil {
		return nil, err
	}
	if v.Core, err = project.Load(c.Context(), tools, b); err != nil {
		return nil, err
	}
	plan, err := verify.NewPlan(v.Options)
	if err != nil {
		return nil, err
	}
	err = saveIfAsked(v.adapter, func(w io.Writer) error {
		_, err := w.Write(v.Core.Saved())
		return err
	})
	if err != nil {
		return nil, err
	}
	return plan.Run(c.Context(), verify.Design(tools, v.Core.Design), c.ErrOrStderr())
}

func (v *verifyFlags) checkDevice(c *cobra.Command) (*verify.Report, error) {
	plan, err := verify.NewPlan(v.Options)
	if err != nil {
		return nil, err
	}
	if v.Width != verify.DefaultWidth {
		return nil, fmt.Errorf("--width is %d, and a device's bus has %d bits", v.Width, verify.DefaultWidth)
	}
	d, err := driver.Open(c.Context(), v.Device)
	if err != nil {
		return nil, err
	}
	defer d.Close()
	warnOfSoftware(c, d)
	return plan.RunOn(c.Context(), d, c.ErrOrStderr())
}
