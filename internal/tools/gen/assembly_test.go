package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestGeneratedAssemblyIsFresh(t *testing.T) {
	generator := filepath.Join(root, "internal/tools/asmgen")
	if _, err := os.Stat(generator); err != nil {
		t.Skip("the generator is a module of its own, so a downloaded copy of this one lacks it")
	}
	for name, path := range map[string]string{"checksum": "model/checksum/sum_amd64.s", "sdnv": "model/sdnv/run_amd64.s"} {
		fresh := filepath.Join(t.TempDir(), "fresh.s")
		text, err := exec.CommandContext(t.Context(), "go", "-C", generator, "run", ".", name, fresh).CombinedOutput()
		require.NoError(t, err, "%s", text)
		want, err := os.ReadFile(fresh)
		require.NoError(t, err)
		got, err := os.ReadFile(filepath.Join(root, path))
		require.NoError(t, err)
		assert.Equal(t, string(want), string(got), "%s is stale; run go generate ./...", path)
	}
}
