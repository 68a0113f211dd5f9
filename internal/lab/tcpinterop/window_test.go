//go:build linux && netlab

package tcpinterop

import (
	"bytes"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// The update that opens the window is lost, so that only the sender's probes can find it.
func TestZeroWindow(t *testing.T) {
	eachWay(t, "sends", func(t *testing.T, f family, endpointSends bool) {
		p := newPair(t, setup{
			family: f, shape: clean, route: engine.Route{ReceiveBuffer: 64 << 10},
			settings: []string{"net.ipv4.tcp_rmem=4096 65536 65536"},
		})
		ours, theirs := p.connect(endpointSends, engine.Options{})
		sender, receiver := ordered[netlab.Duplex](endpointSends, ours, theirs)
		data, acks := ordered(endpointSends, &p.fromEndpoint, &p.fromLinux)
		_, back := ordered(endpointSends, p.link.Forward, p.link.Return)

		file, sent := netlab.File{Size: 512 << 10}, make(chan error, 1)
		go func() { sent <- file.Send(sender) }()
		p.eventually("a zero window", func() bool { return acks.zeroWindows.Load() > 0 })
		p.eventually("a probe", func() bool { return data.probes.Load() > 0 })
		answers := acks.zeroWindows.Load()
		p.eventually("an answer to a probe", func() bool { return acks.zeroWindows.Load() > answers })

		p.link.SetDown(true)
		before := back.Counts().Offered.Packets
		held := make([]byte, file.Size)
		n, err := receiver.Read(held)
		require.NoError(t, err)
		p.eventually("a window update", func() bool { return back.Counts().Offered.Packets > before })
		p.link.SetDown(false)

		require.NoError(t, file.Check(netlab.Receive(io.MultiReader(bytes.NewReader(held[:n]), receiver))))
		require.NoError(t, <-sent)
	})
}
