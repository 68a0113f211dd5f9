package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCatPrintsEitherEncodingAsJSONLines(t *testing.T) {
	want, err := os.ReadFile("../../vectors/testdata/version1.jsonl")
	require.NoError(t, err)
	for _, file := range []string{"version1.yaml", "version1.jsonl"} {
		stdout, stderr, status := perigee(t, "vectors", "cat", "../../vectors/testdata/"+file)
		require.Zero(t, status, stderr)
		assert.Equal(t, string(want), stdout, file)
	}
}

func TestCatPrintsTheWrittenCases(t *testing.T) {
	want, _, _ := perigee(t, "vectors", "cat", "../../vectors/cases/snack.yaml")
	stdout, stderr, status := perigee(t, "vectors", "cat", "--cases", "snack")
	require.Zero(t, status, stderr)
	assert.Equal(t, want, stdout)
}

func TestCatRefusesBadUsage(t *testing.T) {
	for args, cause := range map[string]string{
		"": "needs one file", "a --cases snack": "needs one file", "--cases crc": "no block is named", "absent.yaml": "absent.yaml",
	} {
		_, stderr, status := perigee(t, strings.Fields("vectors cat "+args)...)
		assert.Equal(t, exitUsage, status, args)
		assert.Contains(t, stderr, cause, args)
	}
}

func TestCatShowsNamedFields(t *testing.T) {
	stdout, stderr, status := perigee(t, "vectors", "cat", "--cases", "snack", "--fields")
	require.Zero(t, status, stderr)
	assert.Contains(t, stdout, `"request":{"start":3072,"end":7168},"status":"ok","response":{"ack":0}}`)
}

func TestCatShowsNamedFieldsInsideAMapsLimits(t *testing.T) {
	t.Chdir(t.TempDir())
	writeCoreMap(t, "core.yaml", "limits: {contexts: 2}")
	const line = "vectors cat --cases snack --map core.yaml"
	want, _, _ := perigee(t, strings.Fields(line)...)
	named, _, _ := perigee(t, strings.Fields(line+" --fields")...)
	assert.Contains(t, named, `"request":{"next":0,"unit":1024}`)
	saveText(t, "named.jsonl", named)
	assertPrints(t, "vectors cat named.jsonl", want)
}
