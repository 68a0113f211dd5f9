package gateway

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/gateway/config"
	"github.com/perigee-hdl/perigee/internal/gateway/guard"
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
	log    journal

	g           *gateway
	entrances   []netip.AddrPort // the intercept ports, and then the forwards
	stop, hurry context.CancelFunc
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
    link: {rtt: 2ms, ack-delay: 2ms, loss: corruption, send-buffer: 128Ki, receive-buffer: 1Mi}
limits: {connections: 32, socket-buffer: 64Ki, drain: 1h}
log: {format: json}
`))
	require.NoError(t, err)
	c.Metrics = anyPort
	return &site{t: t, config: c}
}

func (s *site) start() {
	t, log := s.t, newLogger(&s.log, s.config.Log)
	device, err := guard.NewSoftware(block.DefaultParams())
	if s.card != nil {
		device, err = guard.New(s.card, s.config.Device.Check, s.config.Device.Timeout, log)
	}
	require.NoError(t, err)
	w, packets := newWire(t)
	s.wire = w
	s.g, err = newGateway(s.config, packets, device, log, func() uint64 { return 0 })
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
		s.outcome = s.g.run(first, second.Done())
	}()
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("The log of %s:\n%s", s.config.Endpoint.Addresses, s.log.bytes())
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
		return len(g.byFD)+len(g.byConn)+g.counts.held+e.Connections+e.Memory == 0 && asleep(g)
	})
	assert.Zero(s.t, s.metric("gateway_connections"))
}

func (s *site) scrape() string {
	s.t.Helper()
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: patience}
	response, err := client.Get("http://" + s.g.metrics.address() + "/metrics")
	require.NoError(s.t, err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	require.NoError(s.t, err)
	return string(page)
}

// metric adds up the series of that name whose labels have all these values.
func (s *site) metric(name string, values ...string) (sum int) {
	s.t.Helper()
	found := false
	for line := range strings.Lines(s.scrape()) {
		series, number, _ := strings.Cut(strings.TrimSpace(line), " ")
		family, labels, _ := strings.Cut(series, "{")
		matches := family == "perigee_"+name
		for _, v := range values {
			matches = matches && strings.Contains(labels, strconv.Quote(v))
		}
		if matches {
			v, err := strconv.ParseFloat(number, 64)
			require.NoError(s.t, err)
			sum, found = sum+int(v), true
		}
	}
	require.True(s.t, found, "no series is %s %v", name, values)
	return sum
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
	for text := range bytes.Lines(s.log.bytes()) {
		var line map[string]any
		require.NoError(s.t, json.Unmarshal(text, &line))
		if line[key] == value {
			lines = append(lines, line)
		}
	}
	return lines
}

type journal struct {
	mu    sync.Mutex
	lines []byte
}

func (j *journal) Write(line []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.lines = append(j.lines, line...)
	return len(line), nil
}

func (j *journal) bytes() []byte {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.lines
}
