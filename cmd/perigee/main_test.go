package main

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// perigee runs the command line in this process.
func perigee(t *testing.T, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out, diagnostics bytes.Buffer
	status = run(t.Context(), args, strings.NewReader(""), &out, &diagnostics)
	return out.String(), diagnostics.String(), status
}

func TestBadUsageExitsWithTwo(t *testing.T) {
	for _, args := range [][]string{{"nonsense"}, {"--nonsense"}, {"sdnv"}, {"sdnv", "nonsense"}} {
		stdout, stderr, status := perigee(t, args...)
		assert.Equal(t, exitUsage, status, args)
		assert.Empty(t, stdout, args)
		assert.Contains(t, stderr, "perigee: ", args)
	}
}
