package ltpudp

import (
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFileIsCopiedInAnyOrder(t *testing.T) {
	const piece, pieces = 1000, 700
	dir, data := t.TempDir(), make([]byte, piece*pieces)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	in, out := filepath.Join(dir, "in"), filepath.Join(dir, "out")
	require.NoError(t, os.WriteFile(in, data, 0o600))
	require.NoError(t, os.WriteFile(out, []byte("old"), 0o600))
	source, err := OpenSource(in)
	require.NoError(t, err)
	defer source.Close()
	store, err := newFileStore(out)
	require.NoError(t, err)

	b := make([]byte, piece)
	move := func(i int) {
		_, err := source.ReadAt(b, int64(i*piece))
		require.NoError(t, err)
		_, err = store.WriteAt(b, int64(i*piece))
		require.NoError(t, err)
	}
	for i := range pieces / 2 {
		move(i)
	}
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(pieces) {
		move(i)
	}
	n, err := source.ReadAt(b, piece*pieces-1)
	assert.Equal(t, 1, n)
	assert.ErrorIs(t, err, io.EOF)

	got, _ := os.ReadFile(out)
	assert.Equal(t, "old", string(got))
	require.NoError(t, store.Commit(piece*pieces))
	got, _ = os.ReadFile(out)
	assert.Equal(t, data, got)
}

func TestAChangedSourceIsNoticed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "in")
	require.NoError(t, os.WriteFile(path, []byte("one"), 0o600))
	source, err := OpenSource(path)
	require.NoError(t, err)
	defer source.Close()
	require.NoError(t, os.WriteFile(path, []byte("longer"), 0o600))
	_, err = source.ReadAt(make([]byte, 3), 0)
	assert.ErrorContains(t, err, "changed while it was being sent")
}

func TestCommitSyncsTheFolderOnceTheFileHasItsName(t *testing.T) {
	folder, elsewhere := t.TempDir(), t.TempDir()
	target, link := filepath.Join(folder, "out"), filepath.Join(elsewhere, "link")
	require.NoError(t, os.WriteFile(target, nil, 0o600))
	require.NoError(t, os.Symlink(target, link))
	store, err := newFileStore(link)
	require.NoError(t, err)
	_, err = store.WriteAt([]byte("new"), 0)
	require.NoError(t, err)
	store.(*fileStore).syncFolder = func(path string) error {
		got, _ := os.ReadFile(filepath.Join(path, "out"))
		assert.Equal(t, "new", string(got))
		return syscall.EIO
	}
	assert.ErrorIs(t, store.Commit(3), syscall.EIO)

	assert.NoError(t, syncFolder(folder))
	assert.ErrorIs(t, syncFolder(filepath.Join(folder, "absent")), os.ErrNotExist)
}
