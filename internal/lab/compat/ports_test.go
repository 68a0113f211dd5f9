//go:build compat

package compat

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// otherWidth shows that ports follow DATA_W. Not every block has it.
const otherWidth = "128"

func TestRTLPorts(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		was := rtlSurface(t, release)
		for _, name := range []string{"port clk of pg_checksum", "parameter DATA_W of pg_checksum at " + otherWidth + " bits"} {
			require.NotZero(t, was[name], "the output of this Icarus was not understood: it has no %s", name)
		}
		hold(t, was, rtlSurface(t, today))
	})
}

// rtlSurface compiles each public top from its file list, as a user's flow does.
func rtlSurface(t *testing.T, tr tree) surface {
	s, compiled := surface{}, filepath.Join(t.TempDir(), "top.vvp")
	add := func(label, top string, args ...string) error {
		if _, err := tool(tr.path("hdl/lists"), "iverilog", append([]string{"-g2012", "-o", compiled, "-s", top}, args...)...); err != nil {
			return err
		}
		assembly, err := os.ReadFile(compiled)
		require.NoError(t, err)
		return s.addModule(label, top, string(assembly))
	}
	c, err := parseCore(tr.read(t, "hdl/perigee.core"))
	require.NoError(t, err)
	s.addCore(c)
	for name, target := range c.Targets {
		top, list := target.Toplevel, name+".f"
		if top == "" {
			continue
		}
		require.NoError(t, add(top, top, "-f", list))
		if slices.Contains(target.Parameters, "DATA_W") {
			// A block may refuse the width. If the release did not, the comparison finds it gone.
			_ = add(top+" at "+otherWidth+" bits", top, "-P"+top+".DATA_W="+otherWidth, "-f", list)
		}
	}
	require.NoError(t, add("pg_ulx3s", "pg_ulx3s", "-f", "card-serial.f", "../boards/ulx3s/pg_ulx3s.sv"))
	return s
}

// Today's bench runs the release's file, with the release's macros and parameter.
func TestBench(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		work := t.TempDir()
		suite, memh := filepath.Join(work, "suite.jsonl"), filepath.Join(work, "released.memh")
		release.run(t, "vectors", "gen", "checksum", "--count", "20", "-o", suite)
		release.run(t, "vectors", "export", suite, "--format", "memh", "-o", memh)

		// The bench comes with another suite, so the count at the end shows which file it ran.
		other := filepath.Join(work, "other.jsonl")
		release.run(t, "vectors", "gen", "checksum", "--count", "1", "-o", other)
		today.run(t, "vectors", "export", other, "--format", "memh", "-o", filepath.Join(work, "today.memh"))
		compiled := filepath.Join(work, "bench.vvp")
		mustRun(t, today.path("hdl/lists"), "iverilog", "-g2012", "-o", compiled, "-s", "pg_bench",
			"-DPG_CORE=users_core", "-DPG_PARAMETERS=.BITS(DATA_W)", "-Ppg_bench.DATA_W="+otherWidth,
			"-f", "checksum.f", filepath.Join(here, "testdata", "users_core.sv"), filepath.Join(work, "today_bench.sv"))
		assert.Regexp(t, "(?m)^PASS 20 vectors", mustRun(t, work, "vvp", "-N", compiled, "+vectors="+memh))
	})
}
