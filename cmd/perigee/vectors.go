package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/capture/datagram"
	"github.com/perigee-hdl/perigee/internal/app/capture/stimulus"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/internal/base/progress"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

func init() { commands = append(commands, newVectorsCommand) }

func newVectorsCommand() *cobra.Command {
	return group("vectors", "Make and export test vectors",
		newGenCommand(), newAnswerCommand(), newExportCommand(), newCatCommand(), newResolveCommand())
}

// yamlCount is the default for YAML, where some blocks' full suites would pass
// the size limit.
const yamlCount = 1000

// genOptions is what the flags of vectors gen ask for.
type genOptions struct {
	params   block.Params
	seed     uint64
	count    int
	capture  string
	output   suiteOutput
	ltpPorts datagram.LTPPorts
	core     limitFlags
	limits   *coreLimits // of core, once the block is known
}

func newGenCommand() *cobra.Command {
	var o genOptions
	names := blockNames()
	c := &cobra.Command{
		Use:   "gen BLOCK -o FILE",
		Short: "Write a suite of vectors for a block",
		Long: `Write a suite of requests for a block, each with the model's answer. The vectors
come from a seeded generator that aims at corners, or from a capture. The same
seed gives the same file on every machine.

FILE's extension chooses the encoding: .jsonl for any length, or .yaml, up to
16 MiB, to read and edit. The file appears whole or not at all. -o - streams
JSON Lines to standard output. Requests and responses are in hex, or with --fields
are named fields.

With --map, the generator works inside that core's limits, and still makes the
full count. A capture's requests outside them are left out.

Blocks: ` + strings.Join(names, ", "),
		Example: `  perigee vectors gen checksum --count 20 -o checksum.yaml
  perigee vectors gen snack --count 20 --fields -o snack.yaml
  perigee vectors gen compress --seed 7 --count 100000 -o compress.jsonl
  perigee vectors gen checksum --map core.yaml -o core.jsonl
  perigee vectors gen decompress --capture link.pcap -o link.jsonl`,
		ValidArgs: names,
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) != 1 || o.output.path == "" {
				return fmt.Errorf("gen needs one block and -o FILE; see '%s --help'", c.CommandPath())
			}
			b, err := block.Find(args[0])
			if err != nil {
				return err
			}
			return o.run(c, b)
		},
	}
	o.params, o.seed, o.count = block.DefaultParams(), 1, vectors.DefaultCount
	flags := c.Flags()
	flags.Var(whole[uint64]{&o.seed, 64}, "seed", "the generator's seed")
	flags.Var(whole[int]{&o.count, 31}, "count", fmt.Sprintf("how many vectors; if not given, all of a capture, or %d in YAML", yamlCount))
	flags.Var(whole[int]{&o.params.Contexts, 31}, "contexts", "the context slots that the RTL is built with")
	flags.Var(whole[int]{&o.params.Ranges, 31}, "ranges", "the received ranges in a context that the RTL is built with")
	flags.StringVar(&o.capture, "capture", "", "take the requests from a pcap or pcapng `FILE`, or - for standard input")
	declareLTPPorts(c, &o.ltpPorts)
	o.core.declare(c)
	o.output.declare(c)
	return c
}

func (o *genOptions) run(c *cobra.Command, b *block.Block) (err error) {
	if err := o.params.Check(); err != nil {
		return fmt.Errorf("--%w", err) // the error starts with the flag's name
	}
	if o.count == 0 {
		return errors.New("--count must be at least 1")
	}
	if c.Flags().Changed("ltp-port") && !c.Flags().Changed("capture") {
		return errPortsNeedCapture
	}
	if err := o.core.check(c); err != nil {
		return err
	}
	inputs := []outfile.File{inputFile(c, "--capture", o.capture), o.core.file()}
	if err := outfile.Check(inputs, []outfile.File{o.output.file(c)}); err != nil {
		return err
	}
	if o.limits, err = o.core.read(c, b); err != nil {
		return err
	}
	if err := o.limits.checkFlags(c, o.params); err != nil {
		return err
	}
	o.params = o.limits.params(o.params)
	if err := o.output.chooseEncoding(); err != nil {
		return err
	}
	if o.output.encoding == vectors.YAML && !c.Flags().Changed("count") {
		o.count = yamlCount
	}
	write := o.generated
	if c.Flags().Changed("capture") {
		write = o.captured
	}
	written, warnings, err := write(c, b)
	printWarnings(c, warnings)
	if err == nil && o.output.path != "-" {
		o.output.summarize(c, written, b)
	}
	return err
}

func (o *genOptions) generated(c *cobra.Command, b *block.Block) (written int, warnings []string, err error) {
	bar := progress.Start(c.ErrOrStderr(), b.Name, int64(o.count), false)
	defer bar.Stop()
	err = o.output.write(c, vectors.GenerateWithin(b, o.params, o.limits.requests, o.seed, o.count), func() bool {
		written++
		bar.Add(1)
		return true
	})
	return written, nil, err
}

func (o *genOptions) captured(c *cobra.Command, b *block.Block) (written int, warnings []string, err error) {
	in, err := openInput(c, o.capture)
	if err != nil {
		return 0, nil, err
	}
	defer in.close()
	warn := func(s string) { warnings = append(warnings, s) }
	if c.Flags().Changed("seed") {
		warn("--seed has no effect on vectors from a capture")
	}
	bar := progress.Start(c.ErrOrStderr(), b.Name, in.size, true)
	defer bar.Stop()
	open := func() (io.ReadCloser, error) {
		return io.NopCloser(io.TeeReader(in, io.MultiWriter(octetMeter{bar}, untilDone{c.Context()}))), nil
	}
	limited := c.Flags().Changed("count")
	from := stimulus.Capture{Name: in.name, Open: open, LTPPorts: o.ltpPorts, Warn: warn}
	err = o.output.write(c, o.limits.filter(stimulus.FromCapture(b, o.params, from)), func() bool {
		written++
		return !limited || written < o.count
	})
	warnings = append(warnings, o.limits.warnings()...)
	if err == nil && written == 0 && o.limits.leftOut == 0 {
		warn(fmt.Sprintf("%s holds no traffic for %s, so the suite is empty", in.name, b.Name))
	}
	return written, warnings, err
}

// untilDone fails once its context has ended. It stops a read through a long
// stretch of a capture that gives no vectors.
type untilDone struct{ context.Context }

func (u untilDone) Write(b []byte) (int, error) { return len(b), u.Err() }
