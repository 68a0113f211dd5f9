package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
	"github.com/perigee-hdl/perigee/vectors/captures"
)

func asJSONLines(t *testing.T, s vectors.Suite) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, vectors.Write(&out, s, vectors.JSONLines))
	return out.String()
}

// inScratchFolder moves the test to a folder that holds only link.pcap, and
// returns that capture.
func inScratchFolder(t *testing.T) []byte {
	t.Chdir(t.TempDir())
	capture, err := captures.FS.ReadFile("scps-snack.pcap")
	require.NoError(t, err)
	require.NoError(t, os.WriteFile("link.pcap", capture, 0o600))
	return capture
}

func TestGenWritesTheGeneratorsSuiteInEitherEncoding(t *testing.T) {
	inScratchFolder(t)
	for _, b := range block.All() {
		want := asJSONLines(t, vectors.Generate(b, block.Params{Contexts: 3, Ranges: 2}, 10, 40))
		for file, start := range map[string]string{"a.YAML": "format: ", "a.jsonl": `{"format":`} {
			said := assertPrints(t, "vectors gen "+b.Name+" --seed 010 --count 40 --contexts 3 --ranges 2 -o "+file, "")
			assert.Equal(t, file+": 40 vectors for "+b.Name+"\n", said)
			suite, err := vectors.Open(file)
			require.NoError(t, err)
			assert.Equal(t, want, asJSONLines(t, suite))
			written, err := os.ReadFile(file)
			require.NoError(t, err)
			assert.True(t, bytes.HasPrefix(written, []byte(start)), file)
		}
	}
}

func TestGenWithFields(t *testing.T) {
	inScratchFolder(t)
	want := asJSONLines(t, vectors.Generate(block.SNACK, block.DefaultParams(), 1, 40))
	for file, named := range map[string]string{"a.yaml": "request: {start: ", "a.jsonl": `"request":{"start":`} {
		assertPrints(t, "vectors gen snack --count 40 --fields -o "+file, "")
		assert.Contains(t, savedText(t, file), named)
		assertPrints(t, "vectors cat "+file, want)
	}
}

func TestGenDefaults(t *testing.T) {
	want := vectors.Generate(block.SNACK, block.DefaultParams(), 1, vectors.DefaultCount)
	assert.Empty(t, assertPrints(t, "vectors gen snack -o -", asJSONLines(t, want)))

	inScratchFolder(t)
	for _, b := range block.All() {
		assert.Contains(t, assertPrints(t, "vectors gen "+b.Name+" -o a.yaml", ""), ": 1000 vectors")
	}
}

func TestGenFromACapture(t *testing.T) {
	capture := inScratchFolder(t)
	all, _, status := perigee(t, "vectors", "gen", "snack", "--capture", "link.pcap", "-o", "-")
	require.Zero(t, status)
	assert.Contains(t, all, "150600000001", "the capture's first SNACK")
	first := strings.Join(strings.SplitAfter(all, "\n")[:1+5], "")
	assert.Contains(t, assertPrints(t, "vectors gen snack --capture link.pcap --count 5 --seed 2 -o -", first), "--seed has no effect")

	var piped strings.Builder
	args := strings.Fields("vectors gen snack --capture - -o -")
	assert.Zero(t, run(t.Context(), args, bytes.NewReader(capture), &piped, io.Discard))
	assert.Equal(t, strings.ReplaceAll(all, "link.pcap", "standard input"), piped.String())

	const fileHeader = 24
	require.NoError(t, os.WriteFile("cut.pcap", capture[:fileHeader+20], 0o600))
	said := assertPrints(t, "vectors gen snack --capture cut.pcap -o cut.yaml", "")
	assert.Contains(t, said, "warning: cut.pcap: ")
	assert.Contains(t, said, "the suite is empty")
	empty, err := vectors.Open("cut.yaml")
	require.NoError(t, err)
	assert.Equal(t, 1, strings.Count(asJSONLines(t, empty), "\n"))
}

func TestAGenThatFailsLeavesTheOldFile(t *testing.T) {
	inScratchFolder(t)
	require.NoError(t, os.WriteFile("old.yaml", []byte("an earlier suite"), 0o600))
	for line, cause := range map[string]string{
		"-o old.yaml":                             "needs one block",
		"snack":                                   "-o FILE",
		"crc -o old.yaml":                         "the blocks are checksum",
		"snack -o new.txt":                        "must end in .jsonl or .yaml",
		"snack -o missing/new.yaml":               "cannot write missing/new.yaml",
		"snack -o old.yaml --count 0":             "--count must be at least 1",
		"snack -o old.yaml --seed -1":             "not a whole number",
		"snack -o old.yaml --ranges 65":           "--ranges is 65",
		"snack -o old.yaml --contexts 0":          "--contexts is 0",
		"snack -o old.yaml --capture none.pcap":   "cannot read none.pcap",
		"snack -o old.yaml --capture old.yaml":    "old.yaml",
		"checksum -o old.yaml --count 2000000000": "write it as JSON Lines",
	} {
		assertRefuses(t, "vectors gen "+line, cause)
	}
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for _, line := range []string{"vectors gen snack -o old.yaml", "vectors gen snack -o old.yaml --capture link.pcap"} {
		assert.Equal(t, exitUsage, run(interrupted, strings.Fields(line), nil, io.Discard, io.Discard), line)
	}

	old, err := os.ReadFile("old.yaml")
	require.NoError(t, err)
	assert.Equal(t, "an earlier suite", string(old))
	files, err := filepath.Glob("*")
	require.NoError(t, err)
	assert.Equal(t, []string{"link.pcap", "old.yaml"}, files)
}
