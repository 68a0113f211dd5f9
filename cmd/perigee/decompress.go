package main

import "github.com/spf13/cobra"

func init() { commands = append(commands, newDecompressCommand) }

func newDecompressCommand() *cobra.Command {
	var v conversion
	v.Decompress = true
	c := &cobra.Command{
		Use:   "decompress IN -o OUT",
		Short: "Restore the TCP headers in a capture of compressed SCPS-TP",
		Long: `Decompress turns SCPS-TP compressed headers (IP protocol 105) into TCP headers
that Wireshark can read. It learns connections from their SYNs, and the dialect
from checksums and connection IDs.` + conversionHelp,
		Example: "  perigee decompress scps.pcap -o tcp.pcap",
		RunE:    func(c *cobra.Command, args []string) error { return v.run(c, args[0]) },
	}
	v.addFlags(c, "auto")
	return c
}
