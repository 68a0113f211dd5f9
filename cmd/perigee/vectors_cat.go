package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// catOptions is what the flags of vectors cat ask for.
type catOptions struct {
	cases  string
	fields bool
	core   limitFlags
}

func newCatCommand() *cobra.Command {
	var o catOptions
	c := &cobra.Command{
		Use:   "cat FILE",
		Short: "Print a suite as JSON Lines, with every key",
		Long: `Check a suite in either encoding, and print it as JSON Lines with every key and
plain hex, so that a script needs no parser of its own.

With --fields, requests and responses are named fields, such as
{"start":3072,"end":7168}. Octets that fields cannot show exactly stay in hex.

With --map, the vectors outside that core's limits are left out, and a warning
says how many.`,
		Example: `  perigee vectors cat mine.yaml
  perigee vectors cat --cases snack --fields
  perigee vectors cat --cases checksum --map core.yaml`,
		RunE: o.run,
	}
	c.Flags().StringVar(&o.cases, "cases", "", "print the written cases of `BLOCK`, which are built in")
	declareFields(c, &o.fields)
	o.core.declare(c)
	return c
}

func (o *catOptions) run(c *cobra.Command, args []string) (err error) {
	if err := o.core.check(c); err != nil {
		return err
	}
	var suite vectors.Suite
	var limits *coreLimits
	switch {
	case len(args) == 1 && o.cases == "":
		suite, limits, err = o.file(c, args[0])
	case len(args) == 0 && o.cases != "":
		suite, limits, err = o.writtenCases(c)
	default:
		err = fmt.Errorf("cat needs one file or --cases BLOCK; see '%s --help'", c.CommandPath())
	}
	if err != nil {
		return err
	}
	write := suiteWriter(o.fields)
	err = write(c.OutOrStdout(), untilInterrupted(c.Context(), limits.filter(suite)), vectors.JSONLines)
	printWarnings(c, limits.warnings())
	return err
}

func (o *catOptions) file(c *cobra.Command, path string) (suite vectors.Suite, limits *coreLimits, err error) {
	if err := checkPrinting(c, outfile.Named("the suite", path), o.core.file()); err != nil {
		return suite, nil, err
	}
	if suite, err = vectors.Open(path); err != nil {
		return suite, nil, err
	}
	if limits, err = o.core.read(c, suite.Block); err != nil {
		return suite, nil, err
	}
	return suite, limits, limits.checkSuite(path, suite.Params)
}

func (o *catOptions) writtenCases(c *cobra.Command) (suite vectors.Suite, limits *coreLimits, err error) {
	if err := checkPrinting(c, o.core.file()); err != nil {
		return suite, nil, err
	}
	b, err := block.Find(o.cases)
	if err != nil {
		return suite, nil, err
	}
	if limits, err = o.core.read(c, b); err != nil {
		return suite, nil, err
	}
	suite, err = verify.Cases(b, limits.params(block.DefaultParams()))
	return suite, limits, err
}
