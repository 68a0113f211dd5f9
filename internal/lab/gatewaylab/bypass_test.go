//go:build linux && netlab

package gatewaylab

import (
	"net"
	"net/netip"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const (
	bypassed = "perigee_gateway_bypassed_connections_total"
	peerUp   = "perigee_gateway_peer_up"
	events   = "perigee_gateway_peer_events_total"
)

var (
	remoteGround = netip.MustParseAddr("10.1.0.1")
	hubGround    = netip.MustParseAddr("10.2.0.1")
)

// stopHub returns when the remote has noticed.
func (r *rig) stopHub(signal syscall.Signal) {
	r.t.Helper()
	require.NoError(r.t, r.Hub.Gateway.Process().Signal(signal))
	r.awaitHubDown()
}

func (r *rig) awaitHubDown() {
	r.t.Helper()
	r.eventually("the hub to be taken for down", func() bool { return r.metric(r.Remote, peerUp) == 0 })
}

// provedRig has carried a connection, so the remote knows the hub for a gateway.
func provedRig(t *testing.T, changes ...Settings) (*rig, *net.TCPListener) {
	r := defaultRig(t, changes...)
	l := r.listen(r.Server, web)
	assert.Equal(t, hubGround, r.visitFrom(r.Client, web, l, small))
	r.idle()
	return r, l
}

func TestTheFarGatewayStopsAndComesBack(t *testing.T) {
	for name, signal := range map[string]syscall.Signal{"SIGKILL": syscall.SIGKILL, "SIGTERM": syscall.SIGTERM, "SIGSTOP": syscall.SIGSTOP} {
		t.Run(name, func(t *testing.T) {
			r, l := provedRig(t)
			r.stopHub(signal)
			r.logs(r.Remote, `msg="peer down"`)
			assert.Equal(t, remoteGround, r.visitFrom(r.Client, web, l, netlab.File{Size: 2 << 20}))
			assert.Equal(t, "2001:db8:1::1", r.visitFrom(r.Client, web6, r.listen(r.Server, web6), small).String())
			r.visitFrom(r.Remote.Host, netip.MustParseAddrPort("127.0.0.1:8080"), l, small)
			r.logs(r.Remote, "msg=bypassed")
			client, server := r.connect(r.Client, web, l)

			if signal == syscall.SIGSTOP {
				require.NoError(t, r.Hub.Gateway.Process().Signal(syscall.SIGCONT))
			} else {
				r.start(r.Hub, "", nil, defaultLink)
			}
			r.logs(r.Remote, `msg="peer up"`)
			assert.Equal(t, hubGround, r.visitFrom(r.Client, web, l, small))
			require.NoError(t, small.Exchange(client, server), "a connection that bypassed the hub")
			r.idle()
			assert.EqualValues(t, 4, r.metric(r.Remote, bypassed))
			assert.EqualValues(t, 6, r.metric(r.Remote, ended, `why="closed"`))
			assert.EqualValues(t, 1, r.metric(r.Remote, events, `event="down"`))
			assert.Zero(t, r.metric(r.Hub, refusals))
		})
	}
}

func TestAConnectionThatAwaitsItsHandshakeIsBypassed(t *testing.T) {
	r, l := provedRig(t)
	require.NoError(t, r.Remote.Apply("redirect.nft"))
	r.start(r.Remote, "", nil, defaultLink, Settings{"intercept": "0.0.0.0:5001"})
	require.NoError(t, r.Hub.Gateway.Process().Signal(syscall.SIGKILL))
	require.NotNil(t, r.Hub.Gateway.Wait(patience))

	client := r.own(r.Client.Dial(r.dialer(), web))
	early := netlab.File{Size: 10_000}
	require.NoError(t, early.Send(client))
	assert.NoError(t, early.Check(netlab.Receive(r.accept(l))))
	assert.EqualValues(t, 1, r.metric(r.Remote, bypassed))
}

func TestAGatewayThatDrainsIsBypassed(t *testing.T) {
	r, l := provedRig(t, Settings{"limits.drain": patience.String()})
	client, server := r.connect(r.Client, web, l)
	r.stopHub(syscall.SIGTERM)
	assert.Equal(t, remoteGround, r.visitFrom(r.Client, web, l, small))
	require.NoError(t, small.Exchange(client, server))
	assert.EqualValues(t, 1, r.metric(r.Remote, events, `event="down"`))
}

// The link is long, so that the SYN crosses the hub's farewell and is refused.
func TestAConnectionThatADrainingGatewayRefusesIsBypassed(t *testing.T) {
	long := short
	long.Delay = 300 * time.Millisecond
	r := startedRig(t, long, defaultLink, Settings{"limits.drain": patience.String()})
	l := r.listen(r.Server, web)
	r.connect(r.Client, web, l) // which keeps the hub draining
	require.NoError(t, r.Hub.Gateway.Process().Signal(syscall.SIGTERM))
	assert.Equal(t, remoteGround, r.visitFrom(r.Client, web, l, small))
	assert.EqualValues(t, 1, r.metric(r.Hub, refusals, `reason="shutdown"`))
}

// The remote hears the hub's probes, while its own come from an address that the hub does not know.
func TestAPeerThatIsHeardButDoesNotHearIsBypassed(t *testing.T) {
	r := newRig(t, short, short)
	r.nft(r.Remote.Host, `table ip path { chain out { type nat hook postrouting priority srcnat; oifname "sat0" masquerade; }; }`)
	r.start(r.Hub, "", nil, defaultLink, hasty)
	r.start(r.Remote, "", nil, defaultLink, hasty)
	r.visitFrom(r.Remote.Host, netip.MustParseAddrPort("127.0.0.1:8080"), r.listen(r.Server, web), small)
	r.logs(r.Remote, `msg="peer down"`)
	assert.EqualValues(t, 1, r.metric(r.Remote, bypassed))
}

func TestOnlyThePeerThatIsDownIsBypassed(t *testing.T) {
	behindShip := netip.MustParseAddrPort("10.2.128.10:80")
	r := newRig(t, short, short)
	require.NoError(t, r.Server.Assign("eth0", behindShip.Addr().String()+"/16"))
	r.start(r.Hub, "intercept.nft", nil, defaultLink)
	r.start(r.Remote, "intercept.nft", nil, defaultLink, Settings{
		"peer.networks": "10.2.0.0/17",
		"peers.ship":    Settings{"address": "10.99.0.3", "networks": "10.2.128.0/17", "probe": "1s"},
	})
	assert.Equal(t, remoteGround, r.visitFrom(r.Client, behindShip, r.listen(r.Server, behindShip), small))
	assert.Equal(t, hubGround, r.visitFrom(r.Client, web, r.listen(r.Server, web), small))
	assert.Zero(t, r.metric(r.Remote, peerUp, `peer="ship"`))
	assert.EqualValues(t, 1, r.metric(r.Remote, peerUp, `peer="hub"`))
}

// hasty makes a gateway notice within about two seconds that its peer is down.
var hasty = Settings{"peer.probe": "1s"}

func TestABypassedStreamIsWholeOrReset(t *testing.T) {
	r, l := provedRig(t, hasty)
	r.stopHub(syscall.SIGKILL)
	r.turnedAway(r.Client, netip.AddrPortFrom(ServerAddress, 81))
	assert.EqualValues(t, 1, r.metric(r.Remote, ended, `why="target-failed"`))

	down, up := r.bothWays(l, endless, endless, 256<<10)
	for _, f := range []*flow{down, up} {
		require.NoError(t, netlab.Reset(f.from))
		f.checkCut(t)
	}
	down, up = r.bothWays(l, endless, endless, 256<<10)
	require.NoError(t, r.Remote.Gateway.Process().Signal(syscall.SIGKILL))
	down.checkCut(t)
	up.checkCut(t)
}

func TestWhileTheLinkIsOutAConnectionWaits(t *testing.T) {
	r, l := provedRig(t, hasty, Settings{"limits.connect": "1s"})
	r.Link.SetDown(true)
	r.awaitHubDown()
	client := r.own(r.Client.Dial(r.dialer(), web))
	r.eventually("the plain attempt to give way to the peer", func() bool { return r.metric(r.Remote, "perigee_tcp_active_opens_total") > 1 })
	r.Link.SetDown(false)
	require.NoError(t, small.Exchange(client, r.accept(l)))
}

func TestWhileTheLinkIsOutAConnectionStillGivesUp(t *testing.T) {
	r, _ := provedRig(t, hasty, Settings{"limits.connect": "1s", "link.give-up": "4s"})
	r.Link.SetDown(true)
	r.awaitHubDown()
	r.turnedAway(r.Client, web)
	assert.EqualValues(t, 1, r.metric(r.Remote, ended, `why="peer-silent"`))
}

func TestBypassCanBeTurnedOff(t *testing.T) {
	r, l := provedRig(t, hasty, Settings{"peer.bypass": false, "link.give-up": "1s"})
	r.stopHub(syscall.SIGKILL)
	r.turnedAway(r.Client, web)
	r.untouched(l, r.Hub)
}

func TestAPeerThatDropsProbesIsNotTakenForDead(t *testing.T) {
	r := newRig(t, short, short)
	r.nft(r.Hub.Host, "table ip picky { chain in { type filter hook prerouting priority 0; tcp window 0 tcp flags == syn drop; }; }")
	r.start(r.Hub, "intercept.nft", nil, defaultLink, Settings{"peer.probe": "off"})
	r.start(r.Remote, "intercept.nft", nil, defaultLink, hasty)
	l := r.listen(r.Server, web)

	r.awaitHubDown() // nothing at all has been heard
	assert.Equal(t, hubGround, r.visitFrom(r.Client, web, l, small))
	time.Sleep(4 * time.Second)
	assert.EqualValues(t, 1, r.metric(r.Remote, peerUp))
	assert.Zero(t, r.metric(r.Remote, bypassed))
}

func TestATargetThatIsSlowToAcceptIsNotADeadPeer(t *testing.T) {
	r, _ := provedRig(t, hasty, Settings{"limits.connect": "4s"})
	r.nft(r.Server, "table ip deaf { chain in { type filter hook input priority 0; tcp dport 80 drop; }; }")
	r.turnedAway(r.Client, web)
	assert.EqualValues(t, 1, r.metric(r.Remote, ended, `why="peer-refused"`))
	assert.Zero(t, r.metric(r.Remote, events, `event="down"`))
}
