//go:build linux && netlab

package gatewaylab

import (
	"fmt"
	"net"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const narrowMTU = 1400

// download fetches a file through both gateways.
func (r *rig) download(target netip.AddrPort, l *net.TCPListener, size int64) {
	r.t.Helper()
	client, server := r.connect(r.Client, target, l)
	f := send(netlab.File{Size: size}, server, client).receive()
	f.checkWhole(r.t)
	finish(f)
}

// dropFromHub makes the remote's host drop some of what comes over the link.
func (r *rig) dropFromHub(match string) {
	r.t.Helper()
	r.nft(r.Remote.Host, `table inet path { chain in { type filter hook prerouting priority -400; iifname "sat0" `+match+` drop; }; }`)
}

func TestANarrowPath(t *testing.T) {
	for family, target := range map[string]netip.AddrPort{"IPv4": web, "IPv6": web6} {
		t.Run(family+" with ICMP", func(t *testing.T) {
			r := defaultRig(t)
			require.NoError(t, r.Hub.IP(fmt.Sprint("link set sat0 mtu ", narrowMTU)))
			r.crossNarrowPath(target)
			assert.EqualValues(t, narrowMTU, r.metric(r.Hub, "perigee_gateway_path_mtu_bytes"))
			assert.Positive(t, r.metric(r.Hub, "perigee_scps_icmp_errors_total"))
		})
		t.Run(family+" with ICMP from a router", func(t *testing.T) {
			// The remote's host is the router: it cannot pass long packets on to its endpoint.
			r := defaultRig(t)
			require.NoError(t, r.Remote.IP(fmt.Sprint("link set perigee0 mtu ", narrowMTU)))
			r.crossNarrowPath(target)
			assert.EqualValues(t, narrowMTU, r.metric(r.Hub, "perigee_gateway_path_mtu_bytes"))
		})
		t.Run(family+" as a black hole", func(t *testing.T) {
			r := defaultRig(t)
			r.dropFromHub(fmt.Sprint("meta length > ", narrowMTU))
			r.crossNarrowPath(target)
		})
	}
}

func (r *rig) crossNarrowPath(target netip.AddrPort) {
	const size = 2 << 20
	r.download(target, r.listen(r.Server, target), size)
	r.relayed(size)
	r.logs(r.Hub, "path MTU lowered")
	assert.Positive(r.t, r.metric(r.Hub, events, `event="mtu-lowered"`))
	assert.LessOrEqual(r.t, r.metric(r.Hub, "perigee_gateway_path_mtu_bytes"), float64(narrowMTU))
}

func TestAFirewallThatDropsCompressedHeaders(t *testing.T) {
	r := defaultRig(t)
	r.nft(r.Hub.Host, `table inet path { chain in { type filter hook prerouting priority -400; iifname "sat0" meta l4proto 105 drop; }; }`)
	r.dropFromHub("meta l4proto 105")
	l := r.listen(r.Server, web)
	r.visitFrom(r.Client, web, l, small)
	r.idle()
	r.logs(r.Remote, "compression blocked")
	assert.EqualValues(t, 1, r.metric(r.Remote, "perigee_gateway_compression_blocked"))

	before := r.Link.Return.Counts().ByProtocol[compressedTCP]
	r.visitFrom(r.Client, web, l, small)
	assert.Equal(t, before, r.Link.Return.Counts().ByProtocol[compressedTCP], "the second connection must not try again")
	r.relayed(4 * small.Size)
}

func TestNATBetweenTheGateways(t *testing.T) {
	r := newRig(t, short, short)
	r.nft(r.Remote.Host, `table ip path { chain out { type nat hook postrouting priority srcnat; oifname "sat0" masquerade random; }; }`)
	r.start(r.Hub, "", nil, defaultLink, Settings{"peer.address": "192.0.2.1"})
	r.start(r.Remote, "", nil, defaultLink)
	r.visitFrom(r.Remote.Host, netip.MustParseAddrPort("127.0.0.1:8080"), r.listen(r.Server, web), small)
	r.relayed(2 * small.Size)
	r.logs(r.Remote, "compression blocked")
	assert.Zero(t, r.metric(r.Hub, refusals), "a probe is still known for one")
}

func TestAHundredPausedReaders(t *testing.T) {
	const paused, size = 100, 4 << 20
	fast := short
	fast.Rate, fast.Queue = 100e6, mebibyte
	r := startedRig(t, fast, defaultLink)
	l := r.listen(r.Server, web)
	for i := range paused {
		client, server := r.connect(r.Client, web, l)
		require.NoError(t, server.SetWriteBuffer(64<<10))
		send(netlab.File{Seed: uint64(i), Size: endless}, server, client)
	}
	r.eventually("every reader to be found slow", func() bool { return r.metric(r.Remote, "perigee_gateway_slow_readers") == paused })
	r.logs(r.Remote, `msg="slow reader"`)

	r.download(web, l, size)
	assert.GreaterOrEqual(t, r.metric(r.Remote, "perigee_gateway_slow_readers_total"), float64(paused))
	for _, s := range r.sites() {
		assert.Less(t, r.metric(s, "perigee_gateway_memory_bytes"), r.metric(s, "perigee_gateway_memory_limit_bytes")/2, s.Name)
	}
}

func TestHalfClosedConnectionsAreLetGo(t *testing.T) {
	const count = 10
	r := defaultRig(t, Settings{"limits.half-closed": "1s"})
	l := r.listen(r.Server, web)
	for range count {
		client, _ := r.connect(r.Client, web, l)
		client.Close()
	}
	r.idle()
	assert.EqualValues(t, count, r.metric(r.Hub, ended, `why="half-closed"`))
	r.logs(r.Hub, `"why":"half-closed"`)
}

// The path takes bare ACKs and probes, so the peer answers, but no segment of data is short enough.
func TestNoConnectionOutlivesItsProgress(t *testing.T) {
	r := defaultRig(t, Settings{"link.give-up": "3s", "link.keep-alive": "500ms"})
	client, server := r.connect(r.Client, web, r.listen(r.Server, web))
	r.dropFromHub("meta length > 80")
	down := send(netlab.File{Size: endless}, server, client).receive()
	down.checkCut(t)
	r.idle()
	assert.EqualValues(t, 1, r.metric(r.Hub, ended, `why="stalled"`))
}

func TestTheLinkIsMeasured(t *testing.T) {
	r := defaultRig(t)
	r.download(web, r.listen(r.Server, web), 4<<20)
	r.eventually("an estimate", func() bool { return r.metric(r.Hub, "perigee_gateway_estimated_rate_bits_per_second") > 0 })
	assert.GreaterOrEqual(t, r.metric(r.Hub, "perigee_gateway_base_rtt_seconds"), (2 * short.Delay).Seconds())
}
