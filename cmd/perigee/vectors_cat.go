package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

func newCatCommand() *cobra.Command {
	var cases string
	c := &cobra.Command{
		Use:   "cat FILE",
		Short: "Print a suite as JSON Lines, with every key",
		Long: `Check a suite in either encoding, and print it as JSON Lines with every key and
plain hex, so that a script needs no parser of its own.`,
		Example: `  perigee vectors cat mine.yaml
  perigee vectors cat --cases snack`,
		RunE: func(c *cobra.Command, args []string) (err error) {
			var suite vectors.Suite
			switch {
			case len(args) == 1 && cases == "":
				if err := checkPrinting(c, outfile.Named("the suite", args[0])); err != nil {
					return err
				}
				suite, err = vectors.Open(args[0])
			case len(args) == 0 && cases != "":
				suite, err = writtenCases(cases)
			default:
				err = fmt.Errorf("cat needs one file or --cases BLOCK; see '%s --help'", c.CommandPath())
			}
			if err != nil {
				return err
			}
			return vectors.Write(io.MultiWriter(untilDone{c.Context()}, c.OutOrStdout()), suite, vectors.JSONLines)
		},
	}
	c.Flags().StringVar(&cases, "cases", "", "print the written cases of `BLOCK`, which are built in")
	return c
}

func writtenCases(name string) (vectors.Suite, error) {
	b, err := block.Find(name)
	if err != nil {
		return vectors.Suite{}, err
	}
	return vectors.Cases(b)
}
