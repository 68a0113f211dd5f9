package filelist

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReachFollowsListsIncludesAndModules(t *testing.T) {
	inTree(t, map[string]string{
		"top.f":    `+incdir+inc -y lib +libext+.vl -f more.f -DHEADER=\"defined.h\" -GTABLE=\"table.hex\"`,
		"more.f":   "rtl/top.sv -v cells.v",
		"cells.v":  "",
		"rtl/near": "",
		"rtl/top.sv": "`include \"near\"\n`include \"self/a b.vh\"\n// \"comment.txt\" unused\n" +
			`module top; wire [7:0] out = 8'hff; adder a(); initial $display("log"); endmodule`,
		"inc/a b.vh":   "`include \"self/a b.vh\"\n`include \"nested.inc\"",
		"nested.inc":   "",
		"lib/adder.vl": `module adder; initial $readmemh("data/rom.hex", rom); endmodule`,
		"data/rom.hex": "", "defined.h": "", "table.hex": "",
		"lib/unused.v": "", "comment.txt": "", "log": "", "out": "",
	})
	require.NoError(t, os.Symlink(".", "inc/self"))
	var s Sources
	require.NoError(t, s.Add("top.f"))
	assert.ElementsMatch(t, []string{
		"top.f", "more.f", "rtl/top.sv", "cells.v", "rtl/near", "inc/self/a b.vh", "nested.inc", "lib/adder.vl", "data/rom.hex",
		"defined.h", "table.hex",
	}, s.Reach())
}

func TestReachKnowsWhatFollowsAFaultInAList(t *testing.T) {
	inTree(t, map[string]string{"top.f": "absent.v\n--exe\ncore.vhd\ncore.v", "core.vhd": "", "core.v": ""})
	var s Sources
	require.ErrorContains(t, s.Add("top.f"), "top.f:1: cannot read absent.v")
	assert.Equal(t, []string{"top.f", "core.vhd", "core.v"}, s.Reach())
}

func TestReachFindsATopThatAListNames(t *testing.T) {
	inTree(t, map[string]string{"top.f": "--top-module core -y lib empty.v", "empty.v": "", "lib/core.v": ""})
	var s Sources
	require.NoError(t, s.Add("top.f"))
	assert.Equal(t, []string{"top.f", "empty.v", "lib/core.v"}, s.Reach())
}

func FuzzScan(f *testing.F) {
	f.Add("`include \"a.vh\" 8'h0 /* \"b.vh\"")
	f.Fuzz(func(t *testing.T, source string) {
		r := reach{seen: map[string]bool{}, modules: map[string][]string{"last": {"reach.go"}}}
		r.scan(".", strings.NewReader(source+"\n\n*/\nlast"))
		require.Contains(t, r.files, "reach.go", "the scan gave up")
	})
}
