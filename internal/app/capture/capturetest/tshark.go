package capturetest

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Values of tshark's checksum.status fields.
const (
	Bad  = "0"
	Good = "1"
)

// Tshark returns the named fields of each frame, with checksums verified and
// sequence numbers absolute. Without tshark the test is skipped, unless CI is set.
func Tshark(t *testing.T, file []byte, fields ...string) (rows []map[string]string) {
	t.Helper()
	if _, err := exec.LookPath("tshark"); err != nil {
		require.Empty(t, os.Getenv("CI"), "CI is set, so tshark must be installed")
		t.Skip("tshark is not installed")
	}
	args := []string{"-n", "-r", Save(t, "capture", file), "-T", "fields", "-E", "occurrence=f"}
	for _, setting := range []string{
		"ip.check_checksum:TRUE", "tcp.check_checksum:TRUE", "udp.check_checksum:TRUE",
		"tcp.relative_sequence_numbers:FALSE", "tcp.desegment_tcp_streams:FALSE",
	} {
		args = append(args, "-o", setting)
	}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	var diagnostics bytes.Buffer
	tshark := exec.CommandContext(t.Context(), "tshark", args...)
	tshark.Stderr = &diagnostics
	out, err := tshark.Output()
	require.NoError(t, err, diagnostics.String())
	return Table(t, fields, string(out))
}

// Table reads lines of values that tabs separate.
func Table(t *testing.T, columns []string, lines string) (rows []map[string]string) {
	t.Helper()
	for line := range strings.Lines(lines) {
		values, row := strings.Split(strings.TrimRight(line, "\r\n"), "\t"), map[string]string{}
		require.Len(t, values, len(columns), line)
		for i, column := range columns {
			row[column] = values[i]
		}
		rows = append(rows, row)
	}
	return rows
}
