package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func init() { commands = append(commands, newCompressCommand) }

func newCompressCommand() *cobra.Command {
	var v conversion
	var policy string
	c := &cobra.Command{
		Use:   "compress IN -o OUT",
		Short: "Compress the TCP headers in a capture",
		Long: `Compress turns TCP headers into SCPS-TP compressed headers (IP protocol 105). It
adds the Capabilities option to both SYNs, as a gateway would, so that the
output can be decompressed.` + conversionHelp,
		Example: `  perigee compress tcp.pcap -o scps.pcap
  perigee compress sender.pcapng -o scps.pcapng.gz --dialect mitre --fix-checksums`,
		RunE: func(c *cobra.Command, args []string) error {
			v.Stateless = strings.EqualFold(policy, "stateless")
			if !v.Stateless && !strings.EqualFold(policy, "minimal") {
				return fmt.Errorf("--policy is %q; it must be minimal or stateless", policy)
			}
			return v.run(c, args[0])
		},
	}
	v.addFlags(c, "ccsds")
	c.Flags().StringVar(&policy, "policy", "minimal", "the `NAME` of the policy: minimal leaves out unchanged numbers, stateless sends them all")
	c.Flags().BoolVar(&v.FixChecksums, "fix-checksums", false, "recompute TCP packets' checksums first, for a capture made with checksum offload")
	return c
}
