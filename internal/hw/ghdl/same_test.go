package ghdl

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// The sizes in testdata/probes.vhd.
const (
	probeBits  = 80
	probeCount = 40
)

const (
	steps          = 400
	samplesPerStep = 2
)

// stimulus returns lines of rst, a and b. Half of the octets are corner cases.
func stimulus() string {
	const resetOdds = 25
	random := rand.New(rand.NewPCG(1, 2))
	corners := []uint64{0x00, 0x01, 0x7f, 0x80, 0xff}
	word := func() (w uint64) {
		for range 8 {
			octet := random.Uint64N(256)
			if random.IntN(2) == 0 {
				octet = corners[random.IntN(len(corners))]
			}
			w = w<<8 | octet
		}
		return w
	}
	var lines strings.Builder
	for step := range steps {
		reset := 0
		if step == 0 || random.IntN(resetOdds) == 0 {
			reset = 1
		}
		fmt.Fprintf(&lines, "%d %016x %016x\n", reset, word(), word())
	}
	return lines.String()
}

func run(t *testing.T, dir string, args ...string) string {
	t.Helper()
	output, err := verilate.Command(t.Context(), dir, args...).CombinedOutput()
	require.NoError(t, err, "%s", output[max(0, len(output)-2000):])
	return string(output)
}

func absolute(t *testing.T, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	require.NoError(t, err)
	return path
}

// bench is designs with the ports of testdata/same, compiled together by Verilator.
type bench struct {
	dir      string
	netlists map[string]*Netlist
}

func newBench(t *testing.T, paths []string) bench {
	t.Helper()
	b := bench{dir: t.TempDir(), netlists: map[string]*Netlist{}}
	top := "module bench (input clk, rst, sample, input [63:0] a, b);\n"
	args := strings.Fields(`verilator --cc --exe --build -j 2 --top-module bench -O3 --assert --no-timing --x-assign unique --x-initial unique
		-Wno-fatal -Wno-lint -Wno-style -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0 bench.sv bench.cpp`)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".vhd")
		n, err := Synthesize(t.Context(), Options{Files: []File{{Path: path}, {Path: "testdata/probes.vhd"}}, Top: name, Standard: "08"})
		if !assert.NoError(t, err) {
			continue
		}
		b.netlists[name] = n
		args = append(args, filepath.Base(write(t, b.dir, name+".sv", string(n.Verilog))))
		top += fmt.Sprintf("wire [%d:0] y_%s;\n", probeBits*probeCount-1, name)
		top += fmt.Sprintf("%s u_%s (clk, rst, a, b, y_%[2]s);\n", n.Module, name)
		top += fmt.Sprintf("always @(posedge sample) $display(\"%s %%b\", y_%[1]s);\n", name)
	}
	write(t, b.dir, "bench.sv", top+"endmodule\n")
	write(t, b.dir, "bench.cpp", read(t, "testdata/bench.cpp"))
	run(t, b.dir, args...)
	return b
}

func (b bench) simulate(t *testing.T, stimulus string) (string, error) {
	t.Helper()
	command := exec.CommandContext(t.Context(), filepath.Join(b.dir, "obj_dir", "Vbench"))
	command.Dir = b.dir
	command.Stdin = strings.NewReader(stimulus)
	output, err := command.CombinedOutput()
	return string(output), err
}

// simulateVHDL returns the samples of GHDL's own simulation.
func simulateVHDL(t *testing.T, name, stimulus string) []string {
	t.Helper()
	dir := t.TempDir()
	write(t, dir, "stimulus", stimulus)
	write(t, dir, "bench.vhd", strings.ReplaceAll(read(t, "testdata/bench.vhd"), "DESIGN", name))
	flags := []string{"--std=08", "-fsynopsys", "-frelaxed", "-fno-caret-diagnostics"}
	files := []string{absolute(t, "testdata/probes.vhd"), absolute(t, "testdata/same/"+name+".vhd"), "bench.vhd"}
	run(t, dir, append(append([]string{"ghdl", "-a"}, flags...), files...)...)
	output := run(t, dir, append(append([]string{"ghdl", "--elab-run"}, flags...), "bench", "--ieee-asserts=disable")...)
	var samples []string
	for line := range strings.Lines(output) {
		if !strings.Contains(line, ":") { // a report
			samples = append(samples, strings.TrimSpace(line))
		}
	}
	return samples
}

// compare holds the Verilog to each 0 and 1 of the VHDL.
func compare(t *testing.T, vhdl, verilog []string) {
	t.Helper()
	require.Len(t, vhdl, steps*samplesPerStep)
	require.Len(t, verilog, len(vhdl))
	for probe := range probeCount {
		values := map[string]bool{}
		for sample := 1; sample < len(vhdl); sample++ { // the first comes before any clock
			want, got := vhdl[sample][probe*probeBits:][:probeBits], verilog[sample][probe*probeBits:][:probeBits]
			values[want] = true
			if !agrees(want, got) {
				t.Errorf("y(%d) in sample %d:\nVHDL    %s\nVerilog %s", probe, sample, want, got)
				break
			}
		}
		if probe == 0 {
			assert.Greater(t, len(values), 1, "y(0) never changes")
		}
	}
}

func agrees(vhdl, verilog string) bool {
	for i := range len(vhdl) {
		if (vhdl[i] == '0' || vhdl[i] == '1') && vhdl[i] != verilog[i] {
			return false
		}
	}
	return true
}

func TestVerilogMeansWhatTheVHDLMeans(t *testing.T) {
	paths, err := filepath.Glob("testdata/same/*.vhd")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	b := newBench(t, paths)
	output, err := b.simulate(t, stimulus())
	require.NoError(t, err, "%s", output[max(0, len(output)-500):])
	samples := map[string][]string{}
	for line := range strings.Lines(output) {
		name, sample, _ := strings.Cut(strings.TrimSpace(line), " ")
		samples[name] = append(samples[name], sample)
	}
	for name := range b.netlists {
		t.Run(name, func(t *testing.T) { compare(t, simulateVHDL(t, name, stimulus()), samples[name]) })
	}
	t.Run("severities", func(t *testing.T) { checkSeverities(t, b) })
}

// checkSeverities fires each statement of assertions.vhd.
func checkSeverities(t *testing.T, b bench) {
	t.Helper()
	const path = "testdata/same/assertions.vhd"
	require.Contains(t, b.netlists, "assertions")
	stops := map[int]struct {
		line    int
		message string
	}{1: {17, `100% "wrong"`}, 3: {23, "clocked ..."}, 4: {26, "reported"}, 5: {28, "assertion violation"}}
	for statement := 1; statement <= 7; statement++ {
		output, err := b.simulate(t, fmt.Sprintf("0 123456789abcdef%d 0\n", statement))
		stop, isStop := stops[statement]
		if !isStop {
			assert.NoError(t, err, "statement %d", statement)
			continue
		}
		require.Error(t, err, "statement %d", statement)
		_, complaint, _ := strings.Cut(output, "Assertion failed")
		assert.Contains(t, complaint, fmt.Sprintf("%s:%d: %s", path, stop.line, stop.message))
		restored := b.netlists["assertions"].Restore("folder/assertions.sv", output)
		assert.Contains(t, restored, fmt.Sprintf("%s:%d: Assertion failed", path, stop.line))
	}
}

func write(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}
