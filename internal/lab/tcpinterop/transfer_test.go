//go:build linux && netlab

package tcpinterop

import (
	"fmt"
	"net"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// switches are the features that Linux can turn off, with their bits in TCP_INFO's options.
var switches = []struct {
	feature engine.Features
	setting string
	infoBit uint8
}{
	{engine.Timestamps, "tcp_timestamps", 1},
	{engine.SACK, "tcp_sack", 2},
	{engine.WindowScale, "tcp_window_scaling", 4},
	{engine.ECN, "tcp_ecn", 8},
}

var rough = netlab.Shape{
	Rate: 10e6, Delay: 2 * time.Millisecond, Queue: 64 << 10, MarkAbove: 4 << 10,
	Loss: 0.02, Reorder: 0.02, Jitter: 5 * time.Millisecond,
}

func TestTransferThroughLoss(t *testing.T) {
	eachWay(t, "dials", func(t *testing.T, f family, endpointDials bool) {
		for combination := range 1 << len(switches) {
			s, want, name := setup{family: f, shape: rough}, engine.Features(0), "bare"
			for i, sw := range switches {
				on := combination >> i & 1
				s.settings = append(s.settings, fmt.Sprintf("net.ipv4.%s=%d", sw.setting, on))
				if on == 1 {
					want |= sw.feature
					name = want.String()
				}
			}
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				transfer(t, newPair(t, s), endpointDials, want)
			})
		}
	})
}

func transfer(t *testing.T, p *pair, endpointDials bool, want engine.Features) {
	ours, theirs := p.connect(endpointDials, engine.Options{})
	assert.Equal(t, want.String(), ours.info().Features.String(), "as the endpoint sees it")
	assert.Equal(t, want.String(), agreedByLinux(t, theirs).String(), "as Linux sees it")
	assert.Equal(t, endpointDials, p.fromEndpoint.capabilities.Load() > 0, "SCPS-TP is offered, but never in answer to plain TCP")

	require.NoError(t, netlab.File{Size: 1 << 20}.Exchange(ordered[netlab.Duplex](endpointDials, ours, theirs)))
	require.NoError(t, ours.closed())

	for name, d := range map[string]*netlab.Direction{"to Linux": p.link.Forward, "from Linux": p.link.Return} {
		c := d.Counts()
		assert.Positive(t, c.Lost, "lost %s", name)
		assert.Positive(t, c.Reordered, "reordered %s", name)
		assert.Equal(t, want&engine.ECN != 0, c.Marked > 0, "marked %s", name)
	}
	assert.Positive(t, p.engine.stats().RetransSegs)
	assert.Positive(t, p.counters()["TcpRetransSegs"])
	for name, w := range map[string]*wire{"the endpoint": &p.fromEndpoint, "Linux": &p.fromLinux} {
		assert.Equal(t, want&engine.SACK != 0, w.sacks.Load() > 0, "SACK blocks from %s", name)
		assert.Equal(t, want&engine.Timestamps != 0, w.stamps.Load() > 0, "timestamps from %s", name)
		assert.Equal(t, want&engine.ECN != 0, w.ecnCapable.Load() > 0, "ECN-capable packets from %s", name)
		assert.Equal(t, want&engine.ECN != 0, w.echoes.Load() > 0, "ECE from %s", name)
		assert.Equal(t, want&engine.ECN != 0, w.cuts.Load() > 0, "CWR from %s", name)
	}
}

func agreedByLinux(t *testing.T, c *net.TCPConn) (f engine.Features) {
	var info *unix.TCPInfo
	require.NoError(t, netlab.Control(c, func(fd int) (err error) {
		info, err = unix.GetsockoptTCPInfo(fd, unix.IPPROTO_TCP, unix.TCP_INFO)
		return err
	}))
	for _, sw := range switches {
		if info.Options&sw.infoBit != 0 {
			f |= sw.feature
		}
	}
	return f
}

// The other tests rely on Linux to check what comes in by a TUN device.
func TestLinuxCountsABadChecksum(t *testing.T) {
	eachWay(t, "dials", func(t *testing.T, f family, endpointDials bool) {
		p := newPair(t, setup{family: f, shape: clean})
		ours, _ := p.connect(endpointDials, engine.Options{})
		seen := make(chan []byte, 1)
		p.link.Forward.Watch(func(packet []byte) {
			if packet[len(packet)-1] == '!' && len(seen) == 0 {
				seen <- append([]byte(nil), packet...)
			}
		})
		_, err := ours.Write([]byte("!"))
		require.NoError(t, err)
		p.eventually("a segment", func() bool { return len(seen) > 0 })
		packet := <-seen
		packet[len(packet)-1]++
		_, err = p.device.Write(packet)
		require.NoError(t, err)
		p.damaged = 1
		p.eventually("the count", func() bool { return p.counters()["TcpInCsumErrors"] > 0 })
	})
}
