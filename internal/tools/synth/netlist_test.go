package main

import (
	"bytes"
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

const sources = "../../../hdl/synth"

func checksumRTL(t *testing.T) []verilate.File {
	t.Helper()
	d, err := verilate.BlockDesign(block.Checksum, block.DefaultParams(), 64)
	require.NoError(t, err)
	return d.Files
}

// The RTL stands in for a netlist, which only "make synth" has the tools to make.
func TestAWrongNetlistFails(t *testing.T) {
	if _, err := exec.LookPath(icarus); err != nil && os.Getenv("CI") == "" {
		t.Skip(icarus, "is not installed")
	}
	f, files := flow{sources: sources, output: t.TempDir()}, checksumRTL(t)
	cases, err := f.simulate(t.Context(), block.Checksum, files)
	require.NoError(t, err)
	assert.Positive(t, cases)

	top := &files[len(files)-1]
	top.Content = bytes.Replace(top.Content, []byte("~sum"), []byte("sum"), 1)
	_, err = f.simulate(t.Context(), block.Checksum, files)
	assert.ErrorContains(t, err, "FAIL mismatch")
}

func TestTheFlowsSystemVerilogIsLintClean(t *testing.T) {
	tools, err := verilate.FindTools(t.Context())
	require.NoError(t, err)
	f := flow{sources: sources}
	for _, d := range []verilate.Design{
		{Top: "pg_registered", Files: checksumRTL(t), Defines: []string{"PG_CORE=pg_checksum"}},
		{Top: "DP16KD", Params: map[string]int{"DATA_WIDTH_A": 9, "DATA_WIDTH_B": 9}},
		{Top: "DP16KD", Params: map[string]int{"DATA_WIDTH_A": 36, "DATA_WIDTH_B": 36}},
	} {
		file, err := f.source(d.Top + ".sv")
		require.NoError(t, err)
		d.Files = append(d.Files, file)
		assert.NoError(t, tools.Lint(t.Context(), d))
	}
}
