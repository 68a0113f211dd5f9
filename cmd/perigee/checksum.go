package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/checksum"
)

func init() { commands = append(commands, newChecksumCommand) }

func newChecksumCommand() *cobra.Command {
	var initial string
	c := &cobra.Command{
		Use:   "checksum OCTETS...",
		Short: "Print the Internet checksum of some octets",
		Long: `Print the Internet checksum (RFC 1071) of some octets, in hex, in network order.
Octets that include their own right checksum give 0000.

` + octetsHelp,
		Example: `  perigee checksum 0001f203f4f5f6f7            # 220d
  perigee checksum --initial 0xf204 f4f5 f6f7  # 220d
  xxd -p header.bin | perigee checksum -`,
		RunE: func(c *cobra.Command, args []string) error {
			sum, err := text.Uint(initial, 16)
			if err != nil {
				return fmt.Errorf("--initial: %w", err)
			}
			b, err := octetOperands(c, args)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(c.OutOrStdout(), "%04x\n", ^checksum.Sum(b, uint16(sum)))
			return err
		},
	}
	c.Flags().StringVar(&initial, "initial", "0", "a 16-bit `SUM` to start from, such as a pseudo-header's: decimal, or hex after 0x")
	return c
}
