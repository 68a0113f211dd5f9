//go:build compat

package compat

import (
	"bufio"
	"context"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// cardBlocks has a block with no state and one with contexts. All blocks share the framing, and
// a card with every one takes far longer to compile.
var cardBlocks = []string{"checksum", "snack"}

func TestSerialCard(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		t.Run("the release's driver with today's card", func(t *testing.T) { driveCard(t, release, release, today) })
		t.Run("today's driver with the release's card", func(t *testing.T) { driveCard(t, release, today, release) })
	})
}

func driveCard(t *testing.T, release, driver, card tree) {
	t.Parallel()
	// The timeout lets a simulator that is short of CPU take its time.
	device := "--device=serial:" + card.serve(t) + "?timeout=30s"
	driver.run(t, "device", "selftest", "--count", "20", device)
	for _, block := range cardBlocks {
		driver.run(t, "verify", "--vectors", release.path("vectors/cases/"+block+".yaml"), device)
	}
}

// serve starts the tree's simulated card, and returns its terminal. Faults on the line make both
// ends use the frames that recover from them.
func (tr tree) serve(t *testing.T) string {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	cmd := exec.CommandContext(ctx, tr.program, "device", "serve", "--serial", "--faults", "20000", "--blocks", strings.Join(cardBlocks, ","))
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.Stderr, cmd.WaitDelay = t.Output(), time.Minute
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		cancel()
		_ = cmd.Wait() // it reports the cancellation
	})
	path, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err, "the card (%s) did not start", tr.name)
	return strings.TrimSpace(path)
}
