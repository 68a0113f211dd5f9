package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/app/selftest"
)

func init() { deviceCommands = append(deviceCommands, newDeviceSelftestCommand) }

func newDeviceSelftestCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "selftest",
		Short: "Check a card and its link against the model",
		Long: `Selftest resets a card and runs the driver's conformance checks on it: written
and generated vectors for each block that it has, the largest and empty packets,
mixed batches, concurrent callers, reset and the counters. For a longer test of
the blocks, use verify --device.`,
		Example: "  perigee device selftest --device sim",
	}
	var count int
	c.Flags().Var(whole[int]{&count, 31}, "count", "generate `N` vectors of any length for each block; 0 suits the device's speed")
	return onDevice(c, func(d *driver.Device) error {
		warnOfSoftware(c, d)
		scale := selftest.ScaleFor(d.Info())
		if count > 0 {
			scale = selftest.Scale{Count: count, Longest: d.Info().MaxPacket}
		}
		return runChecks(c, selftest.Checks(d, scale))
	})
}

func runChecks(c *cobra.Command, checks []selftest.Check) error {
	if len(checks) == 0 {
		return errors.New("nothing was checked: the device has no block that this program knows")
	}
	failed := 0
	for _, check := range checks {
		line := "pass  " + check.Name
		checkErr := check.Run(c.Context())
		if err := c.Context().Err(); err != nil {
			return err
		}
		if checkErr != nil {
			failed++
			line = "FAIL  " + check.Name + strings.ReplaceAll("\n"+checkErr.Error(), "\n", "\n      ")
		}
		if _, err := fmt.Fprintln(c.OutOrStdout(), line); err != nil {
			return err
		}
	}
	if failed > 0 {
		return failure{fmt.Errorf("the device failed %d of %d checks", failed, len(checks))}
	}
	return nil
}
