package gateway

import (
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
)

// deafPort is bound, so that nothing else can take it, and does not listen.
func deafPort(t *testing.T) sock.FD {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	require.NoError(t, err)
	t.Cleanup(sock.FD(fd).Close)
	require.NoError(t, unix.Bind(fd, &unix.SockaddrInet4{Addr: anyPort.Addr().As4()}))
	return sock.FD(fd)
}

func TestATargetsRefusalPassesBack(t *testing.T) {
	p := newPair(t)
	target := deafPort(t).Local()
	p.forward(p.far.config.Endpoint.Port, target)
	p.allow(target)
	p.start().turnedAway(1)
	p.idle()
	assert.Equal(t, map[string]int{"peer-refused": 1}, p.near.endings())
	lines := p.far.logged("why", "target-failed")
	require.NotEmpty(t, lines)
	assert.Subset(t, lines[0], map[string]any{"target": target.String(), "peer": "other", "error": "connection refused"})
}

func TestATargetThatNeverAnswersIsGivenUp(t *testing.T) {
	p := newPair(t)
	// Linux drops a SYN while the listener's queue is full.
	fd := deafPort(t)
	require.NoError(t, unix.Listen(int(fd), 0))
	p.own(net.DialTCP("tcp4", nil, net.TCPAddrFromAddrPort(fd.Local())))
	p.forward(p.far.config.Endpoint.Port, fd.Local())
	p.allow(fd.Local())
	p.far.config.Limits.Connect = 50 * time.Millisecond
	p.start().turnedAway(1)
	p.idle()
	assert.Equal(t, map[string]int{"peer-refused": 1}, p.near.endings())
	assert.NotEmpty(t, p.far.logged("error", "connection timed out"))
}

func TestAPeerReachesOnlyWhatIsConfigured(t *testing.T) {
	const service = 443
	p := newPair(t)
	allowed, ipep := addressOf(p.server), p.far.config.Endpoint.Port
	p.far.config.Services[service] = allowed
	requests := []struct {
		reason string
		port   uint16
		target netip.AddrPort
	}{
		{"policy", ipep, addressOf(listen(t))},
		{"no-target", ipep, netip.AddrPort{}},
		{"port", service + 1, netip.AddrPort{}},
		{"port", service + 1, allowed},
		{"port", service, allowed},
	}
	for _, r := range requests {
		p.forward(r.port, r.target)
	}
	p.forward(service, netip.AddrPort{})
	p.start()

	for i, r := range requests {
		before := p.far.metric("gateway_refusals_total", r.reason)
		p.turnedAway(1 + i)
		assert.Greater(t, p.far.metric("gateway_refusals_total", r.reason), before, r)
		assert.NotEmpty(t, p.far.logged("reason", r.reason))
	}
	assert.Zero(t, p.far.metric("gateway_connections_total"), "no target may have been dialled")

	client, server := p.connectThrough(1 + len(requests))
	p.exchange(client, server, 1000)
	p.idle()
}

func TestAStrangerGetsNoAnswer(t *testing.T) {
	p := newPair(t)
	p.far.config.Peers = newSite(t, "10.99.0.2", "10.99.0.3").config.Peers
	p.near.config.Peers[0].Options.GiveUp = 100 * time.Millisecond
	p.start().turnedAway(0)
	p.far.until("the SYN is noticed", func(g *gateway) bool { return g.counts.refused[refusedStranger].Total > 0 })
	p.idle()
	assert.Equal(t, map[string]int{"peer-silent": 1}, p.near.endings())
	assert.Zero(t, p.far.metric("tcp_out_segs_total"))
	assert.Zero(t, p.far.metric("gateway_connections_total"))
}

func TestTheInterceptPortTakesNoDirectConnection(t *testing.T) {
	p := newPair(t)
	p.near.config.Intercept = []netip.AddrPort{anyPort}
	p.near.config.Peers[0].Networks = []netip.Prefix{netip.PrefixFrom(anyPort.Addr(), 32)}
	p.start().turnedAway(0)
	assert.Equal(t, 1, p.near.metric("gateway_refusals_total", "direct"))
	assert.Zero(t, p.near.metric("tcp_out_segs_total"))
}

func TestTheConnectionLimitAndRecoveryFromIt(t *testing.T) {
	for _, where := range []string{"near", "far"} {
		t.Run(where, func(t *testing.T) {
			p := newPair(t)
			limited := map[string]*site{"near": p.near, "far": p.far}[where]
			limited.config.Limits.Connections = 2
			p.start()
			for round := range 3 {
				firstClient, firstServer := p.connect()
				client, server := p.connect()
				p.turnedAway(0)
				assert.Greater(t, limited.metric("gateway_refusals_total", "limit"), round)
				assert.Equal(t, 2, limited.metric("gateway_connections"))

				p.reset(firstClient)
				p.checkCut(firstServer, nil)
				p.exchange(client, server, 1000)
				p.idle()
			}
		})
	}
}
