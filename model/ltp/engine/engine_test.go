package engine

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// endless is a block of any length, and a place to put one.
type endless struct{}

func (endless) ReadAt(p []byte, _ int64) (int, error)  { return copy(p, noise), nil }
func (endless) WriteAt(p []byte, _ int64) (int, error) { return len(p), nil }

// loopback returns a step that sends the next segment of the longest block, and receives it.
func loopback(t testing.TB) (*rig, func()) {
	t.Helper()
	r := newRig(t, Config{MTU: 1400})
	r.blocks.device = r.model
	r.config.Accept = func(ID, uint64) io.WriterAt { return endless{} }
	_, err := r.Send(Block{Data: endless{}, Length: ltp.MaxRed, Red: ltp.MaxRed})
	require.NoError(t, err)
	var datagram []byte
	return r, func() {
		datagram, _ = r.Transmit(0, datagram[:0])
		_ = r.Receive(0, datagram)
	}
}

func TestDataSegmentsAllocateNothing(t *testing.T) {
	r, step := loopback(t)
	assert.Zero(t, testing.AllocsPerRun(1000, step))
	assert.Greater(t, r.Stats().WrittenOctets, uint64(1000*1370))
}

func BenchmarkSegment(b *testing.B) {
	_, step := loopback(b)
	b.SetBytes(1400)
	for b.Loop() {
		step()
	}
}
