package gateway

import (
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
)

// reloadable lets a site that has yet to start be given other files.
func (s *site) reloadable() (reload func(read func() (*config.Config, error))) {
	readers := make(chan func() (*config.Config, error), 1)
	s.hangups = make(chan os.Signal)
	s.reread = func() (*config.Config, error) { return (<-readers)() }
	return func(read func() (*config.Config, error)) {
		s.t.Helper()
		before := uint64(s.metric("gateway_reloads_total"))
		readers <- read
		s.hangups <- syscall.SIGHUP
		s.until("the reload", func(g *gateway) bool { return g.counts.reloads+g.counts.failedReloads > before })
	}
}

// changed gives a copy of the site's first configuration, after a change.
func (s *site) changed(change func(*config.Config)) func() (*config.Config, error) {
	c := *s.config
	change(&c)
	return func() (*config.Config, error) { return &c, nil }
}

func TestAReloadChangesSettingsAndCutsNothing(t *testing.T) {
	p := newPair(t)
	reload := p.far.reloadable()
	client, server := p.start().connect()

	reload(p.far.changed(func(c *config.Config) {
		c.Allow = nil
		c.Log.Level = slog.LevelWarn
		c.Limits.Connections = 1
		c.Endpoint.TUN = "other0"
	}))
	p.turnedAway(0)
	assert.Positive(t, p.far.metric("gateway_refusals_total", "policy"))
	assert.Equal(t, 32, p.far.metric("tcp_max_conn"))
	warnings := p.far.logged("msg", "some changes need a restart")
	require.Len(t, warnings, 1)
	assert.Equal(t, []any{"endpoint.tun", "limits.connections"}, warnings[0]["keys"])

	p.exchange(client, server, 100_000)
	p.idle()
	assert.Equal(t, 1, p.far.metric("gateway_connections_ended_total", "closed"))
	assert.Empty(t, p.far.endings(), "the level is now too high for them")
}

func TestAConnectionOutlivesItsPeerAndItsListener(t *testing.T) {
	p := newPair(t)
	reload := p.near.reloadable()
	client, server := p.start().connect()
	reload(p.near.changed(func(c *config.Config) {
		c.Forwards = nil
		c.Peers = newSite(t, "10.99.0.1", "10.99.0.3").config.Peers
		c.Peers[0].Name = "another"
	}))
	p.near.until("the listener closes", func(g *gateway) bool { return len(g.listeners) == 0 })
	p.exchange(client, server, 100_000)
	p.idle()
}

func TestAFailedReloadChangesNothing(t *testing.T) {
	p := newPair(t)
	reload := p.near.reloadable()
	p.start()
	taken := addressOf(p.server)
	file := fmt.Sprintf(`version: 1
endpoint: {address: 10.99.0.1}
peers: {another: {address: 10.99.0.3}}
forwards:
  - {peer: another, service: 1, listen: %s}
  - {peer: another, service: 1, listen: %s}
`, netip.AddrPortFrom(netip.MustParseAddr("127.0.0.2"), taken.Port()), taken)

	for i, c := range []struct{ file, says string }{
		{"version: 1\nendpont: {}", `^site.yaml:2:1: unknown key "endpont"`},
		{file, `^site.yaml:6:\d+: .*forward ` + taken.String() + `: bind: address already in use`},
	} {
		reload(func() (*config.Config, error) { return config.Parse("site.yaml", []byte(c.file)) })
		assert.Regexp(t, c.says, p.near.logged("level", "ERROR")[i]["error"])
		assert.Equal(t, 1, p.near.metric("gateway_last_reload_failed"))
		p.near.until("one listener is left", func(g *gateway) bool { return len(g.listeners) == 1 })
		client, server := p.connect()
		p.exchange(client, server, 1000)
	}

	reload(p.near.changed(func(*config.Config) {}))
	assert.Zero(t, p.near.metric("gateway_last_reload_failed"))
	assert.Equal(t, 2, p.near.metric("gateway_reloads_total", "failed"))
}

func TestAReloadPointsAListenerElsewhere(t *testing.T) {
	p := newPair(t)
	other := listen(t)
	p.allow(addressOf(other))
	reload := p.near.reloadable()
	p.start()
	reload(p.near.changed(func(c *config.Config) {
		c.Forwards = []config.Forward{c.Forwards[0]}
		c.Forwards[0].Target = addressOf(other)
	}))
	client, server := p.own(p.dial(0)), p.own(other.AcceptTCP())
	p.exchange(client, server, 1000)
}
