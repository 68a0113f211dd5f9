//go:build linux && netlab

package gatewaylab

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const passed = "perigee_gateway_passed_packets_total"

var small = netlab.File{Size: 256 << 10}

// defaultRig has both gateways running with TPROXY and no link settings.
func defaultRig(t *testing.T, changes ...Settings) *rig {
	t.Helper()
	return startedRig(t, short, append([]Settings{defaultLink}, changes...)...)
}

func TestAForwardToAnIPv6Target(t *testing.T) {
	entry := netip.MustParseAddrPort("127.0.0.1:8080")
	r := newRig(t, short, short)
	r.start(r.Remote, "", nil, defaultLink, Settings{"forwards": Settings{"listen": entry.String(), "peer": "hub", "target": web6.String()}})
	r.start(r.Hub, "", nil, defaultLink)
	r.visitFrom(r.Remote.Host, entry, r.listen(r.Server, web6), small)
	r.relayed(2 * small.Size)
}

// The hub runs no gateway, so the server itself is the other end: a peer with no options at all.
func TestASYNAddressedToItsTargetNeedsNothingOfThePeer(t *testing.T) {
	r := newRig(t, short, short)
	r.start(r.Remote, "intercept.nft", nil, defaultLink, Settings{"peer.target-address": false, "peer.probe": "off"})
	assert.Equal(t, "10.99.0.1", r.visitFrom(r.Client, web, r.listen(r.Server, web), small).String())
}

func TestTheServerSeesTheClientsAddress(t *testing.T) {
	r := defaultRig(t, Settings{"peer.client-address": true})
	for _, s := range r.sites() {
		require.NoError(t, s.Apply("client-address.sh"))
	}
	for client, target := range map[netip.Addr]netip.AddrPort{ClientAddress: web, ClientIPv6: web6} {
		assert.Equal(t, client, r.visitFrom(r.Client, target, r.listen(r.Server, target), small))
	}
	r.relayed(4 * small.Size)
	assert.Positive(t, r.Link.Forward.Counts().ByProtocol[compressedTCP].Packets)
	assert.Zero(t, r.metric(r.Hub, passed))

	// The remote's own connections are not intercepted, so the hub's gateway must pass them on.
	for _, server := range []netip.Addr{ServerAddress, ServerIPv6} {
		target := netip.AddrPortFrom(server, 81)
		r.visitFrom(r.Remote.Host, target, r.listen(r.Server, target), small)
	}
	assert.Positive(t, r.metric(r.Hub, passed))
	r.relayed(4 * small.Size)
}

func TestTheDSCPIsKept(t *testing.T) {
	const dscp = "af41"
	for name, target := range map[string]netip.AddrPort{"ip": web, "ip6": web6} {
		t.Run(name, func(t *testing.T) {
			r := defaultRig(t, Settings{"peer.probe": "off"})
			r.nft(r.Client, "table "+name+" mark_all { chain out { type filter hook output priority 0; "+name+" dscp set "+dscp+"; }; }")
			// Each host drops what has lost its mark. The kernel answers the client's SYN before
			// the gateway has seen it.
			for _, h := range []*netlab.Host{r.Client, r.Server, r.Remote.Host, r.Hub.Host} {
				device := "sat0"
				if h == r.Client || h == r.Server {
					device = "eth0"
				}
				r.nft(h, fmt.Sprintf(`table %[1]s need_mark { chain in {
					type filter hook prerouting priority -400
					iifname "eth0" tcp flags & (syn | ack) == syn | ack accept
					iifname %[2]q meta l4proto { 6, 105 } %[1]s dscp != %[3]s drop
				}; }`, name, device, dscp))
			}
			r.visitFrom(r.Client, target, r.listen(r.Server, target), small)
			r.relayed(2 * small.Size)
		})
	}
}

// The server stands for the Internet, which has no route to the remote site.
func TestTheExampleForInternetAccess(t *testing.T) {
	r := newRig(t, short, short)
	neighbour, err := netlab.NewHost()
	require.NoError(t, err)
	t.Cleanup(func() { neighbour.Close() })
	require.NoError(t, errors.Join(
		r.Server.IP("route del default", "route del ::/0"),
		r.Remote.IP("route del 10.2.0.0/16", "route del 2001:db8:2::/64"),
		r.Remote.Cable("eth1", neighbour),
		r.Remote.Assign("eth1", "10.5.0.1/24"),
		neighbour.Assign("eth1", "10.5.0.10/24"),
		neighbour.IP("route add default via 10.5.0.1"),
		r.Remote.Apply("internet/remote.sh"),
	))
	for _, s := range r.sites() {
		s.Example = "internet/" + s.Name + ".yaml"
		r.start(s, "internet/"+s.Name+".nft", nil)
	}
	listeners := map[netip.AddrPort]*net.TCPListener{web: r.listen(r.Server, web), web6: r.listen(r.Server, web6)}
	for target, l := range listeners {
		r.visitFrom(r.Client, target, l, small)
	}
	for address, h := range map[string]*netlab.Host{
		"10.1.0.1:22": r.Remote.Host, "192.0.2.1:22": r.Remote.Host, "[2001:db8:1::1]:22": r.Remote.Host,
		"10.5.0.10:80": neighbour, "192.0.2.2:80": r.Hub.Host,
	} {
		near := netip.MustParseAddrPort(address)
		seen := r.visitFrom(r.Client, near, r.listen(h, near), small)
		assert.Contains(t, []netip.Addr{ClientAddress, ClientIPv6}, seen, address)
	}
	r.relayed(4 * small.Size)

	r.stopHub(syscall.SIGKILL)
	for target, l := range listeners {
		r.visitFrom(r.Client, target, l, small)
	}
	assert.EqualValues(t, len(listeners), r.metric(r.Remote, bypassed))
}

func TestHostsSetUpByTheFirstReleasesExamples(t *testing.T) {
	r := newRigOf(t, Files{Perigee: files.Perigee, Examples: "testdata/version1"}, short, short)
	for _, s := range r.sites() {
		r.start(s, "intercept.nft", nil)
	}
	r.visitFrom(r.Client, web, r.listen(r.Server, web), small)
	r.relayed(2 * small.Size)
	for _, s := range r.sites() {
		assert.NotContains(t, s.Gateway.Log(), "WARN")
	}
}
