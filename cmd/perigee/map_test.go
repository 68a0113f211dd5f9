package main

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/usercore"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// guessed returns what map prints.
func guessed(t *testing.T, args ...string) string {
	t.Helper()
	stdout, stderr, status := perigee(t, append([]string{"map"}, args...)...)
	require.Zero(t, status, stderr)
	assert.Empty(t, stderr)
	return stdout
}

// adapterOf returns the adapter that verify makes for an example's core, or for another top.
func (e example) adapterOf(t *testing.T, top, mapPath string, moreFiles ...string) string {
	t.Helper()
	o := usercore.Options{Top: top, Map: mapPath, Files: moreFiles}
	for i, word := range e.command {
		if word == "--rtl" {
			o.Files = append(o.Files, e.command[i+1])
		}
	}
	b, err := block.Find(e.command[1])
	require.NoError(t, err)
	tools, err := verilate.FindTools(t.Context())
	require.NoError(t, err)
	core, err := usercore.Open(o).Load(t.Context(), tools, b)
	require.NoError(t, err)
	return core.Limits.Describe(b) + "\n" + string(core.Source)
}

func TestMapGuessesEachExample(t *testing.T) {
	for _, e := range readExamples(t) {
		t.Run(e.folder, func(t *testing.T) {
			e.enter(t)
			top := e.flag("--top")
			// The timing of a status is otherwise found by trial, which takes a build.
			first := strings.Replace(guessed(t, e.command[1:]...), "# status-timing:", "status-timing:", 1)
			writeText(t, "first.yaml", first)
			assert.Equal(t, e.adapterOf(t, top, e.flag("--map")), e.adapterOf(t, top, "first.yaml"), first)

			writeText(t, "wrapper.sv", guessed(t, slices.Concat(e.command[1:], []string{"--wrapper"})...))
			assert.Contains(t, e.adapterOf(t, top+"_wrapper", "", "wrapper.sv"), top+"_wrapper")
		})
	}
}

func TestAWrapperOfACoreWithStreamsNeedsNoWork(t *testing.T) {
	inExample(t)
	writeText(t, "csum.v", strings.Replace(readText(t, "csum.v"), "sum = folded[15:0]", "sum = folded[15:0] + folded[16]", 1))
	wrapper := guessed(t, "checksum", "--rtl", "csum.v", "--top", "csum", "--wrapper")
	assert.NotContains(t, wrapper, "TODO:")
	writeText(t, "wrapper.sv", wrapper)
	writeText(t, "limits.yaml", "{format: perigee-core, version: 1, limits: {max-packet: 1500}}")
	stdout, stderr, status := perigee(t, "verify", "checksum", "--rtl", "csum.v", "wrapper.sv", "--top", "csum_wrapper", "--map", "limits.yaml", "--count", "0")
	assert.Zero(t, status, stdout+stderr)
}

func TestMapOfACoreThatItCannotGuess(t *testing.T) {
	t.Chdir(t.TempDir())
	writeText(t, "odd.v", "module odd(input clk, input \\a:b , input [2:0] \\wire , output [4:0] \\#y ); assign \\#y = \\wire ; endmodule\n")
	stdout, stderr, status := perigee(t, "map", "crc16", "--rtl", "odd.v", "--top", "odd")
	require.Zero(t, status, stderr)
	assert.Contains(t, stderr, "no request was found, since")
	writeText(t, "odd.yaml", stdout)
	m, err := coremap.Read("odd.yaml", block.CRC16)
	require.NoError(t, err)
	assert.Len(t, m.Ties, 2)

	_, commented, _ := strings.Cut(stdout, "# Here it is:")
	writeText(t, "wrapper.sv", strings.ReplaceAll(commented, "\n#", "\n"))
	out, err := exec.CommandContext(t.Context(), "iverilog", "-g2012", "-o", "wrapper.vvp", "odd.v", "wrapper.sv").CombinedOutput()
	assert.NoError(t, err, "%s", out)
	assert.FileExists(t, "wrapper.vvp")
}

func TestMapKeepsAnInterfacesParameters(t *testing.T) {
	example{folder: "options-bug"}.enter(t)
	first := guessed(t, "ip-checksum", "--rtl", "stream_if.sv", "ipv4_verifier.sv", "--top", "ipv4_verifier", "--map", "ipv4_verifier.yaml", "-Gpacket.DATA_W=32")
	assert.Contains(t, first, "\ninterfaces:\n  packet: {DATA_W: 32}\n")
	assert.Contains(t, first, "\n  width: 32 ")
}

func TestMapRefusesBadUsage(t *testing.T) {
	inExample(t)
	require.NoError(t, os.WriteFile("empty.yaml", nil, 0o666))
	for says, args := range map[string]string{
		"needs a block and a core": "checksum --top csum",
		"nonsense":                 "nonsense --rtl csum.v --top csum",
		"needs --top":              "checksum --rtl csum.v",
		"--map is empty":           "checksum --rtl csum.v --top csum --map=",
		"empty.yaml":               "checksum --rtl csum.v --top csum --map empty.yaml",
		"are both named":           "checksum crc16 --rtl csum.v --top csum",
		"absent.v":                 "checksum --rtl absent.v --top csum",
	} {
		stdout, stderr, status := perigee(t, append([]string{"map"}, strings.Fields(args)...)...)
		assert.Equal(t, exitUsage, status, args)
		assert.Empty(t, stdout, args)
		assert.Contains(t, stderr, says)
	}
}
