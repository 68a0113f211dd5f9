//go:build linux && netlab

package tcpinterop

import (
	"net"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// The prober outlasts more probes than it would send unanswered, and gives up once the link fails.
func TestKeepAlive(t *testing.T) {
	const unanswered = 3
	eachWay(t, "probes", func(t *testing.T, f family, endpointProbes bool) {
		p := newPair(t, setup{family: f, shape: clean})
		o, want := engine.Options{}, error(syscall.ETIMEDOUT)
		if endpointProbes {
			o, want = engine.Options{KeepAlive: time.Second, GiveUp: unanswered * time.Second}, engine.ErrTimeout
		}
		ours, theirs := p.connect(true, o)
		require.NoError(t, theirs.SetKeepAliveConfig(net.KeepAliveConfig{
			Enable: !endpointProbes, Idle: time.Second, Interval: time.Second, Count: unanswered,
		}))
		prober, peer := ordered[netlab.Duplex](endpointProbes, ours, theirs)
		probes, _ := ordered(endpointProbes, &p.fromEndpoint, &p.fromLinux)
		p.eventually("probes", func() bool { return probes.probes.Load() >= 2*unanswered })

		_, err := peer.Write([]byte("!"))
		require.NoError(t, err)
		got := make([]byte, 2)
		n, err := prober.Read(got)
		require.NoError(t, err)
		assert.Equal(t, "!", string(got[:n]))

		p.link.SetDown(true)
		assert.ErrorIs(t, netlab.Receive(prober).Err, want)
	})
}
