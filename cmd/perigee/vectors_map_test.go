package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// wholeBeats is a checksum core with no keep and no initial sum.
const wholeBeats = "request: {valid: v, last: l, data: d}\nlimits: {max-packet: 12}"

func writeCoreMap(t *testing.T, path, keys string) {
	t.Helper()
	writeText(t, path, "format: perigee-core\nversion: 1\n"+keys+"\n")
}

// printedSuite runs a command that prints a suite.
func printedSuite(t *testing.T, line string) (header vectors.Header, all []vectors.Vector, stderr string) {
	t.Helper()
	stdout, stderr, status := perigee(t, strings.Fields(line)...)
	require.Zero(t, status, stderr)
	writeText(t, "printed.jsonl", stdout)
	suite, err := vectors.Open("printed.jsonl")
	require.NoError(t, err)
	for v, err := range suite.Vectors {
		require.NoError(t, err)
		all = append(all, v)
	}
	return suite.Header, all, stderr
}

func requestLengths(all []vectors.Vector) map[int]bool {
	lengths := map[int]bool{}
	for _, v := range all {
		lengths[len(v.Request.Data)] = true
	}
	return lengths
}

func TestGenMakesItsFullCountInsideAMapsLimits(t *testing.T) {
	t.Chdir(t.TempDir())
	writeCoreMap(t, "core.yaml", wholeBeats)
	_, all, stderr := printedSuite(t, "vectors gen checksum --map core.yaml --width 32 --count 500 -o -")
	assert.Empty(t, stderr)
	assert.Len(t, all, 500)
	assert.Equal(t, map[int]bool{4: true, 8: true, 12: true}, requestLengths(all))
	for _, v := range all {
		require.Zero(t, v.Request.Arg, v.Name)
	}

	_, all, stderr = printedSuite(t, "vectors gen checksum --map core.yaml --count 500 -o -")
	assert.Contains(t, stderr, "warning: the lengths that this core takes depend on the width of d")
	assert.Len(t, requestLengths(all), 12)
}

func TestGenTakesTheWidthsOfOtherPorts(t *testing.T) {
	t.Chdir(t.TempDir())
	writeCoreMap(t, "length.yaml", "request: {valid: v, data: d, length: n}")
	_, all, _ := printedSuite(t, "vectors gen checksum --map length.yaml --length-width 2 --count 200 -o -")
	assert.Equal(t, map[int]bool{1: true, 2: true, 3: true}, requestLengths(all))

	writeCoreMap(t, "value.yaml", "result: {valid: v, value: n}")
	_, all, _ = printedSuite(t, "vectors gen sdnv-decode --map value.yaml --value-width 128 --count 50 -o -")
	require.Len(t, all, 50)
	for _, v := range all {
		require.Len(t, v.Response, 16, v.Name)
	}
}

func TestAMapGivesTheContextsAndRanges(t *testing.T) {
	t.Chdir(t.TempDir())
	writeCoreMap(t, "core.yaml", "limits: {contexts: 2}")
	header, _, _ := printedSuite(t, "vectors gen snack --map core.yaml --contexts 2 --ranges 3 --count 5 -o -")
	assert.Equal(t, block.Params{Contexts: 2, Ranges: 3}, header.Params)

	header, all, _ := printedSuite(t, "vectors cat --cases snack --map core.yaml")
	require.Equal(t, 2, header.Params.Contexts)
	model, err := block.SNACK.New(header.Params)
	require.NoError(t, err)
	for _, v := range all {
		if v.Reset {
			model.Reset()
		}
		_, status := model.Process(nil, v.Request)
		assert.Equal(t, status, v.Status, v.Name)
	}
}

func TestVectorsFromElsewhereAreLeftOutAndCounted(t *testing.T) {
	inScratchFolder(t)
	writeCoreMap(t, "core.yaml", "limits: {max-packet: 44}")
	assertPrints(t, "vectors gen checksum --count 50 -o mine.jsonl", "")
	for _, line := range []string{"vectors gen checksum --capture link.pcap -o -", "vectors cat mine.jsonl"} {
		_, all, _ := printedSuite(t, line)
		_, kept, stderr := printedSuite(t, line+" --map core.yaml")
		require.NotEmpty(t, kept, line)
		assert.Equal(t, fmt.Sprintf("perigee: warning: the limits of core.yaml leave out %d of the vectors\n", len(all)-len(kept)), stderr)
		for length := range requestLengths(kept) {
			assert.LessOrEqual(t, length, 44, line)
		}
	}
}

