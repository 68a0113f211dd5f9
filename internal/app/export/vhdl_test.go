package export

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/vectors"
)

// textFile has all that a VHDL string or a template could trip over.
const textFile = "a \"b\" -- {{.Top}} \\é€\n'.txt"

// vhdlBench is a folder with an export, its bench and the cores in testdata.
type vhdlBench struct {
	bench
	text  string
	flags []string // for every step
}

func newVHDLBench(t *testing.T, s vectors.Suite, o BenchOptions) vhdlBench {
	t.Helper()
	b := vhdlBench{bench: bench{folder: t.TempDir()}, text: textOf(t, s)}
	require.NoError(t, os.CopyFS(b.folder, os.DirFS("testdata")))
	o.Path = textFile
	if o.Width == 0 {
		o.Width = 64
	}
	var source strings.Builder
	require.NoError(t, VHDLBench(&source, s.Header, o))
	b.save(t, "bench.vhd", source.String())
	b.save(t, textFile, b.text)
	return b
}

func (b vhdlBench) ghdl(t *testing.T, step string, args ...string) (string, error) {
	t.Helper()
	_, err := exec.LookPath("ghdl")
	require.NoError(t, err)
	return b.run(t, "ghdl", slices.Concat([]string{step, "--std=08"}, b.flags, args)...)
}

func (b vhdlBench) compile(t *testing.T, cores ...string) {
	t.Helper()
	out, err := b.ghdl(t, "-a", append(cores, "bench.vhd")...)
	require.NoError(t, err, out)
	out, err = b.ghdl(t, "-e", "pg_bench")
	require.NoError(t, err, out)
}

func (b vhdlBench) passes(t *testing.T, count int, generics ...string) string {
	t.Helper()
	out, err := b.ghdl(t, "-r", append([]string{"pg_bench"}, generics...)...)
	require.NoError(t, err, out)
	assert.Regexp(t, fmt.Sprintf(`(?m)^PASS %d vectors, \d+ clocks$`, count), out)
	assert.NotContains(t, out, "FAIL")
	return out
}

func (b vhdlBench) fails(t *testing.T, pattern string, generics ...string) {
	t.Helper()
	out, err := b.ghdl(t, "-r", append([]string{"pg_bench"}, generics...)...)
	assert.Error(t, err, out)
	assert.Regexp(t, "FAIL "+pattern, out)
	assert.Equal(t, 1, strings.Count(out, "FAIL"), out)
	assert.NotContains(t, out, "PASS")
}

func TestOneTextFileServesEveryWidth(t *testing.T) {
	h, all := written(t, block.Checksum)
	largest := vectors.Vector{Request: block.Request{Data: bytes.Repeat([]byte{1, 0xfe, 7}, 65535/3)}}
	largest.Response = binary.BigEndian.AppendUint16(nil, ^checksum.Sum(largest.Request.Data, 0))
	all = append(all, largest)
	b := newVHDLBench(t, suiteOf(h, all...), BenchOptions{})
	b.compile(t, "checksum.vhd")
	for _, width := range block.Checksum.Widths {
		b.passes(t, len(all), fmt.Sprint("-gDATA_W=", width))
	}
	b.fails(t, "DATA_W must be a whole number of octets", "-gDATA_W=12")
}

func TestASeedRepeatsItsRun(t *testing.T) {
	b := newVHDLBench(t, vectors.Generate(block.Checksum, block.DefaultParams(), 1, 100), BenchOptions{Width: 128})
	b.compile(t, "checksum.vhd")
	first := b.passes(t, 100)
	assert.Equal(t, first, b.passes(t, 100, "-gSEED=1", "-gDATA_W=128"))
	for _, seed := range []string{"0", "-5", "2147483646"} {
		assert.NotEqual(t, first, b.passes(t, 100, "-gSEED="+seed))
	}
}

// replays runs a suite on a core that checks the requests and gives the suite's responses.
func replays(t *testing.T, s vectors.Suite, count int, o BenchOptions) string {
	t.Helper()
	o.Top = "replay"
	b := newVHDLBench(t, s, o)
	b.save(t, "replay.txt", b.text)
	b.compile(t, "replay.vhd")
	return b.passes(t, count)
}

func TestEveryBlockGetsThroughTheVHDLBench(t *testing.T) {
	for _, b := range block.All() {
		t.Run(b.Name, func(t *testing.T) {
			h, all := written(t, b)
			replays(t, suiteOf(h, all...), len(all), BenchOptions{})
		})
	}
}

