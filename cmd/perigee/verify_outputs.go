package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/report"
)

// verifyOutputs says where the report of verify goes.
type verifyOutputs struct {
	asJSON      bool
	junit, html string
}

func (o *verifyOutputs) declare(c *cobra.Command) {
	f := c.Flags()
	f.BoolVar(&o.asJSON, "json", false, "print the report as one JSON object, which 'perigee report' merges")
	f.StringVar(&o.junit, "junit", "", "write the report to `FILE` for a CI server, as JUnit XML")
	f.StringVar(&o.html, "html", "", "write the report to `FILE` as a self-contained page")
}

func (o *verifyOutputs) write(c *cobra.Command, r *report.Report) error {
	show := r.WriteText
	if o.asJSON {
		show = r.WriteJSON
	}
	return errors.Join(show(c.OutOrStdout()), o.save(r))
}

func (o *verifyOutputs) save(r *report.Report) error {
	return errors.Join(saveReport(o.junit, r.WriteJUnit), saveReport(o.html, r.WriteHTML))
}

// saveProblem replaces the files of an earlier run, which might say that this one passed.
func (o *verifyOutputs) saveProblem(problem string) error {
	return o.save(&report.Report{Problems: []string{problem}})
}
