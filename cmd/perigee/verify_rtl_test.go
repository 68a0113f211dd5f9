package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
)

// inExample makes the current folder a copy of the tutorial's.
func inExample(t *testing.T) {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("../../examples/carry-bug")))
	t.Chdir(dir)
}

func readText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func writeText(t *testing.T, path, content string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
	require.NoError(t, os.WriteFile(path, []byte(content), 0o666))
}

// TestTutorial follows the page: it runs each command, looks for each line of output,
// and applies the patch. In the page, "..." stands for anything.
func TestTutorial(t *testing.T) {
	page := readText(t, "../../docs/tutorial.md")
	inExample(t)
	var statuses []int
	for _, m := range regexp.MustCompile("(?s)```(console|diff|yaml)\n(.*?)\n```").FindAllStringSubmatch(page, -1) {
		first, rest, _ := strings.Cut(m[2], "\n")
		switch m[1] {
		case "yaml":
			assert.Equal(t, m[2]+"\n", readText(t, "csum.yaml"))
		case "diff":
			assert.Contains(t, readText(t, "perigee-failures/checksum.vcd"), " folded [16:0] $end")
			writeText(t, "csum.v", strings.Replace(readText(t, "csum.v"), first[1:], rest[1:], 1))
		default:
			stdout, stderr, status := perigee(t, strings.Fields(strings.TrimPrefix(first, "$ perigee"))...)
			statuses = append(statuses, status)
			for line := range strings.SplitSeq(rest, "\n") {
				assert.Regexp(t, "(?m)^"+strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*")+"$", stdout+stderr)
			}
		}
	}
	assert.Equal(t, []int{exitUsage, exitFailure, exitFailure, 0}, statuses)
	assert.Contains(t, readText(t, "report.html"), "<svg")
}

func TestVerifyTakesAProjectAsItIs(t *testing.T) {
	inExample(t)
	// Verilog-2001 with a SystemVerilog keyword for a name, a delay, an include, a
	// library, a parameter and an input to tie.
	core := strings.NewReplacer(
		"module csum (", "`include \"carry.vh\"\nmodule csum #(parameter ON = 0, parameter NAME = \"\") (input wire [1:0] byte,",
		"wire [15:0] sum = folded[15:0];", "wire [15:0] sum; add a(folded[15:0], `CARRY && ON && NAME == \"a b\" && byte == `MODE, sum);",
		"done <= 1'b0;", "done <= #1 1'b0;",
	).Replace(readText(t, "csum.v"))
	const dir = "my $HOME's ip/"
	writeText(t, dir+"the core.v", core)
	writeText(t, dir+"lib/add.v", "module add(input [15:0] a, input b, output [15:0] y); assign y = a + b; endmodule\n")
	writeText(t, dir+"in c/carry.vh", "`define CARRY folded[16]\n")
	writeText(t, dir+"core.f", `+incdir+"in c" -y lib "the core.v"`)
	writeText(t, "csum.yaml", readText(t, "csum.yaml")+"tie: {byte: 2}\n")
	verify := func(more ...string) (string, int) {
		stdout, stderr, status := perigee(t, append([]string{
			"verify", "checksum", "--rtl", dir + "core.f", "--top", "csum", "--map", "csum.yaml", "--count", "0", "--no-shrink",
			"-DMODE=2", "-GON=1", `-GNAME="a b"`, "--junit", "junit.xml",
		}, more...)...)
		return stdout + stderr, status
	}
	out, status := verify("--width", "16")
	require.Zero(t, status, out)
	assert.NotContains(t, readText(t, "junit.xml"), "<error")

	for says, args := range map[string][]string{
		"s_axis_tdata has a width of 16, expected 64": {"--width", "64"},
		"no parameter is named OFF":                   {"-GOFF=1"},
		"'other' was not found":                       {"--top", "other"},
	} {
		out, status = verify(args...)
		assert.Equal(t, exitUsage, status)
		assert.Contains(t, out, says)
	}
	assert.Contains(t, readText(t, "junit.xml"), "<error", "the pass must not stay behind")

	writeText(t, dir+"in c/carry.vh", "`define CARRY 0\n")
	out, status = verify("--width", "16")
	assert.Equal(t, exitFailure, status, out)
	assert.NoDirExists(t, "perigee-failures")

	writeText(t, dir+"in c/carry.vh", "\nnonsense;\n")
	out, _ = verify()
	assert.Contains(t, out, dir+"in c/carry.vh:2:")
}

// checkShardsUnderParallel runs the program in bin as the manual says to.
func checkShardsUnderParallel(t *testing.T, bin string) {
	const shards = 3
	c := exec.CommandContext(t.Context(), "sh", "-ec", fmt.Sprintf(`
		seq %[1]d | parallel 'perigee verify sdnv-encode --shard {}/%[1]d --json > shard-{}.json'
		perigee report shard-*.json --json > merged.json
		perigee verify sdnv-encode --json > whole.json`, shards))
	c.Dir = t.TempDir()
	c.Env = append(os.Environ(), "PATH="+bin+":"+os.Getenv("PATH"), "PARALLEL_HOME="+c.Dir)
	out, err := c.CombinedOutput()
	require.NoError(t, err, "%s", out)
	load := func(name string) report.Block {
		r, err := report.Load(filepath.Join(c.Dir, name))
		require.NoError(t, err)
		return r.Blocks[0]
	}
	whole, merged := load("whole.json"), load("merged.json")
	assert.True(t, merged.Judged)
	assert.Equal(t, []any{whole.Vectors, whole.OctetsIn, whole.Coverage}, []any{merged.Vectors, merged.OctetsIn, merged.Coverage})
	assert.Less(t, load("shard-1.json").Vectors, whole.Vectors/2)
}
