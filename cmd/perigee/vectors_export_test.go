package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestExportWritesAllOrNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	const header = `{"format":"perigee-vectors","version":1,"block":"checksum"}` + "\n"
	const good = header + `{"name":"a","argument":5,"request":"0102030405","response":"f6f4"}` + "\n"
	for name, text := range map[string]string{"good.jsonl": good, "cut.jsonl": good + `{"req`, "none.jsonl": header} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o666))
	}
	for cause, args := range map[string][]string{
		"cut.jsonl:3":                          {"cut.jsonl"},
		"none.jsonl: the suite has no vectors": {"none.jsonl"},
		"use csv, memh, pcap or vhdl":          {"good.jsonl", "--format", "vcd"},
		"--width is 24":                        {"good.jsonl", "--width", "24"},
		"is an input":                          {"good.jsonl", "-o", "good.jsonl"},
		"out.pcapng: the extension is not":     {"good.jsonl", "--format", "pcap", "-o", "out.pcapng"},
		"out.pcap.xz: the extension is not":    {"good.jsonl", "--format", "pcap", "-o", "out.pcap.xz"},
		"cannot write":                         {"good.jsonl", "-o", "absent/out.memh"},
	} {
		_, stderr, status := perigee(t, append([]string{"vectors", "export", "--format", "memh", "-o", "out.memh"}, args...)...)
		assert.Equal(t, exitUsage, status, cause)
		assert.Contains(t, stderr, cause)
		files, _ := filepath.Glob("*")
		assert.Len(t, files, 3, cause)
	}

	_, stderr, status := perigee(t, "vectors", "export", "good.jsonl", "--format", "memh", "-o", ".")
	require.Zero(t, status, stderr)
	assert.FileExists(t, "checksum_bench.sv")
	memh, err := os.ReadFile("checksum.memh")
	require.NoError(t, err)
	assert.Regexp(t, "^50474d48 00000001 00000000 00000100 00000010\n563a0100 00000005 00050002\n"+
		"61000000\n01020304 05000000\nf6f40000\n454e4421 00000001\n[0-9a-f]{8}\n$", string(memh))

	stdout, stderr, status := perigee(t, "vectors", "export", "good.jsonl", "--format", "pcap", "-o", "-")
	assert.Zero(t, status)
	assert.Contains(t, stderr, "the requests of checksum are not packets")
	assert.Contains(t, stdout, "\x88\xb5\x01\x02\x03\x04\x05")

	_, stderr, status = perigee(t, "vectors", "export", "good.jsonl", "--format", "pcap", "-o", "out.pcap.gz")
	require.Zero(t, status, stderr)
	packed, err := os.ReadFile("out.pcap.gz")
	require.NoError(t, err)
	assert.Equal(t, "\x1f\x8b", string(packed[:2]))
	assert.Len(t, framesAt(t, "out.pcap.gz"), 2)
}

func TestExportAsCSV(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("asked.yaml", []byte(`{format: perigee-vectors, version: 1, block: snack, vectors: [
  {op: open, request: {next: 0, unit: 1024}},
  {op: segment, request: {start: 3072, end: 7168}},
  {name: "=1+1", op: report, request: {space: 40}}]}`), 0o666))
	_, stderr, status := perigee(t, "vectors", "export", "asked.yaml", "--format", "csv", "-o", "out.csv")
	assert.Equal(t, exitUsage, status)
	assert.Contains(t, stderr, `asked.yaml: vector 2, "vector 2"`)
	assert.NoFileExists(t, "out.csv")

	assertPrints(t, "vectors answer asked.yaml -o answered.yaml", "")
	_, stderr, status = perigee(t, "vectors", "export", "answered.yaml", "--format", "csv", "-o", ".")
	require.Zero(t, status, stderr)
	assert.Regexp(t, "^snack.csv: 1 row from 3 vectors for snack\n  left out 2 vectors: ", stderr)
	rows, err := os.ReadFile("snack.csv")
	require.NoError(t, err)
	assert.Equal(t, "name,ack,unit,received,form,space,options,version\r\n'=1+1,0,1024,3072-7168,short,40,0x150600000003,1\r\n", string(rows))
}

func TestExportForVHDL(t *testing.T) {
	core, err := filepath.Abs("../../internal/app/export/testdata/checksum.vhd")
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	assertPrints(t, "vectors gen checksum --count 20 -o suite.jsonl", "")
	require.NoError(t, os.Symlink("suite.jsonl", "taken_bench.vhd"))
	export := func(args ...string) (stdout, stderr string, status int) {
		return perigee(t, append([]string{"vectors", "export", "suite.jsonl", "--format", "vhdl", "-o", "out.txt"}, args...)...)
	}
	for cause, args := range map[string][]string{
		`--top is "a;b": an entity's name`:                      {"--top", "a;b"},
		`--top is "": an entity's name`:                         {"--top", ""},
		`--top is "Buffer": that is a reserved word`:            {"--top", "Buffer"},
		`--top is "wire": that is a keyword`:                    {"--top", "wire", "--format", "memh"},
		"--top is for a bench, and the format pcap has none":    {"--top", "a", "--format", "pcap"},
		"--omit is for a bench, and an export to a stream":      {"--omit", "DATA_W", "-o", "-"},
		`--omit names "CONTEXTS", and checksum has only DATA_W`: {"--omit", "DATA_W,CONTEXTS"},
		"--width is 24":                         {"--width", "24"},
		"out.txt.gz: a vhdl file is plain text": {"-o", "out.txt.gz"},
		"is an input":                           {"-o", "taken.txt"},
	} {
		_, stderr, status := export(args...)
		assert.Equal(t, exitUsage, status, cause)
		assert.Contains(t, stderr, cause)
		files, _ := filepath.Glob("*")
		assert.Len(t, files, 2, cause)
	}

	stdout, stderr, status := export("-o", "-")
	require.Zero(t, status, stderr)
	_, stderr, status = export("-o", ".")
	require.Zero(t, status, stderr)
	text, err := os.ReadFile("checksum.txt")
	require.NoError(t, err)
	assert.Equal(t, stdout, string(text))
	out, err := exec.CommandContext(t.Context(), "ghdl", "-c", "--std=08", core, "checksum_bench.vhd", "-r", "pg_bench").CombinedOutput()
	require.NoError(t, err, string(out))
	assert.Contains(t, string(out), "PASS 20 vectors")

	for format, want := range map[string][2]string{
		"vhdl": {"out_bench.vhd", "entity work.mine\n    port map"},
		"memh": {"out_bench.sv", "`define PG_CORE mine\n"},
	} {
		_, stderr, status = export("--format", format, "--top", "mine", "--omit", "DATA_W")
		require.Zero(t, status, stderr)
		bench, err := os.ReadFile(want[0])
		require.NoError(t, err)
		assert.Contains(t, string(bench), want[1])
	}
}
