package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/driver"
)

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

// onDevice gives c a --device flag, and makes it run use on that device.
func onDevice(c *cobra.Command, use func(*driver.Device) error) *cobra.Command {
	uri := c.Flags().String("device", "model", "the card's `URI`: model, sim, serial:PATH or pci:ADDRESS")
	c.Args = cobra.NoArgs
	c.RunE = func(c *cobra.Command, _ []string) error {
		d, err := driver.Open(c.Context(), *uri)
		if err != nil {
			return err
		}
		return errors.Join(blameCard(use(d)), d.Close())
	}
	return c
}

// blameCard makes a failure of a card's breakdown during a run.
func blameCard(err error) error {
	if errors.Is(err, driver.ErrContextLost) {
		return failure{err}
	}
	return err
}

func warnOfSoftware(c *cobra.Command, d *driver.Device) {
	if d.Info().Transport == "model" {
		fmt.Fprintln(c.ErrOrStderr(), "perigee: the device model is software, so this checks no hardware and no RTL")
	}
}
