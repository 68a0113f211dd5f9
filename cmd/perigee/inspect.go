package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/inspect"
	"github.com/perigee-hdl/perigee/internal/base/text"
)

func init() { commands = append(commands, newInspectCommand) }

func newInspectCommand() *cobra.Command {
	var octets, protocol string
	var o inspect.Options
	c := &cobra.Command{
		Use:   "inspect {IN | --hex OCTETS --as PROTOCOL}",
		Short: "Show the headers in a capture, or in octets given in hex",
		Long: `Inspect shows IP, UDP, TCP and SCPS-TP compressed headers, with their SCPS-TP and
I-PEP options and a verdict on each checksum, and LTP on UDP port 1113 or
on --ltp-port. Fragmented UDP is shown on the frame that completes it.
IN is pcap or pcapng, packed or not, or - for standard input. A TCONS PDU can
be given with --hex.

An invalid packet is a finding: it is shown as such, and the exit status is 0.`,
		Example: `  perigee inspect scps.pcap --json
  perigee inspect hdtn.pcap --ltp-port 4556
  perigee inspect --as tcp --hex "1389 1389 00000001 00000001 7010 ffff 0000 0000 15080000 0003f640"`,
		RunE: func(c *cobra.Command, args []string) error {
			switch byHand := c.Flags().Changed("hex"); {
			case byHand && len(args) == 0:
				b, err := text.Hex(octets)
				if err != nil {
					return fmt.Errorf("--hex: %w", err)
				}
				return inspect.Octets(c.OutOrStdout(), b, protocol, o)
			case byHand || len(args) != 1:
				return errors.New("inspect needs either one capture or --hex OCTETS, in quotes if they have spaces")
			case c.Flags().Changed("as"):
				return errors.New("--as goes with --hex; a capture says what it holds")
			}
			return inspectCapture(c, args[0], o)
		},
	}
	c.Flags().StringVar(&octets, "hex", "", "inspect these `OCTETS` in the place of a capture")
	c.Flags().StringVar(&protocol, "as", "ip", "the `PROTOCOL` that --hex starts with: ip, tcp, ltp or tcons")
	c.Flags().BoolVar(&o.JSON, "json", false, "print one JSON object a packet")
	declareLTPPorts(c, &o.LTPPorts)
	return c
}

func inspectCapture(c *cobra.Command, path string, o inspect.Options) error {
	if err := checkPrinting(c, inputFile(c, "the capture", path)); err != nil {
		return err
	}
	var warnings []string
	// A progress bar would break up results that reach a terminal.
	err := streamCapture(c, path, isFile(c.OutOrStdout()), func(in *capture.Reader) (err error) {
		w := bufio.NewWriter(c.OutOrStdout())
		warnings, err = inspect.Capture(c.Context(), w, in, o)
		return cmp.Or(err, w.Flush())
	})
	printWarnings(c, warnings)
	return err
}
