package pciesim

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/counting"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// violationStatus is the simulator's exit status once it has printed a broken rule.
const violationStatus = 3

// Card is a simulated card. It is not safe for concurrent use.
type Card struct {
	process           *exec.Cmd
	commands, replies *os.File
	output            bytes.Buffer // the harness prints only as it ends
	translate         func(page uint64, write bool) (uint64, bool)
	counts            string // the file for line coverage, if that is measured

	batch []byte
	reply [replyLen]byte
	state State
	err   error
}

// Start compiles the card unless it is in the cache, powers it on and resets it.
// ctx bounds only that. The caller may close config.Memory afterwards.
func Start(ctx context.Context, config Config) (*Card, error) {
	if config.Memory == nil || config.Translate == nil {
		return nil, errors.New("a simulated card needs a memory and a translation")
	}
	program, counts, err := build(ctx, config)
	if err != nil {
		return nil, err
	}
	c := &Card{translate: config.Translate, counts: counts, batch: make([]byte, countLen, countLen+maxBatch*commandLen)}
	if err := c.spawn(program, config); err != nil {
		return nil, fmt.Errorf("cannot start the simulator: %w", err)
	}
	if _, err := c.Run(0); err != nil {
		return nil, err
	}
	return c, nil
}

func build(ctx context.Context, config Config) (program, counts string, _ error) {
	if err := config.Params.Check(); err != nil {
		return "", "", err
	}
	design, err := verilate.CardDesign(verilate.PCIeCard, config.Blocks, config.Params)
	if err != nil {
		return "", "", err
	}
	if counts, err = counting.Card(&design); err != nil {
		return "", "", err
	}
	tools, err := verilate.FindTools(ctx)
	if err != nil {
		return "", "", err
	}
	program, err = tools.Program(ctx, design, "sim/pcie")
	return program, counts, err
}

func (c *Card) spawn(program string, config Config) error {
	theirCommands, commands, err := os.Pipe()
	if err != nil {
		return err
	}
	defer theirCommands.Close()
	replies, theirReplies, err := os.Pipe()
	if err != nil {
		return errors.Join(err, commands.Close())
	}
	defer theirReplies.Close()

	// The silent clocks after which the card is idle. A block may go through a whole
	// packet, or clear every context, before it answers.
	patience := 1<<14 + 2*config.Params.Contexts
	t := config.Timing
	c.process = exec.Command(program, fmt.Sprint(config.Seed), fmt.Sprint(t.Latency), fmt.Sprint(t.Jitter), fmt.Sprint(t.Stalls),
		fmt.Sprint(t.MaxReads), fmt.Sprint(patience), c.counts)
	c.process.Stdout, c.process.Stderr = &c.output, &c.output
	c.process.ExtraFiles = []*os.File{theirCommands, theirReplies, config.Memory}
	if err := c.process.Start(); err != nil {
		return errors.Join(err, commands.Close(), replies.Close())
	}
	c.commands, c.replies = commands, replies
	return nil
}

// Close ends the simulator, which touches the memory no more. Posted writes are lost.
func (c *Card) Close() (err error) {
	if c.err == nil && c.counts != "" {
		c.batch = c.batch[:countLen] // measuring must not make the posted writes
		err = c.do(command{op: opSaveCounts})
	}
	if c.err == nil {
		c.end()
		c.err = fmt.Errorf("%w: it was closed", ErrStopped)
	}
	return err
}

// end cannot fail in a way that matters: the process may have gone already, and its
// status is in ProcessState.
func (c *Card) end() {
	_ = c.process.Process.Kill()
	_ = c.process.Wait()
	_ = c.commands.Close()
	_ = c.replies.Close()
}

// explain ends a simulator that could not be talked to, and says why that was.
func (c *Card) explain(cause error) error {
	c.end()
	said := strings.TrimSpace(c.output.String())
	if c.process.ProcessState.ExitCode() == violationStatus {
		return fmt.Errorf("%w: %s", ErrViolation, said)
	}
	if said != "" {
		return fmt.Errorf("%w: %s", ErrStopped, said)
	}
	return fmt.Errorf("%w (%v): %w", ErrStopped, c.process.ProcessState, cause)
}
