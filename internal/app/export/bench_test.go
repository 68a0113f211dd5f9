package export

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// suiteFile has all that a macro or a string could trip over.
const suiteFile = ".//a `b \\c*.memh"

// bench is a folder with an export, its bench and Perigee's RTL.
type bench struct {
	folder  string
	memh    string
	sources []string
}

func newBench(t *testing.T, s vectors.Suite, width int) bench {
	t.Helper()
	var memh, source bytes.Buffer
	_, err := Memh(&memh, s)
	require.NoError(t, err)
	require.NoError(t, MemhBench(&source, s.Header, BenchOptions{Width: width, Path: suiteFile}))
	files, err := hdl.Files(hdl.Top(s.Block))
	require.NoError(t, err)
	b := bench{t.TempDir(), memh.String(), append([]string{"pg_bench.sv"}, files...)}
	rtl, err := fs.Sub(hdl.FS, "rtl")
	require.NoError(t, err)
	require.NoError(t, os.CopyFS(filepath.Join(b.folder, "rtl"), rtl))
	b.save(t, "pg_bench.sv", source.String())
	b.save(t, suiteFile, b.memh)
	return b
}

func (b bench) save(t *testing.T, name, text string) {
	t.Helper()
	require.NoError(t, os.WriteFile(filepath.Join(b.folder, name), []byte(text), 0o666))
}

func (b bench) run(t *testing.T, tool string, args ...string) (string, error) {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		require.Empty(t, os.Getenv("CI"), "CI is set, so %s must be installed", tool)
		t.Skip(tool, "is not installed")
	}
	c := exec.CommandContext(t.Context(), tool, args...)
	c.Dir = b.folder
	out, err := c.CombinedOutput()
	return string(out), err
}

func (b bench) compile(t *testing.T, args ...string) {
	t.Helper()
	out, err := b.run(t, "iverilog", append(append([]string{"-g2012", "-s", "pg_bench"}, args...), b.sources...)...)
	require.NoError(t, err, out)
}

func (b bench) passes(t *testing.T, count int, args ...string) {
	t.Helper()
	out, err := b.run(t, "vvp", append([]string{"-N", "a.out"}, args...)...)
	require.NoError(t, err, out)
	assert.Contains(t, out, fmt.Sprintf("PASS %d vectors", count))
}

func (b bench) fails(t *testing.T, pattern string, args ...string) {
	t.Helper()
	out, err := b.run(t, "vvp", append([]string{"a.out"}, args...)...)
	assert.Error(t, err, "%v: %s", args, out)
	assert.Regexp(t, "FAIL "+pattern, out, args)
	assert.NotContains(t, out, "PASS", args)
}

func suiteOf(h vectors.Header, all ...vectors.Vector) vectors.Suite {
	return vectors.Suite{Header: h, Vectors: func(yield func(vectors.Vector, error) bool) {
		for _, v := range all {
			if !yield(v, nil) {
				return
			}
		}
	}}
}

func written(t *testing.T, b *block.Block) (h vectors.Header, all []vectors.Vector) {
	t.Helper()
	s, err := vectors.Cases(b)
	require.NoError(t, err)
	for v, err := range s.Vectors {
		require.NoError(t, err)
		all = append(all, v)
	}
	return s.Header, all
}

func TestEveryBlockPassesUnderIcarus(t *testing.T) {
	for _, b := range block.All() {
		t.Run(b.Name, func(t *testing.T) {
			h, all := written(t, b)
			bench := newBench(t, suiteOf(h, all...), 64)
			bench.compile(t)
			bench.passes(t, len(all))
		})
	}
}

func TestOneFileServesEveryWidth(t *testing.T) {
	h, all := written(t, block.Checksum)
	b := newBench(t, suiteOf(h, all...), 64)
	for _, width := range block.Checksum.Widths {
		b.compile(t, fmt.Sprint("-Ppg_bench.DATA_W=", width))
		b.passes(t, len(all))
	}
	b.compile(t, "-Ppg_bench.DATA_W=128", "-DPG_PARAMETERS=.DATA_W(64)")
	b.fails(t, "the core's tdata is not 128 bits wide")
}

func TestTheCoreGetsTheSuitesLimits(t *testing.T) {
	b := newBench(t, vectors.Generate(block.SNACK, block.Params{Contexts: 2, Ranges: 1}, 1, 150), 64)
	b.compile(t)
	b.passes(t, 150)
	b.compile(t, "-DPG_PARAMETERS=.CONTEXTS(2)")
	b.fails(t, "mismatch")
}

