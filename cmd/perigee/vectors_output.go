package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// suiteOutput is where a command writes a suite, and how.
type suiteOutput struct {
	path     string // - for standard output
	fields   bool
	encoding vectors.Encoding
}

func (o *suiteOutput) declare(c *cobra.Command) {
	c.Flags().StringVarP(&o.path, "output", "o", "", "the `FILE` to write: .jsonl or .yaml, or - for standard output")
	declareFields(c, &o.fields)
}

func declareFields(c *cobra.Command, fields *bool) {
	c.Flags().BoolVar(fields, "fields", false, "show requests and responses as named fields, in the place of hex")
}

// suiteWriter returns the function that --fields chooses.
func suiteWriter(fields bool) func(io.Writer, vectors.Suite, vectors.Encoding) error {
	if fields {
		return vectors.WriteFields
	}
	return vectors.Write
}

func (o *suiteOutput) file(c *cobra.Command) outfile.File { return outputFile(c, "-o", o.path) }

func (o *suiteOutput) chooseEncoding() (err error) {
	if o.path != "-" {
		o.encoding, err = vectors.EncodingOf(o.path)
	}
	return err
}

// write writes a suite to the output. It calls more after each vector, and ends
// the suite there if that returns false.
func (o *suiteOutput) write(c *cobra.Command, suite vectors.Suite, more func() bool) error {
	all := untilInterrupted(c.Context(), suite).Vectors
	suite.Vectors = func(yield func(vectors.Vector, error) bool) {
		for v, err := range all {
			if !yield(v, err) || err != nil || !more() {
				return
			}
		}
	}
	write := suiteWriter(o.fields)
	if o.path == "-" {
		return write(c.OutOrStdout(), suite, vectors.JSONLines)
	}
	return outfile.Write(o.path, func(w io.Writer) error { return write(w, suite, o.encoding) })
}

// untilInterrupted returns a suite that ends in an error once ctx has ended.
func untilInterrupted(ctx context.Context, s vectors.Suite) vectors.Suite {
	return vectors.Suite{Header: s.Header, Vectors: func(yield func(vectors.Vector, error) bool) {
		for v, err := range s.Vectors {
			err = cmp.Or(err, ctx.Err())
			if !yield(v, err) || err != nil {
				return
			}
		}
		// An interrupt also ends whatever feeds a pipe, and the suite then only seems whole.
		if err := ctx.Err(); err != nil {
			yield(vectors.Vector{}, err)
		}
	}}
}

func (o *suiteOutput) summarize(c *cobra.Command, written int, b *block.Block) {
	name := o.path
	if name == "-" {
		name = "standard output"
	}
	fmt.Fprintf(c.ErrOrStderr(), "%s: %d vectors for %s\n", name, written, b.Name)
}
