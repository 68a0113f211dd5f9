package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/capture/datagram"
	"github.com/perigee-hdl/perigee/internal/base/text"
)

var errPortsNeedCapture = errors.New("--ltp-port needs --capture")

// ltpPortFlag is --ltp-port. It keeps the ports in order and each once, so that the
// shards of a run agree however they were given them.
type ltpPortFlag struct{ ports *datagram.LTPPorts }

func declareLTPPorts(c *cobra.Command, ports *datagram.LTPPorts) {
	c.Flags().Var(ltpPortFlag{ports}, "ltp-port", "read UDP port `N` as LTP, besides 1113 (repeatable, or a list with commas)")
}

func (f ltpPortFlag) Type() string   { return "N" }
func (f ltpPortFlag) String() string { return f.ports.String() }

func (f ltpPortFlag) Set(list string) error {
	const bits = 16
	for word := range strings.SplitSeq(list, ",") {
		port, err := text.Uint(word, bits)
		if err != nil || port == 0 {
			return fmt.Errorf("%s is not a port from 1 to 65535", text.Quote(word))
		}
		*f.ports = append(*f.ports, uint16(port))
	}
	slices.Sort(*f.ports)
	*f.ports = slices.Compact(*f.ports)
	return nil
}
