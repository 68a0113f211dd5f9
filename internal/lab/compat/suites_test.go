//go:build compat

package compat

import (
	"encoding/json"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSuites(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		for _, block := range release.blocks(t) {
			t.Run(block, func(t *testing.T) {
				t.Parallel()
				holdSuites(t, release, block)
			})
		}
	})
}

func holdSuites(t *testing.T, release tree, block string) {
	work := t.TempDir()
	written := release.path("vectors/cases/" + block + ".yaml")
	asYAML, asLines := filepath.Join(work, "generated.yaml"), filepath.Join(work, "generated.jsonl")
	release.run(t, "vectors", "gen", block, "--seed", "2", "--count", "100", "-o", asYAML)
	release.run(t, "vectors", "gen", block, "--count", generated, "-o", asLines)

	verify, count := []string{"verify", "--json", "--no-shrink"}, 0
	for _, suite := range []string{written, asYAML, asLines} {
		whole := release.run(t, "vectors", "cat", suite)
		t.Run("opens "+filepath.Base(suite), func(t *testing.T) {
			hold(t, mustRead(t, jsonValues, whole), mustRead(t, jsonValues, today.run(t, "vectors", "cat", suite)))
		})
		lines, err := decodeAll(whole)
		require.NoError(t, err)
		count += len(lines) - 1 // the first is the header
		verify = append(verify, "--vectors", suite)
	}
	t.Run("the keys of a new suite", func(t *testing.T) {
		holdOutput(t, release, jsonKeys, succeeds("vectors", "gen", block, "--count", "100", "-o", "-"))
	})
	// A bench of the user's own may read these words, which include the block's ID.
	t.Run("memh", func(t *testing.T) {
		holdOutput(t, release, exactLines, succeeds("vectors", "export", written, "--format", "memh", "-o", "-"))
	})

	var report struct{ Blocks []struct{ Vectors int } }
	require.NoError(t, json.Unmarshal(today.run(t, verify...), &report))
	require.Len(t, report.Blocks, 1)
	assert.Equal(t, count, report.Blocks[0].Vectors, "the vectors that today's verify ran")
}
