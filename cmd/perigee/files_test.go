package main

import (
	"io"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
)

// redirected runs a command line that may hold <FILE and >>FILE.
func redirected(t *testing.T, line string) (stderr string, status int) {
	t.Helper()
	open := func(path string, flag int) *os.File {
		f, err := os.OpenFile(path, flag, 0)
		require.NoError(t, err)
		t.Cleanup(func() { f.Close() })
		return f
	}
	var args []string
	var stdin io.Reader = strings.NewReader("")
	stdout := io.Discard
	for word := range strings.FieldsSeq(line) {
		switch {
		case strings.HasPrefix(word, "<"):
			stdin = open(word[1:], os.O_RDONLY)
		case strings.HasPrefix(word, ">>"):
			stdout = open(word[2:], os.O_WRONLY|os.O_APPEND)
		default:
			args = append(args, word)
		}
	}
	var diagnostics strings.Builder
	status = run(t.Context(), args, stdin, stdout, &diagnostics)
	return diagnostics.String(), status
}

// folderContents returns the text of each file under the current folder.
func folderContents(t *testing.T) map[string]string {
	t.Helper()
	contents := map[string]string{}
	require.NoError(t, fs.WalkDir(os.DirFS("."), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			contents[path] = readText(t, path)
		}
		return err
	}))
	return contents
}

// amongInputs makes the current folder one with an input of every kind.
func amongInputs(t *testing.T) {
	t.Helper()
	network := readText(t, "../../examples/tcons/router.yaml")
	inExample(t)
	suite := readText(t, checksumSuite(t, "suite.jsonl", "220d"))
	recorded := string(capturetest.Recorded(t, "scps-snack.pcap"))
	for path, content := range map[string]string{
		"in.pcap": recorded, "pcap.jsonl": recorded, "contexts.yaml": "version: 1\nconnections: []\n",
		"suite.jsonl": suite, "x_bench.sv": suite, "checksum.pcap": suite, "shard.json": "{}", "tcons-check.jsonl": network,
		"core.f": "+incdir+inc -f more.f", "more.f": "broken.v", "broken.v": "`include \"defs.vh\"\nnonsense", "inc/defs.vh": "",
	} {
		writeText(t, path, content)
	}
	require.NoError(t, os.Symlink("pcap.jsonl", "soft.jsonl"))
	require.NoError(t, os.Link("contexts.yaml", "hard.pcap"))
}

func TestNoOutputReplacesAnotherFile(t *testing.T) {
	const core = "verify checksum --rtl core.f --top csum --map csum.yaml "
	amongInputs(t)
	before := folderContents(t)
	for says, lines := range map[string][]string{
		"is an input": {
			"decompress in.pcap --contexts contexts.yaml -o contexts.yaml",
			"compress in.pcap --contexts contexts.yaml -o hard.pcap",
			"compress in.pcap --contexts contexts.yaml -o - >>contexts.yaml",
			"compress in.pcap -o - >>in.pcap",
			"inspect - <in.pcap >>in.pcap",
			"vectors gen checksum --capture pcap.jsonl -o soft.jsonl",
			"vectors gen checksum --capture - -o pcap.jsonl <pcap.jsonl",
			"vectors gen checksum --capture in.pcap -o - >>in.pcap",
			"vectors cat suite.jsonl >>suite.jsonl",
			"vectors export x_bench.sv --format memh -o x.memh",
			"vectors export checksum.pcap --format pcap -o .",
			"vectors export suite.jsonl --format memh -o - >>suite.jsonl",
			"report - --html shard.json <shard.json",
			"report shard.json >>shard.json",
			"tcons run tcons-check.jsonl --save-vectors .",
			"tcons run tcons-check.jsonl >>tcons-check.jsonl",
			"verify --capture in.pcap --junit inc/../in.pcap",
			"verify --capture - --html in.pcap <in.pcap",
			"verify --vectors suite.jsonl --json >>suite.jsonl",
			core + "--junit csum.yaml",
			core + "--junit core.f",
			core + "--junit more.f",
			core + "--html broken.v",
			core + "--html csum.v",
			core + "--html inc/defs.vh",
		},
		"named for two outputs": {
			"verify --junit new --html inc/../new",
			"verify --json --junit shard.json >>shard.json",
			"report shard.json --junit pcap.jsonl --html soft.jsonl",
			"tcons run csum.yaml --json --save-vectors . >>tcons-check.jsonl",
		},
	} {
		for _, line := range lines {
			stderr, status := redirected(t, line)
			assert.Equal(t, exitUsage, status, line)
			assert.Contains(t, stderr, says, line)
			require.Equal(t, before, folderContents(t), line)
		}
	}
}

func TestWhatLosesNothingIsNoClash(t *testing.T) {
	amongInputs(t)
	for _, line := range []string{
		"compress in.pcap --contexts contexts.yaml -o in.pcap",
		"decompress - -o in.pcap <in.pcap",
		"verify --vectors suite.jsonl --json --junit /dev/null --html /dev/null >>/dev/null",
	} {
		stderr, status := redirected(t, line)
		assert.Zero(t, status, "%s: %s", line, stderr)
	}
}

func TestASavedFailureTakesAFreeName(t *testing.T) {
	inExample(t)
	coreMap := readText(t, "csum.yaml")
	writeText(t, "checksum.yaml", coreMap)
	stderr, status := redirected(t, "verify checksum --rtl csum.v --top csum --map checksum.yaml --failures . --junit checksum-again.vcd")
	require.Equal(t, exitFailure, status, stderr)
	assert.Equal(t, coreMap, readText(t, "checksum.yaml"))
	assert.Contains(t, readText(t, "checksum-again.vcd"), "<testsuite")
	assert.Contains(t, readText(t, "checksum-again-again.yaml"), "perigee-vectors")
	assert.Contains(t, readText(t, "checksum-again-again.vcd"), "$enddefinitions")
}

func TestMemhIsRefusedTheNameOfAPackedFile(t *testing.T) {
	amongInputs(t)
	for _, name := range []string{"m.gz", "m.memh.XZ"} {
		stderr, status := redirected(t, "vectors export suite.jsonl --format memh -o "+name)
		assert.Equal(t, exitUsage, status)
		assert.Contains(t, stderr, name+": a memh file is plain text")
		assert.NoFileExists(t, name)
	}
}
