package main

import "github.com/spf13/cobra"

func init() { commands = append(commands, newDeviceCommand) }

// deviceCommands holds a constructor from each subcommand's file.
var deviceCommands []func() *cobra.Command

func newDeviceCommand() *cobra.Command {
	c := group("device", "Describe, test or simulate a card")
	for _, command := range deviceCommands {
		c.AddCommand(command())
	}
	return c
}
