package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

// unknownSize is that of a pipe or a terminal.
const unknownSize = -1

// inputStream is a file, or standard input, that a command reads once.
type inputStream struct {
	io.Reader
	name  string
	size  int64
	close func()
}

// openInput opens a path, where - is standard input. A signal ends any wait for data.
func openInput(c *cobra.Command, path string) (inputStream, error) {
	if path == "-" {
		return inputStream{Reader: c.InOrStdin(), name: "standard input", size: unknownSize, close: func() {}}, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return inputStream{}, textfile.ReadError(path, err)
	}
	in := inputStream{Reader: interruptible(c.Context(), f), name: path, size: unknownSize, close: func() { f.Close() }}
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		in.size = info.Size()
	}
	return in, nil
}
