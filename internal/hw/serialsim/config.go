package serialsim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// Config describes a card and its line. The zero value is the whole card at four
// clocks a bit.
type Config struct {
	Blocks []*block.Block // all of them, if nil
	Params block.Params   // block.DefaultParams, if zero
	Seed   uint64         // of the power-on state and the faults

	ClockHz, Baud int // 12,000,000 and 3,000,000, if zero

	// Skew is how much faster the host's UART is than Baud: 0.02 for 2%.
	Skew float64

	// Latency is the clocks that an octet from the card takes to reach the host.
	// The card's clock stops while the line is idle, so this is how a host's delay
	// is made to count.
	Latency int
}

// quietClocks is more than a card with work to do stays silent, apart from closing
// its contexts after a reset.
const quietClocks = 4096

func (c Config) withDefaults() Config {
	if c.Blocks == nil {
		c.Blocks = block.All()
	}
	c.Params = cmp.Or(c.Params, block.DefaultParams())
	c.ClockHz = cmp.Or(c.ClockHz, 12_000_000)
	c.Baud = cmp.Or(c.Baud, 3_000_000)
	return c
}

func (c Config) check() error {
	const shortestBit, longestBit = 4, 65536 // in clocks
	usable := c.Baud >= 1 && c.ClockHz <= math.MaxInt32
	switch {
	case !usable || c.ClockHz/c.Baud < shortestBit || c.ClockHz/c.Baud > longestBit:
		return fmt.Errorf("a bit must last from 4 to 65,536 clocks, which %d baud at %d Hz does not", c.Baud, c.ClockHz)
	case math.IsNaN(c.Skew) || math.Abs(c.Skew) > 0.5:
		return errors.New("the skew must be from -0.5 to 0.5")
	case c.Latency < 0:
		return errors.New("the latency must not be negative")
	}
	return c.Params.Check()
}

func (c Config) design() (verilate.Design, error) {
	d, err := verilate.CardDesign(verilate.SerialCard, c.Blocks, c.Params)
	if err != nil {
		return d, err
	}
	d.Params["CLOCK_HZ"], d.Params["BAUD"] = c.ClockHz, c.Baud
	return d, nil
}

// arguments returns those of hdl/sim/serial/main.cpp.
func (c Config) arguments() []string {
	bit := float64(c.ClockHz) / (float64(c.Baud) * (1 + c.Skew))
	return []string{
		strconv.FormatUint(c.Seed, 10),
		strconv.FormatFloat(bit*(1<<16), 'f', 0, 64),
		strconv.Itoa(c.Latency),
		strconv.Itoa(quietClocks + c.Params.Contexts + int(10*bit)),
	}
}
