package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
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
			if err := o.check(c, inputFiles(c, "the report", args)); err != nil {
				return err
			}
			r, err := mergeReports(c, args)
			if err != nil {
				return errors.Join(err, o.saveProblem(err.Error()))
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
