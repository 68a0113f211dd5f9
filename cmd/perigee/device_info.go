package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/driver"
)

func init() { deviceCommands = append(deviceCommands, newDeviceInfoCommand) }

func newDeviceInfoCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "info",
		Short: "Print a card's version, blocks and limits",
		Long:  "Info prints a card's version, blocks and limits. Opening a card resets it.",
		Example: `  perigee device info --device pci:0000:03:00.0
  perigee device info --device 'serial:/dev/ttyUSB0?baud=3000000' --json`,
	}
	asJSON := c.Flags().Bool("json", false, "print one JSON object")
	return onDevice(c, func(d *driver.Device) error { return writeInfo(c.OutOrStdout(), d.Info(), *asJSON) })
}

func writeInfo(w io.Writer, info driver.Info, asJSON bool) error {
	version, blocks := fmt.Sprintf("%d.%d", info.Major, info.Minor), []string{}
	for _, b := range info.Blocks {
		blocks = append(blocks, b.Name)
	}
	if asJSON {
		return json.NewEncoder(w).Encode(map[string]any{
			"transport": info.Transport, "version": version, "blocks": blocks, "contexts": info.Params.Contexts,
			"ranges": info.Params.Ranges, "max_packet": info.MaxPacket, "max_stored": info.MaxStored,
		})
	}
	_, err := fmt.Fprintf(w, `transport   %s
version     %s
blocks      %s
contexts    %d
ranges      %d
max packet  %d
max stored  %d
`, info.Transport, version, strings.Join(blocks, " "), info.Params.Contexts, info.Params.Ranges, info.MaxPacket, info.MaxStored)
	return err
}
