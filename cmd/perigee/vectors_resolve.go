package main

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/model/block"
)

const (
	resolvedFormat  = "perigee-resolved-map"
	resolvedVersion = 1
)

// resolvedMap is a core map as the cocotb package reads it, with what that needs to know of the block.
type resolvedMap struct {
	Format        string       `json:"format"`
	Version       int          `json:"version"`
	Block         string       `json:"block"`
	HasContexts   bool         `json:"has_contexts"`
	GivesChecksum bool         `json:"gives_checksum"`
	Map           *coremap.Map `json:"map"`
}

func newResolveCommand() *cobra.Command {
	var path string
	c := &cobra.Command{
		Use:    "resolve BLOCK --map FILE",
		Short:  "Check a core map, and print it as JSON for the cocotb package",
		Hidden: true,
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) != 1 || path == "" {
				return fmt.Errorf("resolve needs one block and --map FILE; see '%s --help'", c.CommandPath())
			}
			b, err := block.Find(args[0])
			if err != nil {
				return err
			}
			if err := checkPrinting(c, outfile.Named("--map", path)); err != nil {
				return err
			}
			m, err := coremap.Read(path, b)
			if err != nil {
				return err
			}
			return json.NewEncoder(c.OutOrStdout()).Encode(resolvedMap{
				Format:        resolvedFormat,
				Version:       resolvedVersion,
				Block:         b.Name,
				HasContexts:   b.HasContexts,
				GivesChecksum: coremap.GivesChecksum(b),
				Map:           m,
			})
		},
	}
	c.Flags().StringVar(&path, "map", "", "the core map's `FILE`")
	return c
}
