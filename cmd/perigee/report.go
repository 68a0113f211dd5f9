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
	var junit, html string
	var asJSON bool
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
			if err := refuseOverwrite(args, junit, html); err != nil {
				return err
			}
			r, err := mergeReports(c, args)
			if err != nil {
				// Files from an earlier run must not stay behind and say that this one passed.
				r = &report.Report{Problems: []string{err.Error()}}
				return errors.Join(err, saveReport(junit, r.WriteJUnit), saveReport(html, r.WriteHTML))
			}
			show := r.WriteText
			if asJSON {
				show = r.WriteJSON
			}
			err = errors.Join(show(c.OutOrStdout()), saveReport(junit, r.WriteJUnit), saveReport(html, r.WriteHTML), r.Err())
			if found := r.Failed(); found != nil {
				return errors.Join(failure{found}, err)
			}
			return err
		},
	}
	c.Flags().StringVar(&junit, "junit", "", "write JUnit XML to `FILE`")
	c.Flags().StringVar(&html, "html", "", "write a self-contained page to `FILE`")
	c.Flags().BoolVar(&asJSON, "json", false, "print the merged report as JSON")
	return c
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
