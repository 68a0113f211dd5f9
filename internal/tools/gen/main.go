// Command gen writes the numbers that Go shares with other languages into their
// source files, the lists of the RTL's files, and the manual's tables. Run it with
// "go generate ./...".
package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/perigee-hdl/perigee/internal/base/outfile"
)

//go:generate go run .

// root is the repository as seen from here, where go generate and go test run.
const root = "../../.."

// A stage returns the text of each of its files.
type stage func() (map[string]string, error)

// stages are written in this order, so that a new block has its constants before it has any RTL.
var stages = []stage{fromCatalogue, fromRTL}

func fromCatalogue() (map[string]string, error) {
	shared, err := groups()
	if err != nil {
		return nil, err
	}
	texts := map[string]string{
		"hdl/rtl/pg_pkg.sv":                       systemVerilog(shared),
		"cocotb/src/perigee_cocotb/_constants.py": pythonConstants(shared),
		"cocotb/tests/catalogue.py":               pythonCatalogue(),
		"cocotb/tests/card.py":                    pythonCard(cardGroups()),
	}
	synthesis, err := synthesisSections()
	if err != nil {
		return nil, err
	}
	pages := map[string][]section{
		"docs/blocks.md":       blockSections(),
		"docs/performance.md":  synthesis,
		"docs/requirements.md": {requirementSection()},
	}
	for path, sections := range pages {
		texts[path], err = refreshPage(path, sections)
		if err != nil {
			return nil, err
		}
	}
	return texts, nil
}

func fromRTL() (map[string]string, error) {
	all, err := designs()
	if err != nil {
		return nil, err
	}
	texts := map[string]string{
		"hdl/rtl/card/pg_card_blocks.sv": cardBlocks(),
		"hdl/perigee.core":               fuseSoCCore(all),
	}
	for _, d := range all {
		texts[listFolder+"/"+d.name+".f"] = fileList(d)
	}
	return texts, nil
}

func main() {
	for _, s := range stages {
		if err := s.write(); err != nil {
			fmt.Fprintln(os.Stderr, "gen:", err)
			os.Exit(1)
		}
	}
}

func (s stage) write() error {
	texts, err := s()
	if err != nil {
		return err
	}
	for path, text := range texts {
		err := outfile.Write(filepath.Join(root, path), func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
