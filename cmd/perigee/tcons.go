package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/internal/app/offload"
	"github.com/perigee-hdl/perigee/internal/app/tconssim"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

func init() { commands = append(commands, newTCONSCommand) }

func newTCONSCommand() *cobra.Command {
	o := tconsOptions{seed: 1}
	c := &cobra.Command{
		Use:   "run NETWORK.yaml",
		Short: "Simulate a TCONS network and its traffic",
		Long: `Simulate the sub-networks, nodes and flows that a file describes, in virtual time,
and print each flow's delivery, latency and drops. docs/tcons.md has the format.

The exit status is 1 if a guaranteed message failed, a scheduled one was refused or
late, damaged data was delivered, or the file's duration ran out.`,
		Example: "  perigee tcons run examples/tcons/router.yaml --seed 7 --save-vectors traffic",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("tcons run needs one file, which describes the network")
			}
			return nil
		},
		RunE: func(c *cobra.Command, args []string) error { return o.run(c, args[0]) },
	}
	f := c.Flags()
	f.Var(whole[uint64]{&o.seed, 64}, "seed", "the seed of the loss, corruption and reordering")
	f.StringVar(&o.device, "device", "model", "the card's `URI`: model, sim, serial:PATH or pci:ADDRESS")
	f.BoolVar(&o.json, "json", false, "print the report as JSON")
	f.StringVar(&o.folder, "save-vectors", "", "write tcons-frame.jsonl and tcons-check.jsonl in this `FOLDER`")
	return group("tcons", "Simulate a time-critical onboard network", c)
}

type tconsOptions struct {
	seed           uint64
	device, folder string
	json           bool
}

var tconsBlocks = []*block.Block{block.TCONSFrame, block.TCONSCheck}

func (o *tconsOptions) run(c *cobra.Command, path string) error {
	outputs := []outfile.File{standardOutput(c)}
	if o.folder != "" {
		for _, b := range tconsBlocks {
			outputs = append(outputs, outfile.Named("the recording", o.recording(b)))
		}
	}
	if err := outfile.Check([]outfile.File{outfile.Named("the network", path)}, outputs); err != nil {
		return err
	}
	network, err := tconssim.Read(path)
	if err != nil {
		return err
	}
	if o.folder == "" && c.Flags().Changed("save-vectors") {
		return errors.New("--save-vectors needs a folder's name")
	}
	d, err := offload.Open(c.Context(), o.device, tconsBlocks...)
	if err != nil {
		return err
	}
	defer d.Close()
	var report *tconssim.Report
	if o.folder == "" {
		report, err = network.Run(c.Context(), o.seed, d)
	} else {
		report, err = o.record(c, network, d)
	}
	if err != nil {
		return blameCard(err)
	}
	if o.json {
		e := json.NewEncoder(c.OutOrStdout())
		e.SetEscapeHTML(false)
		err = e.Encode(report)
	} else {
		err = report.Print(c.OutOrStdout())
	}
	if faults := report.Faults(); err == nil && len(faults) > 0 {
		return failure{errors.New(strings.Join(faults, "; "))}
	}
	return err
}

// recording returns the path at which a block's vectors are saved.
func (o *tconsOptions) recording(b *block.Block) string {
	return filepath.Join(o.folder, b.Name+".jsonl")
}

func (o *tconsOptions) record(c *cobra.Command, network *tconssim.Network, d *driver.Device) (*tconssim.Report, error) {
	if err := os.MkdirAll(o.folder, 0o777); err != nil {
		return nil, fmt.Errorf("--save-vectors: %w", err)
	}
	recorder := linksim.NewRecorder(d, d.Info().Params)
	report, err := network.Run(c.Context(), o.seed, tconssim.LimitRecording(recorder))
	if err != nil {
		return nil, err
	}
	for _, b := range tconsBlocks {
		err := outfile.Write(o.recording(b), func(w io.Writer) error {
			return vectors.Write(w, untilInterrupted(c.Context(), recorder.Suite(b)), vectors.JSONLines)
		})
		if err != nil {
			return nil, err
		}
	}
	return report, nil
}
