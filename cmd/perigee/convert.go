package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/convert"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/internal/base/progress"
	"github.com/perigee-hdl/perigee/model/compress"
)

const conversionHelp = `

IN is pcap or pcapng, plain or packed with gzip, zstd or LZ4. Every frame is
written, in order, with its time stamp and link header. One that cannot be
converted is written unchanged, and the summary counts it under its reason. A
file name of - is standard input or output.

--contexts describes connections whose handshake is not in the capture:

  version: 1
  connections:
    - client: {address: 10.0.0.1, port: 40000, id: 1}
      server: {address: 10.0.0.2, port: 5001, id: 255}

id is what that end's SYN announced. seq, ack and window may follow it.`

// conversion holds the flags that compress and decompress share.
type conversion struct {
	convert.Options
	output, dialect, contexts, device string
	name                              capture.Output // what output asks for
}

func (v *conversion) addFlags(c *cobra.Command, dialect string) {
	c.Args = func(c *cobra.Command, args []string) error {
		if len(args) != 1 || v.output == "" {
			return fmt.Errorf("%s needs one capture and -o OUT; see '%s --help'", c.Name(), c.CommandPath())
		}
		return nil
	}
	c.Flags().StringVarP(&v.output, "output", "o", "", "write `OUT`: .pcap or .pcapng, and then .gz, .zst or .lz4 if wanted")
	c.Flags().StringVar(&v.dialect, "dialect", dialect, "the `NAME` of the dialect: "+v.dialects())
	c.Flags().StringVar(&v.contexts, "contexts", "", "a YAML `FILE` of connections whose handshake is absent")
	c.Flags().StringVar(&v.device, "device", "model", "the `URI` of what converts the packets: model, sim, serial:PATH or pci:ADDRESS")
}

func (v *conversion) dialects() string {
	if v.Decompress {
		return "auto, ccsds, ipep or mitre"
	}
	return "ccsds, ipep or mitre"
}

func (v *conversion) parseFlags() (err error) {
	if v.name, err = capture.ParseOutput(v.output); err != nil {
		return err
	}
	v.Auto = v.Decompress && strings.EqualFold(v.dialect, "auto")
	known := v.Auto
	for _, d := range []compress.Dialect{compress.CCSDS, compress.IPEP, compress.MITRE} {
		if strings.EqualFold(v.dialect, d.String()) {
			v.Dialect, known = d, true
		}
	}
	switch {
	case !known:
		return fmt.Errorf("--dialect is %q; it must be %s", v.dialect, v.dialects())
	case v.contexts != "":
		v.Contexts, err = convert.ReadContexts(v.contexts)
	}
	return err
}

// checkFiles lets -o name the capture itself, which is replaced only once all of
// it is converted. Standard output is written while the capture is read.
func (v *conversion) checkFiles(c *cobra.Command, input string, toStdout bool) error {
	inputs := []outfile.File{outfile.Named("--contexts", v.contexts)}
	if toStdout {
		inputs = append(inputs, inputFile(c, "the capture", input))
	}
	return outfile.Check(inputs, []outfile.File{outputFile(c, "-o", v.output)})
}

func (v *conversion) run(c *cobra.Command, input string) error {
	toStdout := v.output == "-" || namesStream(v.output, c.OutOrStdout())
	if err := v.checkFiles(c, input, toStdout); err != nil {
		return err
	}
	if err := v.parseFlags(); err != nil {
		return err
	}
	d, err := driver.Open(c.Context(), v.device)
	if err != nil {
		return err
	}
	defer d.Close()
	if err := v.Use(d); err != nil {
		return err
	}
	var summary *convert.Summary
	results := c.OutOrStdout()
	err = streamCapture(c, input, true, func(in *capture.Reader) error {
		fill := func(w io.Writer) (err error) {
			summary, err = convert.Copy(c.Context(), v.name, w, in, v.Options)
			return err
		}
		if toStdout {
			results = c.ErrOrStderr()
			return fill(c.OutOrStdout())
		}
		return outfile.Write(v.output, fill)
	})
	if errors.Is(err, convert.ErrMismatch) {
		return failure{err}
	}
	if err != nil {
		return blameCard(err)
	}
	_, err = fmt.Fprint(results, summary)
	for _, hint := range summary.Hints() {
		fmt.Fprintln(c.ErrOrStderr(), "perigee:", hint)
	}
	return err
}

// namesStream reports whether path is the file behind w, as /dev/stdout may be.
func namesStream(path string, w io.Writer) bool {
	f, ok := w.(*os.File)
	if !ok {
		return false
	}
	open, _ := f.Stat()
	named, _ := os.Stat(path)
	return os.SameFile(open, named) && open.Mode()&os.ModeDevice == 0
}

// streamCapture opens a capture for use, and prints its warnings afterwards.
func streamCapture(c *cobra.Command, path string, showProgress bool, use func(*capture.Reader) error) error {
	in, err := openInput(c, path)
	if err != nil {
		return err
	}
	defer in.close()
	var warnings []string
	defer func() { printWarnings(c, warnings) }()
	if showProgress {
		bar := progress.Start(c.ErrOrStderr(), c.Name(), in.size, true)
		defer bar.Stop()
		in.Reader = io.TeeReader(in.Reader, octetMeter{bar})
	}
	r, err := capture.NewReader(in.name, in, func(s string) { warnings = append(warnings, s) })
	if err != nil {
		return err
	}
	return use(r)
}

type octetMeter struct{ bar *progress.Bar }

func (m octetMeter) Write(b []byte) (int, error) {
	m.bar.Add(len(b))
	return len(b), nil
}
