package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
)

// child is the program, running in a folder of its own.
type child struct {
	*exec.Cmd
	input  io.WriteCloser
	stderr bytes.Buffer
}

func startChild(t *testing.T, args ...string) *child {
	t.Helper()
	c := &child{Cmd: exec.CommandContext(t.Context(), args[0], args[1:]...)}
	c.Dir, c.Stderr = t.TempDir(), &c.stderr
	var err error
	c.input, err = c.StdinPipe()
	require.NoError(t, err)
	require.NoError(t, c.Start())
	return c
}

func (c *child) files() []string {
	found, _ := filepath.Glob(filepath.Join(c.Dir, "*")) // the pattern is well formed
	return found
}

func (c *child) awaitFile(t *testing.T) {
	t.Helper()
	require.Eventually(t, func() bool { return len(c.files()) > 0 }, 5*time.Minute, 5*time.Millisecond)
}

// simulator returns the /proc folder of a simulator that c has started, or "".
func (c *child) simulator() string {
	processes, _ := filepath.Glob("/proc/[0-9]*") // the pattern is well formed
	for _, process := range processes {
		status, _ := os.ReadFile(process + "/status") // empty if it has ended
		if strings.HasPrefix(string(status), "Name:\tsimulator-") && strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", c.Process.Pid)) {
			return process
		}
	}
	return ""
}

// hangUp sends SIGHUP twice, as a closing terminal does, and requires a clean end.
func (c *child) hangUp(t *testing.T) {
	t.Helper()
	require.NoError(t, c.Process.Signal(syscall.SIGHUP))
	require.NoError(t, c.Process.Signal(syscall.SIGHUP))
	assert.EqualError(t, c.Wait(), "exit status 2")
	assert.Equal(t, "perigee: interrupted\n", c.stderr.String())
	assert.Empty(t, c.files())
}

func TestSIGHUP(t *testing.T) {
	program := filepath.Join(install(t), "perigee")
	// A child inherits an ignored signal, as from tests under nohup, but not a caught one.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGHUP)
	defer signal.Stop(caught)
	recorded := capturetest.Recorded(t, "scps-snack.pcap")
	startOnHalf := func(t *testing.T, args ...string) *child {
		c := startChild(t, args...)
		_, err := c.input.Write(recorded[:len(recorded)/2])
		require.NoError(t, err)
		c.awaitFile(t)
		return c
	}

	t.Run("while it writes", func(t *testing.T) {
		c := startChild(t, program, "vectors", "gen", "sdnv-encode", "--count", "2000000000", "-o", "out.jsonl")
		c.awaitFile(t)
		c.hangUp(t)
	})

	t.Run("while it waits for a pipe", func(t *testing.T) {
		startOnHalf(t, program, "compress", "-", "-o", "out.pcap").hangUp(t)
		startOnHalf(t, program, "compress", "/dev/stdin", "-o", "out.pcap").hangUp(t)
		startOnHalf(t, program, "vectors", "gen", "snack", "--capture", "/dev/stdin", "-o", "out.jsonl").hangUp(t)
	})

	t.Run("while it simulates", func(t *testing.T) {
		c := startChild(t, program, "verify", "checksum", "--count", "2000000000")
		var simulator string
		require.Eventually(t, func() bool {
			simulator = c.simulator()
			return simulator != ""
		}, 10*time.Minute, 20*time.Millisecond)
		c.hangUp(t)
		assert.NoDirExists(t, simulator)
	})

	t.Run("under nohup", func(t *testing.T) {
		c := startOnHalf(t, "nohup", program, "compress", "-", "-o", "out.pcap")
		require.NoError(t, c.Process.Signal(syscall.SIGHUP))
		_, err := c.input.Write(recorded[len(recorded)/2:])
		require.NoError(t, err)
		require.NoError(t, c.input.Close())
		require.NoError(t, c.Wait(), c.stderr.String())
		assert.Len(t, framesAt(t, filepath.Join(c.Dir, "out.pcap")), 136)
	})

	t.Run("a gateway that is starting outlives it", func(t *testing.T) {
		config := filepath.Join(t.TempDir(), "gateway.yaml")
		require.NoError(t, syscall.Mkfifo(config, 0o600))
		c := startChild(t, program, "gateway", "--check", "--config", config)
		writer, err := os.OpenFile(config, os.O_WRONLY, 0) // returns once the gateway reads
		require.NoError(t, err)
		require.NoError(t, c.Process.Signal(syscall.SIGHUP))
		example, err := os.ReadFile(exampleGateway)
		require.NoError(t, err)
		_, err = writer.Write(example)
		require.NoError(t, err)
		require.NoError(t, writer.Close())
		assert.NoError(t, c.Wait(), c.stderr.String())
	})
}
