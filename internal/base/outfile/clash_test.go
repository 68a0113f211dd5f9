package outfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// enterTree makes the test's working folder, with two files and links to them.
func enterTree(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	t.Chdir(dir)
	require.NoError(t, os.MkdirAll("a/b", 0o700))
	require.NoError(t, os.WriteFile("a/in", nil, 0o600))
	require.NoError(t, os.WriteFile("in", nil, 0o600))
	require.NoError(t, os.Symlink("a/in", "soft"))
	require.NoError(t, os.Link("a/in", "hard"))
	require.NoError(t, os.Symlink("a/b", "deep"))
	require.NoError(t, os.Symlink("../later", "a/dangling"))
	require.NoError(t, os.Symlink("loop", "loop"))
	return dir
}

func TestAnInputIsKnownUnderEverySpelling(t *testing.T) {
	dir := enterTree(t)
	open, err := os.Open("a/in")
	require.NoError(t, err)
	defer open.Close()

	for _, input := range []File{Named("--in", "a/in"), Named("--in", "soft"), Stream("--in", open)} {
		for _, path := range []string{"a/in", "./a//in", filepath.Join(dir, "a/in"), "soft", "hard", "deep/../in"} {
			err := Check([]File{input}, []File{Named("-o", path)})
			assert.ErrorContains(t, err, "-o "+path+" is an input (--in")
		}
		for _, path := range []string{"in", "a/new", "a", ""} {
			assert.NoError(t, Check([]File{input}, []File{Named("-o", path)}), path)
		}
	}
}

func TestTwoOutputsClashBeforeEitherExists(t *testing.T) {
	dir := enterTree(t)
	for first, second := range map[string]string{
		"new":         filepath.Join(dir, "new"),
		"a/b/new":     "deep/new",
		"a/new":       "deep/../new",
		"a/b/c/d/new": "deep/c//d/./new",
		"soft":        "hard",
		"later":       "a/dangling",
	} {
		err := Check(nil, []File{Named("--junit", first), Named("--html", second)})
		assert.EqualError(t, err, "one file is named for two outputs: --junit "+first+" and --html "+second)
	}
	for first, second := range map[string]string{"new": "deep/../new", "a/new": "a/newer", "c/new": "d/new", "loop": "new"} {
		assert.NoError(t, Check(nil, []File{Named("--junit", first), Named("--html", second)}), first)
	}
}

func TestWhatHoldsNoDataNeverClashes(t *testing.T) {
	enterTree(t)
	null, err := os.Open(os.DevNull)
	require.NoError(t, err)
	defer null.Close()

	files := []File{Named("a", os.DevNull), Named("b", os.DevNull), Stream("c", null), Stream("d", strings.NewReader("")), {}, {}}
	assert.NoError(t, Check(files, files))
	absent := []File{Named("a", "absent")}
	assert.NoError(t, Check(absent, absent), "the reader has the better error for a missing input")
}
