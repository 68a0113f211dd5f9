package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
)

// numbered repeats a format whose verbs take the three low octets of a count.
func numbered(format string, count int) string {
	var b strings.Builder
	for i := range count {
		fmt.Fprintf(&b, format, byte(i>>16), byte(i>>8), byte(i))
	}
	return b.String()
}

func TestYAMLTakesAtMost400MB(t *testing.T) {
	const (
		limitMemory = `ulimit -d 390625 && exec "$@"` // 400 MB in KiB; past it, the Go runtime aborts
		suite       = "format: perigee-vectors\nversion: 1\nblock: checksum\nvectors:\n"
		site        = "version: 1\nendpoint: {address: 10.99.0.2}\npeers: {hub: {address: 10.99.0.1}}\n"
		contexts    = "version: 1\nconnections:\n"
		connection  = "- client: {address: 10.%d.%d.%d, port: 4, id: 1}\n  server: {address: 192.0.2.2, port: 80, id: 255}\n"
	)
	program, folder := filepath.Join(install(t), "perigee"), t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "in.pcap"), capturetest.Recorded(t, "scps-snack.pcap"), 0o600))
	cat := []string{"vectors", "cat", "f.yaml"}
	decompress := []string{"decompress", "in.pcap", "--contexts", "f.yaml", "-o", "out.pcap"}
	gateway := []string{"gateway", "--check", "--config", "f.yaml"}

	for name, c := range map[string]struct {
		args    []string
		source  string
		refusal string
	}{
		"a long suite": {
			cat, suite + strings.Repeat(`  - {request: "0001f203f4f5f6f7", response: "220d"}`+"\n", 300_000), "",
		},
		"the most connections": {
			decompress, contexts + numbered(connection, 1<<16), "",
		},
		"too many connections": {
			decompress, contexts + numbered(connection, 80_000), "there are 80000; the limit is 65536",
		},
		"an anchor on every item": {
			cat, suite + numbered("- &%02x%02x%02x 1\n", 1_000_000), "expected keys with values",
		},
		"the most items": {
			gateway, site + "allow: [" + strings.Repeat("::/0,", 2_000_000) + "]", "the limit is 1024",
		},
		"keys with no spaces": {
			cat, suite + "  [" + strings.Repeat("{"+numbered("%02x%02x%02x:1,", 1000)+"},", 1800) + "]", "unknown key",
		},
	} {
		t.Run(name, func(t *testing.T) {
			require.NoError(t, os.WriteFile(filepath.Join(folder, "f.yaml"), []byte(c.source), 0o600))
			var stderr strings.Builder
			command := exec.CommandContext(t.Context(), "sh", append([]string{"-c", limitMemory, "sh", program}, c.args...)...)
			command.Dir, command.Stderr = folder, &stderr
			err := command.Run()
			if c.refusal == "" {
				assert.NoError(t, err, stderr.String())
			} else {
				assert.ErrorContains(t, fmt.Errorf("%w: %s", err, &stderr), c.refusal)
			}
		})
	}
}
