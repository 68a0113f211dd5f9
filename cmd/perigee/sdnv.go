package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

func init() { commands = append(commands, newSDNVCommand) }

func newSDNVCommand() *cobra.Command {
	return group("sdnv", "Encode and decode self-delimiting numeric values",
		&cobra.Command{
			Use:   "encode VALUE...",
			Short: "Print the SDNV of each value, in hex",
			Long: `Print the shortest SDNV (RFC 6256) of each value, one a line, in hex. A value
has at most 64 bits, in decimal or in hex after 0x. A lone - reads the values
from standard input.`,
			Example: `  perigee sdnv encode 0xABC      # 953c
  perigee sdnv encode 127 128    # 7f, then 8100`,
			RunE: encodeSDNVs,
		},
		&cobra.Command{
			Use:   "decode OCTETS...",
			Short: "Print the value of each SDNV, in decimal",
			Long: `Print the value of each SDNV (RFC 6256) in a run of octets, one a line, in
decimal. An SDNV has at most 64 bits and 10 octets.

` + octetsHelp,
			Example: `  perigee sdnv decode 953c        # 2748
  perigee sdnv decode 7f 81 00    # 127, then 128`,
			RunE: decodeSDNVs,
		})
}

func encodeSDNVs(c *cobra.Command, args []string) error {
	input, err := operands(c, args, "a value")
	if err != nil {
		return err
	}
	var out []byte
	for word := range strings.FieldsSeq(input) {
		v, err := text.Uint(word, 64)
		if err != nil {
			return err
		}
		out = fmt.Appendf(out, "%x\n", sdnv.Append(nil, v))
	}
	if len(out) == 0 {
		return errors.New("there is no value to encode")
	}
	_, err = c.OutOrStdout().Write(out)
	return err
}

func decodeSDNVs(c *cobra.Command, args []string) error {
	b, err := octetOperands(c, args)
	if err != nil {
		return err
	}
	if len(b) == 0 {
		return errors.New("there are no octets to decode")
	}
	var out []byte
	for at := 0; at < len(b); {
		v, n, err := sdnv.Decode(b[at:])
		if err != nil {
			return fmt.Errorf("at offset %d (%x): %w", at, b[at:min(at+sdnv.MaxLen, len(b))], err)
		}
		out, at = fmt.Appendln(out, v), at+n
	}
	_, err = c.OutOrStdout().Write(out)
	return err
}

const octetsHelp = `Octets are in hex, and may be parted by spaces, colons or commas, with or
without 0x. A lone - reads the hex from standard input.`

// operands returns the arguments as one text, or standard input for a lone dash.
func operands(c *cobra.Command, args []string, needs string) (string, error) {
	const limit = 16 << 20
	if len(args) == 0 {
		return "", fmt.Errorf("%s needs %s; see '%s --help'", c.Name(), needs, c.CommandPath())
	}
	if len(args) > 1 || args[0] != "-" {
		return strings.Join(args, " "), nil
	}
	// An interrupt does not end a read from a terminal, so wait for either.
	var input []byte
	read := make(chan error, 1)
	go func() {
		var err error
		input, err = io.ReadAll(io.LimitReader(textfile.NewReader(c.InOrStdin()), limit+1))
		read <- err
	}()
	select {
	case <-c.Context().Done():
		return "", c.Context().Err()
	case err := <-read:
		if err != nil {
			return "", textfile.ReadError("standard input", err)
		}
	}
	if len(input) > limit {
		return "", fmt.Errorf("standard input is longer than the limit of %d MiB", limit>>20)
	}
	return string(input), nil
}

func octetOperands(c *cobra.Command, args []string) ([]byte, error) {
	input, err := operands(c, args, "octets in hex")
	if err != nil {
		return nil, err
	}
	return text.Hex(input)
}
