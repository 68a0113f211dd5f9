// Package serialsim runs the serial card's RTL under Verilator, behind a
// pseudo-terminal. Every octet crosses the card's pins bit by bit.
package serialsim

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync"

	"github.com/perigee-hdl/perigee/internal/hw/counting"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// Card is a running simulation. It is safe for concurrent use.
type Card struct {
	path    string
	counts  string // the file for line coverage, if that is measured
	kill    context.CancelFunc
	answers chan string
	done    chan struct{}
	err     error // why it ended by itself; set before done is closed

	mu       sync.Mutex // held from a command to its answer
	commands io.Writer
}

// Faults are those of one direction. Each strikes one octet in so many, or none
// for zero.
type Faults struct {
	Lose, Damage, Insert uint32
	Burst                uint32 // up to 128 octets lost or replaced
	Glitch               uint32 // the wire inverted for up to two bits
}

// EveryFault returns all kinds of fault, each at one octet in n.
func EveryFault(n uint32) Faults { return Faults{n, n, n, n, n} }

// Counts are totals since the start.
type Counts struct {
	Clocks         uint64
	ToCard, ToHost Traffic
	Asleep         bool // the line is idle, and the clock has stopped
}

// Traffic counts one direction.
type Traffic struct{ Octets, Faults uint64 }

var errClosed = errors.New("the simulated card is closed")

// Start builds a card, unless it is in the cache, and powers it on. ctx bounds only
// that; the card runs until Close, or until this process ends.
func Start(ctx context.Context, config Config) (*Card, error) {
	config = config.withDefaults()
	if err := config.check(); err != nil {
		return nil, err
	}
	design, err := config.design()
	if err != nil {
		return nil, err
	}
	counts, err := counting.Card(&design)
	if err != nil {
		return nil, err
	}
	tools, err := verilate.FindTools(ctx)
	if err != nil {
		return nil, err
	}
	program, err := tools.Program(ctx, design, "sim/serial")
	if err != nil {
		return nil, err
	}
	c, err := launch(program, config.arguments())
	if err != nil {
		return nil, fmt.Errorf("cannot start the simulated card: %w", err)
	}
	select {
	case c.path = <-c.answers:
		c.counts = counts
		return c, nil
	case <-c.done:
		return nil, c.Close()
	case <-ctx.Done():
		return nil, errors.Join(ctx.Err(), c.Close())
	}
}

func launch(program string, args []string) (*Card, error) {
	life, kill := context.WithCancel(context.Background())
	c := &Card{kill: kill, answers: make(chan string, 1), done: make(chan struct{})}
	process := exec.CommandContext(life, program, args...)
	var complaint bytes.Buffer
	process.Stderr = &complaint
	answers, err := process.StdoutPipe()
	if err == nil {
		c.commands, err = process.StdinPipe()
	}
	if err == nil {
		err = process.Start()
	}
	if err != nil {
		kill()
		return nil, err
	}
	go func() {
		defer close(c.done)
		for lines := bufio.NewScanner(answers); lines.Scan(); {
			c.answers <- lines.Text()
		}
		err := process.Wait()
		killedQuietly := life.Err() != nil && complaint.Len() == 0
		if err != nil && !killedQuietly {
			c.err = fmt.Errorf("the simulated card stopped: %w\n%s", err, strings.TrimSpace(complaint.String()))
		}
	}()
	return c, nil
}

// Path returns the pseudo-terminal's path. It serves one client after another.
func (c *Card) Path() string { return c.path }

// Done is closed once the simulation has ended. Close then says why.
func (c *Card) Done() <-chan struct{} { return c.done }

// Close ends the simulation, which to a client is the card being unplugged. The
// error is why it had ended already, such as an assertion in the RTL.
func (c *Card) Close() error {
	if c.counts != "" {
		_, _ = c.command("s " + c.counts) // it fails only if the process has ended, and c.err says why
	}
	c.kill()
	<-c.done
	return c.err
}

// Counts returns the totals so far.
func (c *Card) Counts() (Counts, error) { return c.command("c") }

// Reset pulls the card's rst for a clock.
func (c *Card) Reset() error {
	_, err := c.command("r")
	return err
}

// SetFaults replaces the faults of both directions. There are none at first.
func (c *Card) SetFaults(toCard, toHost Faults) error {
	command := "f"
	for _, f := range []Faults{toCard, toHost} {
		command += fmt.Sprintf(" %d %d %d %d %d", f.Lose, f.Damage, f.Insert, f.Burst, f.Glitch)
	}
	_, err := c.command(command)
	return err
}

func (c *Card) command(line string) (n Counts, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, _ = fmt.Fprintln(c.commands, line) // it fails only if the process has ended
	select {
	case answer := <-c.answers:
		_, err = fmt.Sscan(answer, &n.Clocks, &n.ToCard.Octets, &n.ToCard.Faults, &n.ToHost.Octets, &n.ToHost.Faults, &n.Asleep)
		return n, err
	case <-c.done:
		return n, errors.Join(errClosed, c.err)
	}
}
