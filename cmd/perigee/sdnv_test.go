package main

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// assertPrints runs a command line of words parted by spaces, and returns its diagnostics.
func assertPrints(t *testing.T, line, want string) string {
	t.Helper()
	stdout, stderr, status := perigee(t, strings.Fields(line)...)
	assert.Zero(t, status, line)
	assert.Equal(t, want, stdout, line)
	return stderr
}

// assertRefuses checks that a command line prints nothing but its cause.
func assertRefuses(t *testing.T, line, cause string) {
	t.Helper()
	stdout, stderr, status := perigee(t, strings.Fields(line)...)
	assert.Equal(t, exitUsage, status, line)
	assert.Empty(t, stdout, line)
	assert.Contains(t, stderr, cause, line)
}

func TestSDNVCommand(t *testing.T) {
	assertPrints(t, "sdnv encode 0xABC", "953c\n")
	assertPrints(t, "sdnv encode 0 010 18446744073709551615", "00\n0a\n81ffffffffffffffff7f\n")
	assertPrints(t, "sdnv decode 953c", "2748\n")
	assertPrints(t, "sdnv decode 0x7F 81:00 80 01", "127\n128\n1\n")

	assertRefuses(t, "sdnv encode", "needs a value")
	assertRefuses(t, "sdnv encode -", "no value")
	assertRefuses(t, "sdnv encode 1 18446744073709551616", "too large")
	assertRefuses(t, "sdnv decode -", "no octets")
	assertRefuses(t, "sdnv decode 7f95", "at offset 1 (95): the input ends too soon")
	assertRefuses(t, "sdnv decode 82808080808080808000", "exceeds 64 bits")
}

func TestADashReadsStandardInput(t *testing.T) {
	var stdout, stderr bytes.Buffer
	status := run(t.Context(), []string{"sdnv", "encode", "-"}, strings.NewReader("\ufeff127\r\n128\r\n"), &stdout, &stderr)
	assert.Zero(t, status, stderr.String())
	assert.Equal(t, "7f\n8100\n", stdout.String())
}