func TestTheVHDLBenchScoresTheLargestResponse(t *testing.T) {
	h, _ := written(t, block.Checksum)
	packet := bytes.Repeat([]byte{1, 0xfe, 7}, 65535/3)
	echoed := vectors.Vector{Request: block.Request{Data: packet}, Response: packet}
	b := newVHDLBench(t, suiteOf(h, vectors.Vector{}, echoed), BenchOptions{Top: "echo"})
	b.compile(t, "echo.vhd")
	b.passes(t, 2, "-gDATA_W=8")
	b.passes(t, 2, "-gDATA_W=512")

	echoed.Response = append(slices.Clone(packet[:65534]), 0xab)
	b.save(t, textFile, textOf(t, suiteOf(h, echoed)))
	b.fails(t, "mismatch.*octet 65534 is 0x07, expected 0xab")
}

func TestTheEntityGetsTheSuitesLimits(t *testing.T) {
	for built, omit := range map[string][]string{"2 and 1": nil, "256 and 1": {"CONTEXTS"}, "2 and 16": {"RANGES"}} {
		suite := vectors.Generate(block.SNACK, block.Params{Contexts: 2, Ranges: 1}, 1, 150)
		assert.Contains(t, replays(t, suite, 150, BenchOptions{Omit: omit}), "built with "+built+"\n")
	}
}

func TestAnEntityThatDoesNotFitStopsTheBuild(t *testing.T) {
	for cause, c := range map[string]struct {
		block   *block.Block
		options BenchOptions
	}{
		`"pg_crc16" not found`: {block.CRC16, BenchOptions{}},
		`(?i)"contexts"`:       {block.Compress, BenchOptions{Top: "pg_checksum"}},
		`generic`:              {block.Checksum, BenchOptions{Top: "faulty"}},
		`bound|length`:         {block.Checksum, BenchOptions{Top: "faulty", Omit: []string{"DATA_W"}, Width: 32}},
	} {
		h, all := written(t, c.block)
		b := newVHDLBench(t, suiteOf(h, all...), c.options)
		b.save(t, "fault.txt", "none\n")
		out, err := b.ghdl(t, "-c", "checksum.vhd", "faulty.vhd", "bench.vhd", "-r", "pg_bench")
		assert.Error(t, err, out)
		assert.Regexp(t, cause, out)
		assert.NotContains(t, out, "PASS")
	}
}

func TestTheVHDLBenchFindsEachFault(t *testing.T) {
	h, all := casesWithResets(t)
	all[0].Name = `a "b" é€`
	b := newVHDLBench(t, suiteOf(h, all...), BenchOptions{Top: "faulty", Omit: []string{"DATA_W"}})
	b.flags = []string{"-fpsl"}
	b.save(t, "fault.txt", "none\n")
	b.compile(t, "checksum.vhd", "faulty.vhd")
	b.passes(t, len(all))
	for fault, pattern := range map[string]string{
		"data":          `mismatch: vector "a "b" é€", number 1, clock \d+: octet 1 is 0x0c, expected 0x0d`,
		"status":        "mismatch.*the status is 128, expected 0",
		"short":         "mismatch.*the length is 1, expected 2",
		"long":          "mismatch.*the length is 3, expected 2",
		"unkept-lanes":  "mismatch",
		"ignores-valid": "(mismatch|unsolicited)",
		"deaf-to-reset": "mismatch",
		"keep-gap":      "keep.*tkeep is 02 with tlast 1",
		"keep-partial":  "keep.*tkeep is 03 with tlast 0",
		"keep-empty":    "keep.*tkeep is 00 with tlast 1, after 8 octets",
		"u-data":        "unknown",
		"z-status":      "unknown",
		"w-keep":        "unknown",
		"x-last":        "unknown",
		"x-ready":       "unknown.*s_axis_tready is X",
		"u-valid":       "unknown.*m_axis_tvalid is U",
		"unstable":      "unstable",
		"dropped":       "valid-dropped",
		"silent":        "hang.*for 500 clocks",
		"never-ready":   "hang",
		"waits":         "hang.*m_axis_tready is 0",
		"late":          fmt.Sprintf("unsolicited: after %d vectors", len(all)),
		"endless":       "endless",
		"finish":        "stopped",
		"stop":          "stopped",
	} {
		t.Run(fault, func(t *testing.T) {
			b.save(t, "fault.txt", fault+"\n")
			b.fails(t, pattern, "-gHANG=500")
		})
	}
}

