package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/outfile"
	"github.com/perigee-hdl/perigee/internal/report"
)

func init() { commands = append(commands, newReportCommand) }

func newReportCommand() *cobra.Command {
	var o reportOutputs
	c := &cobra.Command{
		Use:   "report FILE...",
		Short: "Merge the reports of a run's shards, and write them as JUnit or HTML",
		Long: `Merge what 'perigee verify --json' printed for each shard of one run, in any
order, and judge the whole. FILE may be - for standard input.

Exit status: 0 if every shard is there and passed; 1 for a failure or an unhit
coverage bin; 2 for a shard that is missing, repeated, unfinished or from another
run.`,
		Example: `  parallel 'perigee verify --shard {}/4 --json > shard-{}.json' ::: 1 2 3 4
  perigee report shard-*.json --junit junit.xml --html report.html`,
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("report needs at least one file; see '%s --help'", c.CommandPath())
			}
			if err := refuseOverwrite(args, o.junit, o.html); err != nil {
				return err
			}
			r, err := mergeReports(c, args)
			if err != nil {
				// Files from an earlier run must not stay behind and say that this one passed.
				r = &report.Report{Problems: []string{err.Error()}}
				return errors.Join(err, o.save(r))
			}
			if err := errors.Join(o.write(c, r), r.Err()); err != nil {
				return err
			}
			if err := r.Failed(); err != nil {
				return failure{err}
			}
			return nil
		},
	}
	o.declare(c)
	return c
}

// reportOutputs is the flags that choose where a report goes.
type reportOutputs struct {
	junit, html string
	asJSON      bool
}

func (o *reportOutputs) declare(c *cobra.Command) {
	c.Flags().StringVar(&o.junit, "junit", "", "write JUnit XML to `FILE`")
	c.Flags().StringVar(&o.html, "html", "", "write a self-contained page to `FILE`")
	c.Flags().BoolVar(&o.asJSON, "json", false, "print the report as one JSON object")
}

// write prints the report and saves its files.
func (o *reportOutputs) write(c *cobra.Command, r *report.Report) error {
	show := r.WriteText
	if o.asJSON {
		show = r.WriteJSON
	}
	return errors.Join(show(c.OutOrStdout()), o.save(r))
}

func (o *reportOutputs) save(r *report.Report) error {
	return errors.Join(saveReport(o.junit, r.WriteJUnit), saveReport(o.html, r.WriteHTML))
}

func mergeReports(c *cobra.Command, paths []string) (*report.Report, error) {
	var m report.Merger
	for _, path := range paths {
		var r *report.Report
		err := c.Context().Err()
		switch {
		case err != nil:
		case path == "-":
			path = "standard input"
			r, err = report.Read(path, c.InOrStdin())
		default:
			r, err = report.Load(path)
		}
		if err == nil {
			err = m.Add(path, r)
		}
		if err != nil {
			return nil, err
		}
	}
	return m.Report()
}

func saveReport(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	return outfile.Write(path, write)
}

// refuseOverwrite keeps an output from replacing an input or another output.
func refuseOverwrite(inputs []string, outputs ...string) error {
	named := map[string]bool{}
	for _, output := range outputs {
		if output == "" {
			continue
		}
		if named[filepath.Clean(output)] {
			return fmt.Errorf("%s is named for two outputs", output)
		}
		named[filepath.Clean(output)] = true
		out, err := os.Stat(output)
		for _, input := range inputs {
			if in, inErr := os.Stat(input); err == nil && inErr == nil && out.Mode().IsRegular() && os.SameFile(in, out) {
				return fmt.Errorf("%s is an input, so it cannot be written", output)
			}
		}
	}
	return nil
}