// casesWithResets repeats checksum's written cases until every kind of stall has come.
func casesWithResets(t *testing.T) (h vectors.Header, all []vectors.Vector) {
	t.Helper()
	h, cases := written(t, block.Checksum)
	for range 20 {
		all = append(all, cases...)
		all[len(all)-1].Reset = true
	}
	return h, all
}

func TestTheBenchRunsAModuleWithAnotherNameAndNoParameters(t *testing.T) {
	h, all := written(t, block.Checksum)
	b := newBench(t, suiteOf(h, all...), 64)
	var source strings.Builder
	require.NoError(t, MemhBench(&source, h, BenchOptions{Width: 64, Path: suiteFile, Top: "faulty", Omit: []string{"DATA_W"}}))
	b.save(t, "pg_bench.sv", source.String())
	faulty, err := filepath.Abs("testdata/faulty.sv")
	require.NoError(t, err)
	b.compile(t, faulty)
	b.passes(t, len(all))
	b.fails(t, "mismatch", "+fault=data")
}

func TestTheBenchFindsEachFault(t *testing.T) {
	h, all := casesWithResets(t)
	b := newBench(t, suiteOf(h, all...), 64)
	faulty, err := filepath.Abs("testdata/faulty.sv")
	require.NoError(t, err)
	b.sources = append(b.sources, faulty)
	b.compile(t, "-DPG_CORE=faulty")
	b.passes(t, len(all), "+fault=x-unkept")
	for fault, pattern := range map[string]string{
		"data":          `mismatch: vector "` + all[0].Name + `", number 1, .*octet 1 is`,
		"status":        "mismatch.*the status is 128, expected 0",
		"short":         "mismatch.*the length is 1, expected 2",
		"long":          "(mismatch.*the length is 3|unknown)",
		"unkept-lanes":  "mismatch",
		"idle-beat":     "(mismatch|unstable)",
		"deaf-to-reset": "mismatch",
		"keep":          "keep",
		"x-data":        "unknown",
		"x-status":      "unknown",
		"x-ready":       "unknown",
		"unstable":      "unstable",
		"dropped":       "valid-dropped",
		"silent":        "hang",
		"waits":         "hang",
		"late":          fmt.Sprintf("unsolicited: after %d vectors", len(all)),
		"endless":       "endless",
		"finish":        "stopped",
	} {
		b.fails(t, pattern, "+fault="+fault, "+hang=500")
	}
}

func TestTheBenchRefusesABadFile(t *testing.T) {
	h, all := written(t, block.Checksum)
	b := newBench(t, suiteOf(h, all[0]), 64)
	b.compile(t)
	b.fails(t, "absent.memh: cannot open", "+vectors=absent.memh")
	refuses := func(text, pattern string) {
		b.save(t, "bad.memh", text)
		b.fails(t, `bad.memh: word \d+: `+pattern, "+vectors=bad.memh")
	}
	const word = len("01234567 ")
	for at := 0; at < len(b.memh); at += word {
		refuses(b.memh[:at], "the file is cut short")
		refuses(b.memh[:at+4], "")
		refuses(b.memh[:at]+"0badc0de"+b.memh[at+word-1:], "")
	}
	refuses(strings.Replace(b.memh, "00000001", "00000002", 1), "this bench reads only version 1")
	refuses(strings.Replace(b.memh, "00000001", "0000000x", 1), "not a hexadecimal word")
	refuses("format: perigee-vectors\n", "")
	refuses(b.memh+b.memh, "'5' follows the end")

	none := memh{hash: hashBasis}
	none.line(memhMagic, memhVersion, 0, 256, 16, memhEnd, 0)
	none.line(none.hash)
	refuses(string(none.text), "the suite has no vectors")

	h.Block = block.SNACK
	refuses(newBench(t, suiteOf(h, all[0]), 64).memh, "the suite is for another block")

	b.save(t, "dos.memh", strings.ReplaceAll(b.memh, "\n", "\r\n"))
	b.passes(t, 1, "+vectors=dos.memh")
}

func TestTheBenchIsLintClean(t *testing.T) {
	h, all := written(t, block.Checksum)
	for _, width := range []int{8, 512} {
		b := newBench(t, suiteOf(h, all...), width)
		out, err := b.run(t, "verilator", append([]string{"--lint-only", "-Wall", "--timing", "--top-module", "pg_bench"}, b.sources...)...)
		assert.NoError(t, err, out)
	}
}
