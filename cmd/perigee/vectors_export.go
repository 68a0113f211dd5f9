package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/export"
	"github.com/perigee-hdl/perigee/internal/app/export/facts"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// exportOptions is what the flags of vectors export ask for.
type exportOptions struct {
	format, output string
	width          int
	top            string
	omit           []string
}

func newExportCommand() *cobra.Command {
	o := exportOptions{width: 64}
	c := &cobra.Command{
		Use:   "export FILE --format " + strings.Join(exportFormatNames(), "|") + " -o PATH",
		Short: "Write a suite as CSV, for a SystemVerilog or VHDL bench, or for Wireshark",
		Long: `Write a suite in another tool's format.

csv: a row for each fact that a standard defines, in the protocol's terms and with
nothing of Perigee's ports. Each row can be checked alone.

memh: 32-bit words in hex. A bench that runs them, and needs neither Go nor
Python, is written beside them: NAME_bench.sv for NAME.memh.

pcap: each request and its expected response. Wireshark dissects the packets of
ip-checksum, compress and decompress, and shows all else as plain data.

vhdl: a line of text for each vector. A VHDL-2008 bench that runs them is written
beside them: NAME_bench.vhd for NAME.txt.

PATH is a file, a folder, or - for standard output. A file appears whole or not
at all.`,
		Example: `  perigee vectors export snack.jsonl --format csv -o snack.csv
  perigee vectors export checksum.jsonl --format memh -o checksum.memh
  iverilog -g2012 -DPG_CORE=my_core checksum_bench.sv my_core.sv && vvp -N a.out
  perigee vectors export checksum.jsonl --format vhdl --top my_core -o checksum.txt
  ghdl -c --std=08 -fpsl my_core.vhd checksum_bench.vhd -r pg_bench
  perigee vectors export compress.jsonl --format pcap -o compress.pcap`,
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) != 1 || o.output == "" || o.format == "" {
				return fmt.Errorf("export needs one suite, --format and -o PATH; see '%s --help'", c.CommandPath())
			}
			err := o.run(c, args[0])
			if errors.Is(err, export.ErrEmpty) || errors.Is(err, facts.ErrNotModelled) {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return err
		},
	}
	c.Flags().StringVar(&o.format, "format", "", "the `FORMAT`: "+exportFormatChoice())
	c.Flags().StringVarP(&o.output, "output", "o", "", "the `PATH` to write")
	c.Flags().Var(whole[int]{&o.width, 31}, "width", "the bench's default DATA_W")
	c.Flags().StringVar(&o.top, "top", "", "the `NAME` of the module or entity that the bench runs (default Perigee's, such as pg_checksum)")
	c.Flags().StringSliceVar(&o.omit, "omit", nil, "the `NAMES` among DATA_W, CONTEXTS and RANGES that the core has no parameter or generic for")
	return c
}

func (o *exportOptions) run(c *cobra.Command, input string) error {
	at := slices.Index(exportFormatNames(), o.format)
	if at < 0 {
		return fmt.Errorf("no format is named %q; use %s", o.format, exportFormatChoice())
	}
	format := exportFormats[at]
	suite, err := vectors.Open(input)
	if err != nil {
		return err
	}
	suite = untilInterrupted(c.Context(), suite)
	b := suite.Block
	path, bench := o.paths(format, b.Name)
	if err := o.checkBenchFlags(c, format, b, bench); err != nil {
		return err
	}
	outputs := []outfile.File{outputFile(c, "-o", path), outfile.Named("the bench", bench)}
	if err := outfile.Check([]outfile.File{outfile.Named("the suite", input)}, outputs); err != nil {
		return err
	}
	write, err := format.writer(format, path)
	if err != nil {
		return err
	}
	var result exported
	options := export.BenchOptions{Width: o.width, Path: path, Top: o.top, Omit: o.omit}
	// The bench goes inside, so that a fault in the suite leaves neither file.
	writeBoth := func(w io.Writer) (err error) {
		result, err = write(w, suite)
		if err != nil || bench == "" {
			return err
		}
		return outfile.Write(bench, func(w io.Writer) error { return format.bench.write(w, suite.Header, options) })
	}
	if path == "-" {
		err = writeBoth(c.OutOrStdout())
	} else {
		err = outfile.Write(path, writeBoth)
	}
	if err == nil {
		result.print(c.ErrOrStderr(), b, path, bench)
	}
	return err
}

func (e exported) print(w io.Writer, b *block.Block, path, bench string) {
	if path != "-" {
		fmt.Fprintf(w, "%s: %s for %s\n", path, e.amount, b.Name)
	}
	if bench != "" {
		fmt.Fprintf(w, "%s: the bench that runs them\n", bench)
	}
	for _, note := range e.notes {
		fmt.Fprintln(w, note)
	}
}

// checkBenchFlags checks the flags that describe the core. bench is the bench's path, or "".
func (o *exportOptions) checkBenchFlags(c *cobra.Command, format exportFormat, b *block.Block, bench string) error {
	if !slices.Contains(b.Widths, o.width) {
		return fmt.Errorf("--width is %d, and %s has the widths %v", o.width, b.Name, b.Widths)
	}
	// --width is not among these, since a released script may give it to any export.
	for _, flag := range []string{"top", "omit"} {
		switch {
		case !c.Flags().Changed(flag):
		case format.bench == nil:
			return fmt.Errorf("--%s is for a bench, and the format %s has none", flag, format.name)
		case bench == "":
			return fmt.Errorf("--%s is for a bench, and an export to a stream writes none; give -o a file or a folder", flag)
		}
	}
	if c.Flags().Changed("top") {
		if err := format.bench.checkTop(o.top); err != nil {
			return fmt.Errorf("--top is %q: %w", o.top, err)
		}
	}
	parameters := export.Parameters(b)
	for _, name := range o.omit {
		if !slices.Contains(parameters, name) {
			return fmt.Errorf("--omit names %q, and %s has only %s", name, b.Name, strings.Join(parameters, ", "))
		}
	}
	return nil
}

// paths returns where the export goes, and its bench if it gets one. A stream has
// nothing beside it.
func (o *exportOptions) paths(format exportFormat, blockName string) (path, bench string) {
	path = o.output
	info, err := os.Stat(path)
	switch {
	case path == "-":
		return path, ""
	case err == nil && info.IsDir():
		path = filepath.Join(path, blockName+format.extension)
	case err == nil && !info.Mode().IsRegular(), strings.HasPrefix(path, "/dev/fd/"), path == "/dev/stdout":
		return path, ""
	}
	if format.bench != nil {
		bench = strings.TrimSuffix(path, filepath.Ext(path)) + format.bench.suffix
	}
	return path, bench
}
