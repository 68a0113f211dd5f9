package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/base/outfile"
)

// inputFile is outfile.Named for an argument where - is standard input.
func inputFile(c *cobra.Command, role, path string) outfile.File {
	if path == "-" {
		return outfile.Stream(role+" on standard input", c.InOrStdin())
	}
	return outfile.Named(role, path)
}

// outputFile is outfile.Named for an argument where - is standard output.
func outputFile(c *cobra.Command, role, path string) outfile.File {
	if path == "-" {
		return outfile.Stream(role+" on standard output", c.OutOrStdout())
	}
	return outfile.Named(role, path)
}

// inputFiles is inputFile for each of the paths.
func inputFiles(c *cobra.Command, role string, paths []string) []outfile.File {
	var files []outfile.File
	for _, path := range paths {
		files = append(files, inputFile(c, role, path))
	}
	return files
}

// standardOutput returns the file, if any, that the results are redirected to.
func standardOutput(c *cobra.Command) outfile.File {
	return outfile.Stream("standard output", c.OutOrStdout())
}

// checkPrinting refuses to print into an input, as ">> INPUT" asks.
func checkPrinting(c *cobra.Command, inputs ...outfile.File) error {
	return outfile.Check(inputs, []outfile.File{standardOutput(c)})
}

// isFile reports whether a stream is a regular file, and not a terminal or a pipe.
func isFile(stream any) bool {
	f, ok := stream.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode().IsRegular()
}
