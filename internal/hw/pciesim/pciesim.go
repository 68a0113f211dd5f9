// Package pciesim runs pg_card_pcie under Verilator, in a child process whose
// harness is hdl/sim/pcie. The card's clock runs only during a call, so clock counts
// depend on the seed and the calls, never on the host.
package pciesim

import (
	"errors"
	"os"

	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
)

// What the errors of a Card wrap. After either, every call returns it.
var (
	ErrViolation = errors.New("the simulated card broke a rule") // of AXI, or an assertion of its own
	ErrStopped   = errors.New("the simulator has stopped")
)

// PageSize is the unit of translation.
const PageSize = 4096

// Config describes a card and the memory behind it.
type Config struct {
	Blocks []*block.Block // those that are built
	Params block.Params
	Seed   uint64 // of the power-on state and all delays
	Timing Timing

	// Memory is mapped whole and shared, at the size that it has when the card starts.
	Memory *os.File
	// Translate gives the offset in Memory of the page at a bus address. The card
	// remembers each page until Flush, for reads and writes apart. A refusal is not
	// remembered: the burst counts as a stray, a read gets an error response, and a
	// write is lost. It is called from within the Card's methods, and must not call them.
	Translate func(page uint64, write bool) (offset uint64, ok bool)
}

// Timing is how the card's surroundings behave. Zero is as fast as AXI allows.
type Timing struct {
	Latency uint16 // clocks from a read's address to its data, and from a write's data to its response
	Jitter  uint16 // up to this many more; a write takes effect at a random time up to its response
	Stalls  uint8  // the chance in 256 that a channel of either bus pauses in a clock

	MaxReads uint8 // the most read bursts outstanding; zero for no limit
}

// State is the card as seen from outside.
type State struct {
	Clocks uint64 // since power-on
	IRQ    bool
	Idle   bool   // the master has been silent for longer than any block thinks, with no register written
	Bursts int    // begun and not answered
	Strays uint64 // bursts that Translate refused
	Stray  uint64 // the address of the first
}

// Read reads a register through the AXI4-Lite window.
func (c *Card) Read(r card.Register) (uint32, error) {
	return c.call(command{op: opRead, at: uint32(r)})
}

// Write writes a register. As on PCIe the write is posted: it is made during the
// next call of another method.
func (c *Card) Write(r card.Register, value uint32) error {
	return c.post(command{op: opWrite, at: uint32(r), value: uint64(value) | 0xf<<32})
}

// WriteLanes writes the octets of a register that the low four bits of lanes name,
// and reports whether the card answered OKAY.
func (c *Card) WriteLanes(r card.Register, value uint32, lanes uint8) (bool, error) {
	response, err := c.call(command{op: opWrite, at: uint32(r), value: uint64(value) | uint64(lanes&0xf)<<32})
	return response == 0, err
}

// Run runs the card until its interrupt line is high, or it is idle, or for that
// many clocks. With zero it only makes the posted writes.
func (c *Card) Run(clocks uint32) (State, error) {
	_, err := c.call(command{op: opRun, at: clocks, value: 1})
	return c.state, err
}

// Step runs the card for that many clocks, whatever it does.
func (c *Card) Step(clocks uint32) (State, error) {
	_, err := c.call(command{op: opRun, at: clocks})
	return c.state, err
}

// State returns the state at the end of the last call.
func (c *Card) State() State { return c.state }

// Flush makes the card forget its translations.
func (c *Card) Flush() error { return c.do(command{op: opFlush}) }

// PullReset raises rst for a clock, which also drops the bursts under way.
func (c *Card) PullReset() error { return c.do(command{op: opReset}) }

// Freeze stops or restarts the memory. The registers still answer.
func (c *Card) Freeze(frozen bool) error {
	if frozen {
		return c.do(command{op: opFreeze, value: 1})
	}
	return c.do(command{op: opFreeze})
}

// FailRead gives an error and garbage for one word, after that many more good ones.
func (c *Card) FailRead(after uint32) error { return c.do(command{op: opFailRead, at: after}) }

// FailWrite drops one write burst, after that many more good ones. As on PCIe, the
// card is told that all went well.
func (c *Card) FailWrite(after uint32) error { return c.LoseBurst(after, WholeBurst) }

// WholeBurst names every word of a burst to LoseBurst.
const WholeBurst = 1<<32 - 1

// LoseBurst is FailWrite for some words of the burst. Bit n of words stands for its word n.
func (c *Card) LoseBurst(after, words uint32) error {
	return c.do(command{op: opLoseBurst, at: after, value: uint64(words)})
}

// LoseRange drops every word that is written to a range of bus addresses, until it is
// given another range, which may be empty.
func (c *Card) LoseRange(address uint64, octets uint32) error {
	return c.do(command{op: opLoseRange, at: octets, value: address})
}

// ReportLosses makes the bridge one that knows what becomes of a write. From now on
// a burst that loses a word gets SLVERR, and a stray one DECERR.
func (c *Card) ReportLosses() error { return c.do(command{op: opReportLosses}) }
