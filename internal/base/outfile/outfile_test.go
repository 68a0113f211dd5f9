package outfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func text(s string, result error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return errors.Join(err, result)
	}
}

func TestFailureLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	require.NoError(t, Write(path, text("old", nil)))
	require.ErrorIs(t, Write(path, text("new", io.ErrUnexpectedEOF)), io.ErrUnexpectedEOF)

	got, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, "old", string(got))
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Len(t, entries, 1)
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	require.NoError(t, os.WriteFile(target, nil, 0o600))
	require.NoError(t, os.Symlink(target, link))
	require.NoError(t, Write(link, text("new", nil)))

	info, err := os.Stat(target)
	require.NoError(t, err)
	require.EqualValues(t, 3, info.Size())
	require.EqualValues(t, 0o600, info.Mode().Perm())
}

func TestErrorsNameTheUsersFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "out")
	require.EqualError(t, Write(path, text("", nil)), "cannot write "+path+": no such file or directory")
	require.ErrorContains(t, Write("/dev/full", text("x", nil)), "cannot write /dev/full: no space")
}
