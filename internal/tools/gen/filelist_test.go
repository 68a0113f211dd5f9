package main

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachFileListElaboratesItsTop(t *testing.T) {
	all, err := designs()
	require.NoError(t, err)
	lists := filepath.Join(root, listFolder)
	for _, d := range all {
		t.Run(d.name, func(t *testing.T) {
			verilator := exec.CommandContext(t.Context(), "verilator", "--lint-only", "--top-module", d.top, "-F", filepath.Join(lists, d.name+".f"))
			icarus := exec.CommandContext(t.Context(), "iverilog", "-g2012", "-t", "null", "-s", d.top, "-f", d.name+".f")
			icarus.Dir = lists
			for _, tool := range []*exec.Cmd{verilator, icarus} {
				said, err := tool.CombinedOutput()
				assert.NoError(t, err, "%s\n%s", tool, said)
			}
		})
	}
}
