package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

func reporting(clocks string) string {
	return `echo '{"fmax": {` + clocks + `}, "utilization": {"TRELLIS_COMB": {"used": 7, "available": 9}}}' >report.json`
}

// standIns returns a flow whose tools are shell commands, in a folder where a run has succeeded.
func standIns(t *testing.T, nextpnr string) flow {
	t.Helper()
	f := flow{board: boardFolder, tools: t.TempDir(), out: t.TempDir(), limit: time.Minute, progress: io.Discard, results: io.Discard}
	for tool, command := range map[string]string{"yosys": "true", "nextpnr-ecp5": nextpnr, "ecppack": `echo new >"$3"`} {
		require.NoError(t, os.WriteFile(filepath.Join(f.tools, "yowasp-"+tool), []byte("#!/bin/sh\n"+command+"\n"), 0o777))
	}
	require.NoError(t, os.WriteFile(f.path(bitstream), []byte("old"), 0o666))
	require.NoError(t, os.WriteFile(f.path("report.json"), []byte(`{"fmax": {"clk": {"achieved": 99}}}`), 0o666))
	return f
}

func TestTheChosenCardIsBuilt(t *testing.T) {
	card, err := choose("checksum, snack", block.Params{Contexts: 64, Ranges: 8})
	require.NoError(t, err)
	f := standIns(t, reporting(`"clk": {"achieved": 25}`))
	var results strings.Builder
	f.results = &results
	require.NoError(t, f.build(t.Context(), card))

	assert.Contains(t, results.String(), "7 of 9")
	for name, want := range map[string]string{bitstream: "new", "card.ys": "-chparam BLOCKS 17 -chparam CONTEXTS 64 -chparam RANGES 8"} {
		got, err := os.ReadFile(f.path(name))
		require.NoError(t, err)
		assert.Contains(t, string(got), want)
	}
}

func TestAFailedRunLeavesNoBitstream(t *testing.T) {
	card, err := choose(defaultBlocks, block.DefaultParams())
	require.NoError(t, err)
	for want, nextpnr := range map[string]string{
		"timing is not met": reporting(`"clk": {"achieved": 24.99, "constraint": 12}`),
		"times 0 clocks":    reporting(""),
		"report.json":       "true",
		"ERROR: no room":    `echo 'ERROR: no room' >"$3"; exit 1`,
		"no memory":         "echo no memory >&2; exit 1",
		"the time limit":    "exec sleep 60",
	} {
		f := standIns(t, nextpnr)
		if want == "the time limit" {
			f.limit = 100 * time.Millisecond
		}
		assert.ErrorContains(t, f.build(t.Context(), card), want)
		assert.NoFileExists(t, f.path(bitstream), want)
	}
}

func TestBadChoicesAreRefused(t *testing.T) {
	for names, want := range map[string]string{"crc": "no block is named", " , ": "names no block", "snack": "ranges is 65"} {
		_, err := choose(names, block.Params{Contexts: 1, Ranges: 65})
		assert.ErrorContains(t, err, want)
	}
}
