package main

import (
	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/requirement"
	"github.com/perigee-hdl/perigee/model/block"
)

func init() { commands = append(commands, newRequirementsCommand) }

func newRequirementsCommand() *cobra.Command {
	var asJSON bool
	c := &cobra.Command{
		Use:   "requirements [BLOCK...]",
		Short: "List what the blocks must do, and whose rule each is",
		Long: `List the requirements of the named blocks, or of all. Each has an ID that never
changes, a clause, and a kind: standard, or choice where the rule is Perigee's.
The clause of a choice is the one that leaves room for it, or that it departs from.

'perigee verify' gives each requirement's vectors and result in its reports:
--json, --junit and --html.`,
		Example: `  perigee requirements snack
  perigee requirements --json | jq -r '.[] | select(.kind == "choice") | .id'`,
		ValidArgs: blockNames(),
		RunE: func(c *cobra.Command, args []string) error {
			blocks, err := findBlocks(args)
			if err != nil {
				return err
			}
			if asJSON {
				return requirement.WriteJSON(c.OutOrStdout(), requirement.Of(blocks...))
			}
			return requirement.WriteText(c.OutOrStdout(), requirement.Of(blocks...))
		},
	}
	c.Flags().BoolVar(&asJSON, "json", false, "print a JSON list")
	return c
}

// findBlocks returns the blocks that are named, or all if none is.
func findBlocks(names []string) (blocks []*block.Block, err error) {
	if len(names) == 0 {
		return block.All(), nil
	}
	for _, name := range names {
		b, err := block.Find(name)
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, b)
	}
	return blocks, nil
}

func blockNames() (names []string) {
	for _, b := range block.All() {
		names = append(names, b.Name)
	}
	return names
}
