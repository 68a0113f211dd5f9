package gateway

import (
	"log/slog"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/gatewaytest"
	"github.com/perigee-hdl/perigee/internal/app/gateway/liveness"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

func TestAProbeIsAnsweredAndIsNoConnection(t *testing.T) {
	p := newPair(t)
	p.near.config.Peers[0].Probe = 100 * time.Millisecond
	p.start()
	p.near.until("probes are answered", func(g *gateway) bool {
		return g.now > time.Second && g.peers[0].watch.Silence(g.now) < tickPeriod
	})
	assert.Zero(t, p.far.metric("gateway_refusals_total"))
	assert.Empty(t, p.far.logged("msg", "refused"))
	for _, s := range []*site{p.near, p.far} {
		assert.Zero(t, s.metric("tcp_in_segs_total")+s.metric("tcp_out_segs_total"))
	}
}

// The pair's target is on the loopback, which here stands for the far host's own.
func TestATargetOnThePeersLoopbackIsNeverBypassed(t *testing.T) {
	p := newPair(t)
	settings := p.near.config.Peers[0]
	settings.Probe, settings.Options.GiveUp = 100*time.Millisecond, time.Second
	p.start().far.drain()
	require.NoError(t, p.far.wait())
	p.near.until("the peer is down", func(g *gateway) bool { return g.peers[0].reportedDown })
	assert.Zero(t, p.near.metric("gateway_peer_up"))

	p.turnedAway(0)
	assert.Positive(t, p.near.metric("gateway_errors_total", "bypass"))
	assert.Equal(t, map[string]int{"peer-silent": 1}, p.near.endings())
}

func TestAPeerThatAcceptsAProbeIsWarnedOfOnce(t *testing.T) {
	var log gatewaytest.Log
	g := &gateway{surroundings: surroundings{log: slog.New(slog.NewTextHandler(&log, nil))}}
	own, other := netip.MustParseAddr("10.99.0.1"), netip.MustParseAddr("10.99.0.2")
	answer := func(p *peer, flags uint8) {
		var probe, h scps.TCP
		require.NoError(t, probe.Parse(ip.Packet(liveness.Probe(own, netip.AddrPortFrom(other, 5105), g.probeSeq)).Payload()))
		packet := ip.Packet(liveness.Answer(own, other, &probe))
		require.NoError(t, h.Parse(packet.Payload()))
		h.Flags = flags
		g.takeProbing(p, packet, &h)
	}
	networks := []netip.Prefix{netip.MustParsePrefix("10.2.0.0/16")}
	hub := &peer{Peer: &config.Peer{Name: "hub", TargetAddress: true, Networks: networks}}
	answer(hub, scps.RST|scps.ACK)
	answer(&peer{Peer: &config.Peer{Name: "mandatory", Networks: networks}}, scps.SYN|scps.ACK)
	assert.Empty(t, log.String())
	answer(hub, scps.SYN|scps.ACK)
	answer(hub, scps.SYN|scps.ACK)
	assert.Equal(t, 1, strings.Count(log.String(), "target-address: false"))
}

func TestEachChangeOfAPathIsReportedOnce(t *testing.T) {
	var log gatewaytest.Log
	g := &gateway{surroundings: surroundings{log: slog.New(slog.NewTextHandler(&log, nil))}}
	p := &peer{Peer: &config.Peer{Name: "hub"}}
	for _, step := range []struct {
		mtu, pathMTU int
		blocked      bool
		events       []peerEvent
	}{
		{1500, 1500, false, nil},
		{1500, 1400, false, []peerEvent{mtuLowered}},
		{1500, 1400, true, []peerEvent{compressionBlocked}},
		{1500, 1400, true, nil},
		{1500, 1500, false, []peerEvent{mtuRaised, compressionRestored}},
		{1300, 1300, false, nil},
		{9000, 9000, false, nil},
	} {
		want := p.events
		for _, e := range step.events {
			want[e]++
		}
		g.watchRoute(p, engine.RouteState{Route: engine.Route{MTU: step.mtu}, PathMTU: step.pathMTU, CompressionBlocked: step.blocked})
		assert.Equal(t, want, p.events, step)
	}
	assert.Equal(t, []string{"compression blocked", "compression restored", "path MTU lowered", "path MTU raised"}, matches(`msg="(.*?)"`, log.String()))
}
