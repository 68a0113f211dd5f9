//go:build linux && (amd64 || arm64)

package vfio

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// A mapped file that is cut short gives the same SIGBUS as a BAR that is taken away.
func TestBARFaultIsAnError(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "bar"))
	require.NoError(t, err)
	require.NoError(t, f.Truncate(4096))
	d := &Device{device: f, bar: bar{regionInfo: regionInfo{size: 4096}}}
	d.bar.mapping, err = unix.Mmap(int(f.Fd()), 0, 4096, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	require.NoError(t, err)

	require.NoError(t, d.Write(4, 0x04030201))
	assert.Equal(t, []byte{0, 0, 0, 0, 1, 2, 3, 4, 0, 0, 0, 0}, d.bar.mapping[:12])
	v, err := d.Read(4)
	require.NoError(t, err)
	assert.Equal(t, uint32(0x04030201), v)
	for _, offset := range []uint32{2, 4096, 1<<32 - 4} {
		_, err = d.Read(offset)
		assert.ErrorContains(t, err, "no register")
		assert.ErrorContains(t, d.Write(offset, 0), "no register")
	}

	require.NoError(t, f.Truncate(0))
	_, err = d.Read(4)
	assert.ErrorIs(t, err, ErrUnreachable)
	assert.ErrorIs(t, d.Write(4, 0), ErrUnreachable)
	assert.False(t, debug.SetPanicOnFault(false), "the caller's setting is restored")
	assert.NoError(t, d.Close())
	assert.NoError(t, d.Close())
}
