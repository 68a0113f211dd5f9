package ltpudp

import (
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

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

func TestThePacerKeepsItsRateAndSavesLittle(t *testing.T) {
	p := pacer{rate: 8e6}
	for range 1000 {
		p.spend(p.next+time.Millisecond, 1000) // every sleep overruns
	}
	assert.Equal(t, time.Second, p.next)
	p.spend(time.Hour, 1000)
	assert.Equal(t, time.Hour-catchUp+time.Millisecond, p.next)
}
