package netlab

import (
	"bytes"
	"io"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFileAcceptsOnlyItself(t *testing.T) {
	f := File{Seed: 1, Size: 100_003}
	data, err := io.ReadAll(iotest.OneByteReader(f.Open()))
	require.NoError(t, err)
	receive := func(b []byte) Receipt { return Receive(bytes.NewReader(b)) }

	assert.NoError(t, f.Check(receive(data)))
	assert.NoError(t, f.CheckStart(receive(data[:777])))
	assert.ErrorContains(t, f.Check(receive(data[:777])), "ended cleanly after 777")
	assert.Error(t, f.CheckStart(receive(append(data, 0))))
	assert.Error(t, File{Seed: 2, Size: f.Size}.Check(receive(data)))
	assert.ErrorIs(t, f.Check(Receive(io.MultiReader(f.Open(), iotest.ErrReader(io.ErrClosedPipe)))), io.ErrClosedPipe)
	data[500] ^= 1
	assert.ErrorContains(t, f.Check(receive(data)), "hash")
	assert.ErrorContains(t, f.CheckStart(receive(data[:777])), "hash")
}
