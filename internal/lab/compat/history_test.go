package compat

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// writeFiles returns a new folder that holds those files.
func writeFiles(t *testing.T, files map[string]string) string {
	folder := t.TempDir()
	for name, content := range files {
		path := filepath.Join(folder, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
		require.NoError(t, os.WriteFile(path, []byte(content), 0o666))
	}
	return folder
}

func TestAReleaseComesOnlyFromTheHistory(t *testing.T) {
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	repository := writeFiles(t, map[string]string{"file": "released"})
	git := func(args ...string) string {
		output, err := tool(repository, "git", append([]string{"-c", "user.name=test", "-c", "user.email=test@example.com"}, args...)...)
		require.NoError(t, err)
		return strings.TrimSpace(output)
	}
	git("init")
	git("add", "file")
	git("commit", "-m", "Release")
	release := git("rev-parse", "HEAD")
	require.NoError(t, os.WriteFile(filepath.Join(repository, "file"), []byte("changed"), 0o666))
	git("commit", "-am", "Change")

	folder := filepath.Join(t.TempDir(), "build", release)
	for range 2 {
		require.NoError(t, unpack(repository, release, folder))
	}
	content, err := os.ReadFile(filepath.Join(folder, "file"))
	require.NoError(t, err)
	assert.Equal(t, "released", string(content))

	shallow, noHistory := t.TempDir(), t.TempDir()
	git("clone", "--depth=1", "file://"+repository, shallow)
	for _, clone := range []string{shallow, noHistory} {
		err := unpack(clone, release, folder)
		assert.ErrorContains(t, err, "release "+release+" is not in the git history")
		assert.ErrorContains(t, err, "git fetch --unshallow")
	}
}

// An abbreviation can become ambiguous, and a tag can move.
func TestReleasesAreWholeHashes(t *testing.T) {
	require.NotEmpty(t, releases)
	for _, commit := range releases {
		assert.Regexp(t, "^[0-9a-f]{40}$", commit)
	}
}
