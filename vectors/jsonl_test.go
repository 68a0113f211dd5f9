//go:build unix

package vectors

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAPipeIsReadOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	written := make(chan error)
	go func() { written <- os.WriteFile(path, []byte(jsonlStart+`{"name":"a"}`), 0o600) }()

	s, err := Open(path)
	require.NoError(t, err)
	all, err := listVectors(s)
	assert.NoError(t, err)
	assert.Equal(t, []Vector{{Name: "a"}}, all)
	_, err = listVectors(s)
	assert.ErrorContains(t, err, "cannot be read a second time")
	assert.NoError(t, <-written)
}
