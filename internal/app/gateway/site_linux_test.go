package gateway

import (
	"context"
	"encoding/json"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/gatewaytest"
	"github.com/perigee-hdl/perigee/internal/app/gateway/guard"
	"github.com/perigee-hdl/perigee/model/block"
)

const (
	patience = 30 * time.Second // only a test that fails waits this long
	poll     = 2 * time.Millisecond
)

var anyPort = netip.MustParseAddrPort("127.0.0.1:0")

// site is one gateway. Its config and card may be changed until it starts.
type site struct {
	t      *testing.T
	config *config.Config
	card   guard.Card
	wire   *wire
	log    gatewaytest.Log

	g           *gateway
	entrances   []netip.AddrPort // the intercept ports, and then the forwards
	stop, hurry context.CancelFunc
	hangups     chan os.Signal
	reread      func() (*config.Config, error)
	stopped     chan struct{}
	outcome     error
}

func newSite(t *testing.T, own, peer string) *site {
	c, err := config.Parse("site.yaml", []byte(`
version: 1
endpoint: {address: `+own+`}
peers:
  other:
    address: `+peer+`
    probe: off
    link: {rtt: 2ms, ack-delay: 2ms, loss: corruption, send-buffer: 128Ki, receive-buffer: 1Mi}
limits: {connections: 32, socket-buffer: 64Ki, drain: 1h}
log: {format: json}
`))
	require.NoError(t, err)
	c.Metrics = anyPort
	return &site{t: t, config: c}
}

func (s *site) start() {
	t := s.t
	log, logLevel := newLogger(&s.log, s.config.Log)
	device, err := guard.NewSoftware(block.DefaultParams())
	if s.card != nil {
		device, err = guard.New(s.card, block.DefaultParams(), s.config.Device.Check, s.config.Device.Timeout, log)
	}
	require.NoError(t, err)
	w, packets := newWire(t)
	s.wire = w
	s.g, err = newGateway(s.config, packets, surroundings{
		device: device, log: log, logLevel: logLevel, droppedLines: func() uint64 { return 0 }, prepareHost: func(*config.Config) {},
	})
	require.NoError(t, err)
	for _, l := range s.g.listeners {
		s.entrances = append(s.entrances, l.fd.Local())
	}

	var first, second context.Context
	first, s.stop = context.WithCancel(t.Context())
	second, s.hurry = context.WithCancel(t.Context())
	s.stopped = make(chan struct{})
	go func() {
		defer close(s.stopped)
		s.outcome = s.g.run(first, Controls{Hurry: second.Done(), Hangups: s.hangups, Reread: s.reread})
	}()
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("The log of %s:\n%s", s.config.Endpoint.Addresses, s.log.String())
		}
		_ = s.wait()
		assert.NoError(t, device.Close())
	})
}

// wait returns what run did.
func (s *site) wait() error {
	s.t.Helper()
	select {
	case <-s.stopped:
	case <-time.After(patience):
		require.FailNow(s.t, "the gateway does not stop")
	}
	return s.outcome
}

// until waits for a state of the gateway, which it looks at between turns.
func (s *site) until(what string, holds func(*gateway) bool) {
	s.t.Helper()
	require.Eventually(s.t, func() bool {
		s.g.mu.Lock()
		defer s.g.mu.Unlock()
		return holds(s.g)
	}, patience, poll, what)
}

func (s *site) drain() {
	s.stop()
	s.until("the drain begins", func(g *gateway) bool { return g.shutdown.phase != serving })
}

func asleep(g *gateway) bool { return g.wakeAt() > g.now }

// idle checks that nothing has leaked, and that the loop does not spin.
func (s *site) idle() {
	s.t.Helper()
	s.until("nothing is held", func(g *gateway) bool {
		e := g.engine.Stats()
		return len(g.byFD)+len(g.byConn)+len(g.byEnds)+len(g.byPlainFD)+g.counts.held+e.Connections+e.Memory == 0 && asleep(g)
	})
	assert.Zero(s.t, s.metric("gateway_connections"))
}

func (s *site) scrape() gatewaytest.Metrics {
	s.t.Helper()
	page, err := gatewaytest.Scrape(func() (net.Conn, error) { return net.Dial("tcp", s.g.metrics.address()) }, patience)
	require.NoError(s.t, err)
	return page
}

// metric adds up the series of that name whose labels have all these values.
func (s *site) metric(name string, values ...string) int {
	s.t.Helper()
	var quoted []string
	for _, v := range values {
		quoted = append(quoted, strconv.Quote(v))
	}
	sum, err := s.scrape().Sum("perigee_"+name, quoted...)
	require.NoError(s.t, err)
	return int(sum)
}

// endings counts the connections that the log says have ended, by why.
func (s *site) endings() map[string]int {
	counts := map[string]int{}
	for _, line := range s.logged("msg", "connection ended") {
		counts[line["why"].(string)]++
	}
	return counts
}

// logged returns the lines in which the key has the value.
func (s *site) logged(key, value string) (lines []map[string]any) {
	for text := range strings.Lines(s.log.String()) {
		var line map[string]any
		require.NoError(s.t, json.Unmarshal([]byte(text), &line))
		if line[key] == value {
			lines = append(lines, line)
		}
	}
	return lines
}
