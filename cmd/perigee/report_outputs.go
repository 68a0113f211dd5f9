package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
)

// reportOutputs says where the report of verify or of report goes.
type reportOutputs struct {
	asJSON      bool
	junit, html string
}

func (o *reportOutputs) declare(c *cobra.Command) {
	f := c.Flags()
	f.BoolVar(&o.asJSON, "json", false, "print the report as one JSON object, which 'perigee report' merges")
	f.StringVar(&o.junit, "junit", "", "write the report to `FILE` for a CI server, as JUnit XML")
	f.StringVar(&o.html, "html", "", "write the report to `FILE` as a self-contained page")
}

// files returns the outputs that must not be lost. The table is not among them,
// so that "--junit /dev/stdout > FILE" can replace it.
func (o *reportOutputs) files(c *cobra.Command) []outfile.File {
	files := []outfile.File{outfile.Named("--junit", o.junit), outfile.Named("--html", o.html)}
	if o.asJSON {
		files = append(files, outputFile(c, "--json", "-"))
	}
	return files
}

func (o *reportOutputs) check(c *cobra.Command, inputs []outfile.File, otherOutputs ...outfile.File) error {
	if err := outfile.Check(inputs, append(o.files(c), otherOutputs...)); err != nil {
		return err
	}
	return checkPrinting(c, inputs...)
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
	return errors.Join(saveIfAsked(o.junit, r.WriteJUnit), saveIfAsked(o.html, r.WriteHTML))
}

// saveProblem replaces the files of an earlier run, which might say that this one passed.
func (o *reportOutputs) saveProblem(problem string) error {
	return o.save(&report.Report{Problems: []string{problem}})
}

func saveIfAsked(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	return outfile.Write(path, write)
}
