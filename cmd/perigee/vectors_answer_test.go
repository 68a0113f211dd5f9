package main

import (
	"context"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const snackRequests = `format: perigee-vectors
version: 1
block: snack
parameters: {contexts: 2, ranges: 1}
seed: 9
vectors:
  - {op: open, request: {next: 0, unit: 1024}}
  - {name: first, covers: SNACK-VECTOR, op: segment, request: {start: 3072, end: 7168}}
  - {name: second, op: segment, request: {start: 8192, end: 9216}}
  - {op: report, request: {space: 40}}
  - {reset: true, op: close}
`

func saveText(t *testing.T, path, contents string) {
	t.Helper()
	require.NoError(t, os.WriteFile(path, []byte(contents), 0o600))
}

func savedText(t *testing.T, path string) string {
	t.Helper()
	contents, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(contents)
}

func TestAnswerFillsInASuiteOfRequests(t *testing.T) {
	t.Chdir(t.TempDir())
	saveText(t, "in.yaml", snackRequests)
	assert.Equal(t, `perigee: warning: the model answers 2 of the requests with an error; the first is "second", with table-full`+
		"\nout.yaml: 5 vectors for snack\n", assertPrints(t, "vectors answer in.yaml -o out.yaml", ""))
	for _, want := range []string{
		"parameters: {contexts: 2, ranges: 1}\nseed: 9\n",
		`covers: "SNACK-VECTOR"`,
		"request: {start: 3072, end: 7168}",
		`status: "table-full"`,
		`response: {ack: 0, options: "150600000003"}`,
		`status: "no-context"`,
	} {
		assert.Contains(t, savedText(t, "out.yaml"), want)
	}

	for _, flag := range []string{"", " --fields"} {
		want, _, _ := perigee(t, strings.Fields("vectors cat out.yaml"+flag)...)
		assert.Equal(t, flag != "", strings.Contains(want, `"request":{"start":3072,"end":7168}`))
		assert.Equal(t, "standard output: 5 vectors for snack\n", assertPrints(t, "vectors answer out.yaml -o -"+flag, want))
		assertPrints(t, "vectors answer in.yaml -o out.jsonl"+flag, "")
		assert.Equal(t, want, savedText(t, "out.jsonl"))
	}
}

func TestAnswerWarnsOfAnswersThatItChanged(t *testing.T) {
	t.Chdir(t.TempDir())
	saveText(t, "in.yaml", strings.NewReplacer(
		"name: first,", "name: first, response: {ack: 0},",
		"name: second,", "name: second, response: {ack: 0},",
		"op: close", "op: close, status: bad-slot",
	).Replace(snackRequests))
	said := assertPrints(t, "vectors answer in.yaml -o out.yaml", "")
	assert.Contains(t, said, `warning: changed 2 of the 3 answers that were given; the first is in "second"`)
}

func TestAnAnswerThatFailsLeavesTheOldFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	const header = `{"format":"perigee-vectors","version":1,"block":"snack"}` + "\n"
	files := map[string]string{
		"in.yaml":     snackRequests,
		"empty.jsonl": header,
		"bad.jsonl":   header + `{"op":"close"}` + "\n" + `{"request":{"start":1}}`,
		"old.jsonl":   "an earlier suite",
	}
	for path, contents := range files {
		saveText(t, path, contents)
	}
	for line, cause := range map[string]string{
		"in.yaml":                "-o FILE",
		"-o old.jsonl":           "needs one suite",
		"in.yaml -o new.txt":     "must end in .jsonl or .yaml",
		"in.yaml -o ./in.yaml":   "in.yaml",
		"none.yaml -o old.jsonl": "cannot read none.yaml",
		"bad.jsonl -o old.jsonl": "bad.jsonl:3:12: request: a value for end is missing",
	} {
		assertRefuses(t, "vectors answer "+line, cause)
	}
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for _, input := range []string{"in.yaml", "empty.jsonl"} {
		args := []string{"vectors", "answer", input, "-o", "old.jsonl"}
		assert.Equal(t, exitUsage, run(interrupted, args, nil, io.Discard, io.Discard), input)
	}

	left, err := os.ReadDir(".")
	require.NoError(t, err)
	for _, file := range left {
		assert.Equal(t, files[file.Name()], savedText(t, file.Name()))
	}
	assert.Len(t, left, len(files))
}
