package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/export"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/vectors"
)

// exportOptions is what the flags of vectors export ask for.
type exportOptions struct {
	format, output string
	width          int
}

func newExportCommand() *cobra.Command {
	o := exportOptions{width: 64}
	c := &cobra.Command{
		Use:   "export FILE --format memh|pcap -o PATH",
		Short: "Write a suite for a SystemVerilog bench, or for Wireshark",
		Long: `Write a suite in another tool's format.

memh: 32-bit words in hex. A bench that runs them, and needs neither Go nor
Python, is written beside them: NAME_bench.sv for NAME.memh.

pcap: each request and its expected response. Wireshark dissects the packets of
ip-checksum, compress and decompress, and shows all else as plain data.

PATH is a file, a folder, or - for standard output. A file appears whole or not
at all.`,
		Example: `  perigee vectors export checksum.jsonl --format memh -o checksum.memh
  iverilog -g2012 -DPG_CORE=my_core checksum_bench.sv my_core.sv && vvp -N a.out
  perigee vectors export compress.jsonl --format pcap -o compress.pcap`,
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) != 1 || o.output == "" || o.format == "" {
				return fmt.Errorf("export needs one suite, --format and -o PATH; see '%s --help'", c.CommandPath())
			}
			err := o.run(c, args[0])
			if errors.Is(err, export.ErrEmpty) {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return err
		},
	}
	c.Flags().StringVar(&o.format, "format", "", "the `FORMAT`: memh or pcap")
	c.Flags().StringVarP(&o.output, "output", "o", "", "the `PATH` to write")
	c.Flags().Var(whole[int]{&o.width, 31}, "width", "the bench's default DATA_W")
	return c
}

func (o *exportOptions) run(c *cobra.Command, input string) error {
	if o.format != "memh" && o.format != "pcap" {
		return fmt.Errorf("no format is named %q; use memh or pcap", o.format)
	}
	suite, err := vectors.Open(input)
	if err != nil {
		return err
	}
	b, all, notes := suite.Block, suite.Vectors, c.ErrOrStderr()
	suite.Vectors = func(yield func(vectors.Vector, error) bool) {
		for v, err := range all {
			if !yield(v, cmp.Or(err, c.Context().Err())) {
				return
			}
		}
	}
	if !slices.Contains(b.Widths, o.width) {
		return fmt.Errorf("--width is %d, and %s has the widths %v", o.width, b.Name, b.Widths)
	}
	if o.format == "pcap" && !export.TakesPackets(b) {
		fmt.Fprintf(notes, "perigee: warning: the requests of %s are not packets, so Wireshark shows them as plain data\n", b.Name)
	}
	path, bench := o.paths(b.Name)
	outputs := []outfile.File{outputFile(c, "-o", path), outfile.Named("the bench", bench)}
	if err := outfile.Check([]outfile.File{outfile.Named("the suite", input)}, outputs); err != nil {
		return err
	}
	write := export.Memh
	if o.format == "pcap" {
		write, err = export.PcapNamed(path)
	} else if capture.NamesPacking(path) {
		err = fmt.Errorf("%s: a memh file is plain text, and is never packed; use .memh", path)
	}
	if err != nil {
		return err
	}
	if path == "-" {
		_, err := write(c.OutOrStdout(), suite)
		return err
	}
	n := 0
	// The bench goes inside, so that a fault in the suite leaves neither file.
	err = outfile.Write(path, func(w io.Writer) (err error) {
		n, err = write(w, suite)
		if err != nil || bench == "" {
			return err
		}
		return outfile.Write(bench, func(w io.Writer) error { return export.Bench(w, suite.Header, o.width, path) })
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(notes, "%s: %d vectors for %s\n", path, n, b.Name)
	if bench != "" {
		fmt.Fprintf(notes, "%s: the bench that runs them\n", bench)
	}
	return nil
}

// paths returns where the export goes, and its bench if it gets one. A stream has
// nothing beside it.
func (o *exportOptions) paths(block string) (path, bench string) {
	path = o.output
	info, err := os.Stat(path)
	switch {
	case path == "-":
		return path, ""
	case err == nil && info.IsDir():
		path = filepath.Join(path, block+"."+o.format)
	case err == nil && !info.Mode().IsRegular(), strings.HasPrefix(path, "/dev/fd/"), path == "/dev/stdout":
		return path, ""
	}
	if o.format == "memh" {
		bench = strings.TrimSuffix(path, filepath.Ext(path)) + "_bench.sv"
	}
	return path, bench
}
