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
)

// verifyFlags is what the flags of verify ask for.
type verifyFlags struct {
	verify.Options
	core     usercore.Options
	outputs  reportOutputs
	shard    string
	adapter  string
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

	declareSources(c, &v.core)
	f.StringVar(&v.core.Map, "map", "", "read the core's ports and limits from the YAML `FILE`; 'perigee map' prints a first one")
	f.StringVar(&v.adapter, "save-adapter", "", "also write the SystemVerilog that the map stands for to `FILE`, for other simulators")
	v.outputs.declare(c)
}

// settle takes the arguments, and refuses flags that do not go together.
func (v *verifyFlags) settle(c *cobra.Command, args []string) (err error) {
	given := c.Flags().Changed
	if given("device") && v.Device == "" {
		return errors.New("--device is empty; leave it out to check the blocks under Verilator")
	}
	if err := refuseEmpty(c, "top", "std", "map", "save-adapter", "failures", "junit", "html"); err != nil {
		return err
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
	for _, name := range append([]string{"map", "save-adapter"}, sourceFlags...) {
		if given(name) {
			return fmt.Errorf("--%s needs --rtl", name)
		}
	}
	v.Blocks = args
	return nil
}

func (v *verifyFlags) settleCore(args []string, widthGiven bool) error {
	if len(args) == 0 {
		return errors.New("--rtl needs the block that the core implements, as in 'perigee verify checksum --rtl core.sv --top core'")
	}
	if err := takeSources(&v.core, args); err != nil {
		return err
	}
	v.Blocks = args[:1]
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
