package main

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRequirementsOfABlock(t *testing.T) {
	stdout, stderr, status := perigee(t, "requirements", "SNACK", "--json")
	require.Zero(t, status, stderr)
	var list []map[string]any
	require.NoError(t, json.Unmarshal([]byte(stdout), &list))
	assert.Contains(t, list, map[string]any{
		"id": "SNACK-SIZE", "clause": "SCPS-TP 3.5.2.4.2", "kind": "standard", "blocks": []any{"snack"},
		"text": "A hole's size is given in units, rounded up.",
	})
	for _, r := range list {
		assert.Contains(t, r["blocks"], "snack")
	}

	stdout, _, status = perigee(t, "requirements")
	assert.Zero(t, status)
	assert.Regexp(t, `(?m)^COMP-KEPT +choice +SCPS-TP 3.6.4 e, f\n  A number .*\n  blocks: compress, decompress$`, stdout)

	stdout, stderr, status = perigee(t, "requirements", "snack", "snak")
	assert.Equal(t, exitUsage, status)
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, `no block is named "snak"`)
}
