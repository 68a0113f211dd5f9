//go:build linux && netlab

package tcpinterop

import (
	"io"
	"net/netip"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

func TestRefusal(t *testing.T) {
	eachWay(t, "refuses", func(t *testing.T, f family, endpointRefuses bool) {
		p := newPair(t, setup{family: f, shape: clean})
		if !endpointRefuses {
			_, err := p.engine.dial(p.linuxPort(), engine.Options{})
			assert.ErrorIs(t, err, engine.ErrRefused)
			return
		}
		dialled := make(chan error, 1)
		go func() { _, err := p.dialFromLinux(); dialled <- err }()
		s, err := p.engine.request()
		require.NoError(t, err)
		require.NoError(t, s.abort())
		assert.ErrorIs(t, <-dialled, syscall.ECONNREFUSED)
	})
}

func TestResetInMidStream(t *testing.T) {
	eachWay(t, "resets", func(t *testing.T, f family, endpointResets bool) {
		p := newPair(t, setup{family: f, shape: clean})
		ours, theirs := p.connect(true, engine.Options{})
		sender, receiver := ordered[netlab.Duplex](endpointResets, ours, theirs)
		file := netlab.File{Size: 1 << 30}
		go io.Copy(sender, file.Open()) //nolint:errcheck // the reset ends it
		received := make(chan netlab.Receipt, 1)
		go func() { received <- netlab.Receive(receiver) }()
		data, _ := ordered(endpointResets, p.link.Forward, p.link.Return)
		p.eventually("some data", func() bool { return data.Counts().Delivered.Octets > 200<<10 })

		want := engine.ErrReset
		if endpointResets {
			want = syscall.ECONNRESET
			require.NoError(t, ours.abort())
		} else {
			require.NoError(t, netlab.Reset(theirs))
		}
		r := <-received
		assert.ErrorIs(t, r.Err, want)
		assert.Positive(t, r.Size)
		assert.NoError(t, file.CheckStart(r))
	})
}

// Linux would ignore the Target Address, and take the stream for itself.
func TestATargetNeedsSCPS(t *testing.T) {
	t.Parallel()
	p := newPair(t, setup{family: ipv4, shape: clean})
	p.listen()
	_, err := p.engine.dial(p.linuxPort(), engine.Options{Target: netip.AddrPortFrom(p.linux.Addr(), port+1)})
	assert.ErrorIs(t, err, engine.ErrNoSCPS)
}
