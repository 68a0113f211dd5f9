package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

const checksumSuiteHeader = `{"format":"perigee-vectors","version":1,"block":"checksum"}` + "\n"

// checksumSuite writes a suite that expects those checksums of RFC 1071's example.
func checksumSuite(t *testing.T, name string, responses ...string) string {
	t.Helper()
	suite := checksumSuiteHeader
	for _, r := range responses {
		suite += fmt.Sprintf(`{"name":"expects %s","op":"sum","request":"0001f203f4f5f6f7","status":"ok","response":%[1]q}`+"\n", r)
	}
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(suite), 0o666))
	return path
}

func TestVerifyPrintsJSON(t *testing.T) {
	path := checksumSuite(t, "good.jsonl", "220d", "220d")
	stdout, stderr, status := perigee(t, "verify", "--vectors", path, "--vectors", path, "--count", "5", "--json")
	require.Zero(t, status, stderr)
	var report struct{ Blocks []map[string]any }
	require.NoError(t, json.Unmarshal([]byte(stdout), &report))
	require.Len(t, report.Blocks, 1)
	b := report.Blocks[0]
	assert.Subset(t, b, map[string]any{"block": "checksum", "vectors": 9.0, "failures": 0.0})
	assert.Positive(t, b["clocks"])
	assert.Positive(t, b["seconds"])
}

func TestVerifyRefusesBadInput(t *testing.T) {
	good := checksumSuite(t, "good.jsonl", "220d")
	for says, args := range map[string][]string{
		`no block is named "crc"`:                                    {"crc"},
		"snack does not support a width of 128 bits; it supports 64": {"snack", "--width", "128"},
		"checksum does not support a width of 24":                    {"--vectors", good, "--width", "24"},
		"no block supports a width of -8":                            {"--width", "-8"},
		`for "--count"`:                                              {"--count", "-1"},
		"not among the blocks named":                                 {"snack", "--vectors", good},
		"with I from 1 to N":                                         {"--shard", "0/4"},
		"--top needs --rtl":                                          {"--top", "core"},
		"--junit is empty":                                           {"--junit", ""},
		"--rtl needs the block":                                      {"--rtl", "core.v"},
		"are both named":                                             {"checksum", "snack", "--rtl", "core.v"},
		"is an input":                                                {"--vectors", good, "--html", good},
		"absent.yaml":                                                {"--vectors", "absent.yaml"},
		"absent.pcap":                                                {"--capture", "absent.pcap"},
		"good.jsonl":                                                 {"--capture", good},
		"can be read only once":                                      {"--capture", os.DevNull},
		"bad.jsonl:3":                                                {"--vectors", checksumSuite(t, "bad.jsonl", "220d", "xy")},
		"nothing was checked":                                        {"--vectors", checksumSuite(t, "empty.jsonl")},
	} {
		stdout, stderr, status := perigee(t, append([]string{"verify"}, args...)...)
		assert.Equal(t, exitUsage, status, args)
		assert.Contains(t, stderr, says)
		assert.NotContains(t, stdout, "pass", args)
	}
}

func TestVerifyPassesOnPublicCaptures(t *testing.T) {
	dir := os.Getenv("PERIGEE_CAPTURES")
	if dir == "" {
		t.Skip("PERIGEE_CAPTURES does not name a folder of captures")
	}
	files, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, f := range files {
		t.Run(f.Name(), func(t *testing.T) {
			stdout, stderr, status := perigee(t, "verify", "--capture", filepath.Join(dir, f.Name()))
			assert.Zero(t, status, stdout+stderr)
		})
	}
}

// install builds the program, and returns the folder that it is in.
func install(t *testing.T) (bin string) {
	t.Helper()
	bin = t.TempDir()
	c := exec.CommandContext(t.Context(), "go", "install", ".")
	c.Env = append(os.Environ(), "GOBIN="+bin)
	out, err := c.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return bin
}

func TestInstalledVerify(t *testing.T) {
	bin := install(t)

	// shell starts a command line in an empty folder, with the program on PATH.
	shell := func(t *testing.T, line string, env ...string) (wait func() (stdout, stderr string, status int), _ *os.Process) {
		c := exec.CommandContext(t.Context(), "/bin/sh", "-c", "exec "+line)
		var stdout, stderr bytes.Buffer
		c.Dir, c.Stdout, c.Stderr = t.TempDir(), &stdout, &stderr
		c.Env = append(append(os.Environ(), "PATH="+bin+":"+os.Getenv("PATH")), env...)
		require.NoError(t, c.Start())
		return func() (string, string, int) {
			_ = c.Wait() // the status tells
			litter, err := os.ReadDir(c.Dir)
			assert.NoError(t, err)
			assert.Empty(t, litter)
			return stdout.String(), stderr.String(), c.ProcessState.ExitCode()
		}, c.Process
	}

	t.Run("passes in any folder", func(t *testing.T) {
		wait, _ := shell(t, "perigee verify --count 100")
		stdout, stderr, status := wait()
		assert.Zero(t, status, stdout+stderr)
		assert.Regexp(t, `^block +vectors +failures +clocks .*\n([a-z0-9-]+ +[1-9]\d+ +0 +[1-9]\d+ .* pass\n)+$`, stdout)
		assert.Equal(t, len(block.All()), strings.Count(stdout, " pass\n"))
	})

	t.Run("gives a command that repeats a mismatch", func(t *testing.T) {
		path := checksumSuite(t, `it's "$wrong", a; b.jsonl`, "220d", "220e")
		first, _, status := perigee(t, "verify", "--seed", "3", "--count", "50", "--vectors", path)
		require.Equal(t, exitFailure, status)
		assert.Contains(t, first, `FAIL checksum: vector "expects 220e", number 2 of it's`)
		assert.Contains(t, first, "octet 1 is 0x0d, expected 0x0e")
		assert.Contains(t, first, "the suite expects something other than the model's answer")
		m := regexp.MustCompile(`(?s)^.*reproduce: ([^\n]*)\n`).FindStringSubmatch(first)
		require.NotNil(t, m, first)
		wait, _ := shell(t, m[1])
		again, _, status := wait()
		assert.Equal(t, exitFailure, status)
		assert.Contains(t, again, m[0], "the same failure at the same clocks")
	})

	t.Run("spreads over GNU parallel", func(t *testing.T) { checkShardsUnderParallel(t, bin) })

	t.Run("says how to get Verilator", func(t *testing.T) {
		wait, _ := shell(t, "perigee verify", "PATH="+bin)
		stdout, stderr, status := wait()
		assert.Equal(t, exitUsage, status)
		assert.Empty(t, stdout)
		assert.Contains(t, stderr, "apt-get install verilator")
	})

	t.Run("leaves nothing when interrupted in a build", func(t *testing.T) {
		home := t.TempDir()
		wait, process := shell(t, "perigee verify --count 1000000000", "XDG_CACHE_HOME="+home, "TMPDIR="+home)
		scratch := func(pattern string) []string {
			found, err := filepath.Glob(filepath.Join(home, "perigee", "sim", pattern))
			assert.NoError(t, err)
			return found
		}
		require.Eventually(t, func() bool { return len(scratch("tmp-*/model.cpp")) > 0 }, 10*time.Minute, 10*time.Millisecond)
		require.NoError(t, process.Signal(os.Interrupt))
		stdout, stderr, status := wait()
		assert.Equal(t, exitUsage, status)
		assert.Empty(t, stdout)
		assert.Equal(t, "perigee: interrupted\n", stderr)
		assert.Empty(t, scratch("tmp-*"))
	})
}