func TestTheVHDLBenchRefusesABadFile(t *testing.T) {
	h, all := written(t, block.Checksum)
	b := newVHDLBench(t, suiteOf(h, all[0], all[0]), BenchOptions{})
	b.compile(t, "checksum.vhd")
	b.fails(t, "absent.txt: cannot open", "-gVECTORS=absent.txt")

	lines := strings.SplitAfter(b.text, "\n")
	header, vector := lines[0]+lines[1], lines[2]
	edited := func(old, replacement string) string { return strings.Replace(b.text, old, replacement, 1) }
	for _, c := range [][2]string{
		{"", "1: the file is cut short"},
		{b.text[:20], "1: the file is cut short"},
		{header, "2: the file is cut short"},
		{header + vector[:25], "3: the file is cut short"},
		{header + vector + vector, "4: the file is cut short"},
		{b.text[:len(b.text)-2], "5: the hash is wrong"},
		{"format: perigee-vectors\n", "1: not a file from perigee"},
		{"\x00\xff\xfe\x00", "1: not a file from perigee"},
		{edited("text 1", "text 10"), "1: this bench reads only version 1"},
		{edited("checksum", "crc16"), "1: the suite is for another block"},
		{edited(" 256 ", " 2560 "), "1: the suite is for other CONTEXTS"},
		{edited(" 16\n", " 1\n"), "1: the suite is for other RANGES"},
		{edited(vector, "\n"), "3: a digit of the reset flag is bad or missing"},
		{edited("\n0 ", "\n2 "), "3: the reset flag is over 1"},
		{edited("00000000", "0000000x"), "3: a digit of tuser is bad"},
		{edited(" 8 ", " 99999999999 "), "3: the request's length is over 65535"},
		{edited(" 8 ", " 65535 "), "3: a digit of the request is bad or missing"},
		{edited(" 8 ", " 7 "), "3: no space follows the request"},
		{edited("\"\n", "\n"), "3: the name is not in quotes"},
		{edited("220d", "220e"), "5: the hash is wrong"},
		{edited("RFC", "RCF"), "5: the hash is wrong"},
		{edited(vector, ""), "4: the count of vectors is wrong"},
		{b.text + b.text, "6: text follows the end"},
		{edited(lines[4], strings.TrimSpace(lines[4])+" 0\n"), "5: text follows the end"},
		{header + fmt.Sprintf("end 0 %d\n", textHash(0, []byte(header))), "3: the suite has no vectors"},
	} {
		b.save(t, "bad.txt", c[0])
		b.fails(t, "bad.txt: line "+c[1], "-gVECTORS=bad.txt")
	}

	for _, text := range []string{"\ufeff" + strings.ReplaceAll(b.text, "\n", "\r\n"), strings.TrimSpace(b.text), b.text + "\n\n"} {
		b.save(t, "saved again.txt", text)
		b.passes(t, 2, "-gVECTORS=saved again.txt")
	}
}

func TestTheVHDLBenchAnalysesWithNoWarning(t *testing.T) {
	h, all := written(t, block.SNACK)
	b := newVHDLBench(t, suiteOf(h, all...), BenchOptions{Top: "replay"})
	out, err := b.ghdl(t, "-a", "replay.vhd")
	require.NoError(t, err, out)
	// GHDL 2.0 has no -Wall.
	for warning := range strings.FieldsSeq(`analyze-assert attribute binding body default-binding delayed-checks
		hide library nested-comment others parenthesis port port-bounds pragma pure reserved
		runtime-error shared specs static universal unused useless`) {
		b.flags = append(b.flags, "-W"+warning)
	}
	out, err = b.ghdl(t, "-a", "-fpsl", "bench.vhd")
	assert.NoError(t, err)
	assert.Empty(t, out)
}

func TestACoresNameIsCheckedInItsOwnLanguage(t *testing.T) {
	for name, valid := range map[string]struct{ entity, module bool }{
		"my_Core2": {true, true}, "wire": {true, false}, "Signal": {false, true},
		"a__b": {false, true}, "_a": {false, true}, "a_": {false, true}, "PG_Bench_File": {false, true},
		"pg_bench": {}, "": {}, "2a": {}, "a b": {}, "a\n": {}, "work.a": {}, "é": {},
	} {
		assert.Equal(t, valid.entity, CheckEntity(name) == nil, "entity %q", name)
		assert.Equal(t, valid.module, CheckModule(name) == nil, "module %q", name)
	}
}
