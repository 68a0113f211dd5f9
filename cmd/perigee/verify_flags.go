package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/app/verify/usercore"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/block"
)

// verifyFlags is what the flags of verify ask for.
type verifyFlags struct {
	verify.Options
	core     usercore.Options
	outputs  reportOutputs
	shard    string
	noShrink bool
}

func (v *verifyFlags) declare(c *cobra.Command) {
	f := c.Flags()
	f.Var(whole[uint64]{&v.Seed, 64}, "seed", "the seed `N` of the generated vectors and of the stalls")
	f.Var(whole[int]{&v.Count, 31}, "count", "generate `N` vectors for each block")
	f.IntVar(&v.Width, "width", verify.DefaultWidth, "the bus width in `BITS`; with --rtl, the default is the core's own")
	f.StringArrayVar(&v.Vectors, "vectors", nil, "run the suite in `FILE`, YAML or JSON Lines (repeatable)")
	f.StringArrayVar(&v.Captures, "capture", nil, "run the traffic in `FILE`, pcap or pcapng (repeatable)")
	declareLTPPorts(c, &v.LTPPorts)
	f.StringVar(&v.Device, "device", "", "check the card at `URI`, at its own limits")
	f.StringVar(&v.shard, "shard", "", "run part `I/N` of the vectors, from 1/N; merge with 'perigee report'")
	f.BoolVar(&v.NoStalls, "no-stalls", false, "send no idle beats, back-pressure or junk")
	f.StringVar(&v.Failures, "failures", "perigee-failures", "save shrunk suites and waveforms in `FOLDER`")
	f.BoolVar(&v.noShrink, "no-shrink", false, "only report failures, and save nothing")

	f.StringArrayVar(&v.core.Files, "rtl", nil, "check your own core, in source or .f `FILE`s (repeatable)")
	f.StringVar(&v.core.Top, "top", "", "the `NAME` of the core's module")
	f.StringArrayVarP(&v.core.Includes, "include", "I", nil, "search `FOLDER` for includes and modules (repeatable)")
	f.StringArrayVarP(&v.core.Defines, "define", "D", nil, "define the macro `NAME[=VALUE]` (repeatable)")
	f.StringArrayVarP(&v.core.Params, "param", "G", nil, "set the top's parameter `NAME=VALUE` (repeatable)")
	f.StringVar(&v.core.Map, "map", "", "read the core's port names and limits from the YAML `FILE`")
	v.outputs.declare(c)
}

// settle takes the arguments, and refuses flags that do not go together. An empty
// value is most often a variable that was not set, and must not pass for the default.
func (v *verifyFlags) settle(c *cobra.Command, args []string) (err error) {
	given := c.Flags().Changed
	if given("device") && v.Device == "" {
		return errors.New("--device is empty; leave it out to check the blocks under Verilator")
	}
	for _, name := range []string{"top", "map", "failures", "junit", "html"} {
		if given(name) && c.Flags().Lookup(name).Value.String() == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	if given("ltp-port") && !given("capture") {
		return errPortsNeedCapture
	}
	if given("shard") {
		if v.Shard, err = parseShard(v.shard); err != nil {
			return err
		}
	}
	if len(v.Vectors)+len(v.Captures) > 0 && !given("count") {
		v.Count = 0
	}
	if v.noShrink {
		v.Failures = ""
	}
	for _, name := range []string{"rtl", "no-stalls"} {
		if given(name) && given("device") {
			return fmt.Errorf("--%s is for simulation, and cannot go with --device", name)
		}
	}
	if given("rtl") {
		return v.settleCore(args, given("width"))
	}
	for _, name := range []string{"top", "include", "define", "param", "map"} {
		if given(name) {
			return fmt.Errorf("--%s needs --rtl", name)
		}
	}
	v.Blocks = args
	return nil
}

// settleCore takes the arguments after the block as more files, so that --rtl *.sv works.
func (v *verifyFlags) settleCore(args []string, widthGiven bool) error {
	if len(args) == 0 {
		return errors.New("--rtl needs the block that the core implements, as in 'perigee verify checksum --rtl core.sv --top core'")
	}
	for _, arg := range args[1:] {
		if _, err := block.Find(arg); err == nil {
			return fmt.Errorf("--rtl checks a core as one block, but %s and %s are both named", args[0], arg)
		}
	}
	v.Blocks = args[:1]
	v.core.Files = append(v.core.Files, args[1:]...)
	if widthGiven {
		v.core.Width = v.Width
		if v.Width == 0 {
			return errors.New("--width is 0; leave it out for the core's own width")
		}
	}
	return nil
}

func parseShard(s string) (report.Shard, error) {
	const bits = 20
	i, n, _ := strings.Cut(s, "/")
	index, indexErr := text.Uint(i, bits)
	count, countErr := text.Uint(n, bits)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return report.Shard{}, fmt.Errorf("--shard is %s; it must be I/N, with I from 1 to N and N below %d", text.Quote(s), 1<<bits)
	}
	return report.Shard{Index: int(index), Count: int(count)}, nil
}
