// Command gen writes the numbers that Go shares with other languages into their
// source files. Run it with "go generate ./...".
package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/perigee-hdl/perigee/internal/outfile"
)

//go:generate go run .

// root is the repository as seen from here, where go generate and go test run.
const root = "../.."

// outputs holds the renderer of each generated file.
var outputs = map[string]func([]group) string{
	"hdl/rtl/pg_pkg.sv":                       systemVerilog,
	"hdl/rtl/card/pg_card_blocks.sv":          cardBlocks,
	"cocotb/src/perigee_cocotb/_constants.py": pythonConstants,
	"cocotb/tests/catalogue.py":               pythonCatalogue,
}

func main() {
	for path, render := range outputs {
		err := outfile.Write(filepath.Join(root, path), func(w io.Writer) error {
			_, err := io.WriteString(w, render(groups()))
			return err
		})
		if err != nil {
			fmt.Fprintln(os.Stderr, "gen:", err)
			os.Exit(1)
		}
	}
}
