package main

import (
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/model/block"
)

// design is a top module that another flow may take.
type design struct {
	name, top string
	params    []string
	files     []string // relative to hdl, in the order of compilation
}

// designs returns the blocks, and then the cards.
func designs() ([]design, error) {
	var all []design
	for _, b := range block.All() {
		d := design{name: b.Name, top: hdl.Top(b), params: []string{"DATA_W"}}
		if b.HasContexts {
			d.params = append(d.params, "CONTEXTS")
		}
		if b.HasRanges {
			d.params = append(d.params, "RANGES")
		}
		var err error
		if d.files, err = hdl.Files(d.top); err != nil {
			return nil, err
		}
		all = append(all, d)
	}
	// The embedded pg_card_blocks.sv is from before this run, and may lack a new block.
	blocks := slices.Clone(all)
	for _, d := range []design{
		{name: "card-serial", params: []string{"BLOCKS", "CONTEXTS", "RANGES", "CLOCK_HZ", "BAUD"}},
		{name: "card-pcie", params: []string{"BLOCKS", "CONTEXTS", "RANGES"}},
	} {
		d.top = "pg_" + strings.ReplaceAll(d.name, "-", "_")
		var err error
		if d.files, err = hdl.Files(d.top); err != nil {
			return nil, err
		}
		d.files = allFiles(append(blocks, d))
		all = append(all, d)
	}
	return all, nil
}

// allFiles returns each file once, still in an order of compilation.
func allFiles(designs []design) []string {
	var files []string
	for _, d := range designs {
		for _, file := range d.files {
			if !slices.Contains(files, file) {
				files = append(files, file)
			}
		}
	}
	return files
}