func TestVectorsRefusesWhatDisagreesWithTheMap(t *testing.T) {
	t.Chdir(t.TempDir())
	writeCoreMap(t, "beats.yaml", wholeBeats)
	writeCoreMap(t, "slice.yaml", `request: {valid: v, data: "d[15:0]"}`)
	writeCoreMap(t, "table.yaml", "limits: {contexts: 4, ranges: 2}")
	assertPrints(t, "vectors gen snack --count 5 -o snack.jsonl", "")
	for line, cause := range map[string]string{
		"gen snack --map table.yaml --contexts 256 -o -":  "--contexts is 256, but the core in table.yaml has 4",
		"gen snack --map table.yaml --ranges 3 -o -":      "--ranges is 3, but the core in table.yaml has 2",
		"cat snack.jsonl --map table.yaml":                "snack.jsonl is for 256 contexts, but the core in table.yaml has 4",
		"gen checksum --map slice.yaml --width 8 -o -":    "--width is 8, but slice.yaml gives d[15:0] a width of 16",
		"gen checksum --map beats.yaml --width 128 -o -":  "no request of 1 to 12 octets",
		"gen checksum --map beats.yaml --width 12 -o -":   "--width is 12, which is not whole octets",
		"cat --cases checksum --map beats.yaml --width 0": "--width is 0; it must be from 8 to 4096",
		"gen checksum --width 32 -o -":                    "--width needs --map",
		"gen checksum --map= -o -":                        "--map is empty",
		"gen checksum --map beats.yaml -o ./beats.yaml":   "is an input",
		"gen checksum --map absent.yaml -o -":             "absent.yaml",
		"resolve checksum --map table.yaml":               "table.yaml:3:",
		"resolve checksum":                                "needs one block and --map FILE",
	} {
		assertRefuses(t, "vectors "+line, cause)
	}
	assert.Contains(t, readText(t, "beats.yaml"), wholeBeats)
}

func TestResolvePrintsTheMapAsJSON(t *testing.T) {
	t.Chdir(t.TempDir())
	writeCoreMap(t, "core.yaml", "ports: {rst: none}\nrequest: {valid: ~idle, data: \"d(15 downto 8)\"}")
	stdout, stderr, status := perigee(t, "vectors", "resolve", "checksum", "--map", "core.yaml")
	require.Zero(t, status, stderr)
	for _, part := range []string{
		`{"format":"perigee-resolved-map","version":1,"block":"checksum",`,
		`"no_reset":true`,
		`"valid":{"name":"idle","inverted":true}`,
		`"data":{"name":"d","slice":{"left":15,"right":8}}`,
		`"gap":1,"unbroken":true`,
	} {
		assert.Contains(t, stdout, part)
	}
}

// underIcarus runs the exported bench in core_bench.sv on the saved adapter and those files.
func underIcarus(t *testing.T, files ...string) (output string) {
	t.Helper()
	args := append([]string{"-g2012", "-s", "pg_bench", "-DPG_CORE=perigee_adapter", "core_bench.sv", "adapter.sv"}, files...)
	compiled, err := exec.CommandContext(t.Context(), "iverilog", args...).CombinedOutput()
	require.NoError(t, err, "%s", compiled)
	ran, _ := exec.CommandContext(t.Context(), "vvp", "-N", "a.out").CombinedOutput() // its first word is the verdict
	return string(ran)
}

func TestTheSavedAdapterRunsUnderIcarus(t *testing.T) {
	for _, e := range readExamples(t) {
		if e.folder == "options-bug" {
			continue // Icarus takes no interface on a port
		}
		t.Run(e.folder, func(t *testing.T) {
			e := e.copied(t)
			t.Chdir(e.folder)
			_, stderr, status := perigee(t, "vectors", "gen", e.command[1], "--map", e.flag("--map"), "--count", "100", "-o", "core.jsonl")
			require.Zero(t, status, stderr)
			_, stderr, status = perigee(t, append(e.command, "--vectors", "core.jsonl", "--no-stalls", "--no-shrink", "--save-adapter", "adapter.sv")...)
			require.NotEqual(t, exitUsage, status, stderr)
			assertPrints(t, "vectors export core.jsonl --format memh -o core.memh", "")

			core := e.flag("--rtl")
			if strings.HasSuffix(core, ".vhd") {
				// The adapter holds the netlist. Its fault needs a reset, which these vectors do not ask for.
				assert.Regexp(t, "^PASS 100 vectors", underIcarus(t))
				return
			}
			assert.Regexp(t, "^FAIL mismatch", underIcarus(t, core))
			e.mend(t)
			assert.Regexp(t, "^PASS 100 vectors", underIcarus(t, core))
		})
	}
}
