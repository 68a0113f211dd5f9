//go:build linux && netlab

package gatewaylab

import (
	"cmp"
	"hash/crc32"
	"net"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

func TestMain(m *testing.M) {
	netlab.Isolate()
	os.Exit(m.Run())
}

const (
	// patience is for a whole test, once its gateways are ready. It only ends one that hangs, so it
	// leaves room for a machine that is many times too busy.
	patience = 5 * time.Minute
	poll     = 20 * time.Millisecond
)

var (
	files = Files{Perigee: cmp.Or(os.Getenv("PERIGEE"), "../../../build/perigee"), Examples: "../../../examples/gateway"}
	web   = netip.AddrPortFrom(ServerAddress, 80)
	web6  = netip.AddrPortFrom(ServerIPv6, 80)

	// A short link, for the tests in which the delay would only cost time.
	short         = netlab.Shape{Rate: 20e6, Overhead: 14, Delay: 20 * time.Millisecond, Queue: 256 << 10}
	shortSettings = Settings{"link.rate": "20M", "link.rtt": "40ms"}
	// defaultLink leaves the gateway to find out everything about its link.
	defaultLink = Settings{"link": nil}
)

func lossy(s netlab.Shape) netlab.Shape {
	s.Loss = 0.01
	return s
}

// rig is a Lab that belongs to one test, which it fails on any error.
type rig struct {
	*Lab
	t        *testing.T
	deadline time.Time
}

func newRig(t *testing.T, forward, back netlab.Shape) *rig {
	t.Helper()
	return newRigOf(t, files, forward, back)
}

func newRigOf(t *testing.T, f Files, forward, back netlab.Shape) *rig {
	t.Helper()
	t.Parallel()
	l, err := New(f, forward, back, uint64(crc32.ChecksumIEEE([]byte(t.Name()))))
	require.NoError(t, err)
	r := &rig{Lab: l, t: t, deadline: time.Now().Add(patience)}
	t.Cleanup(func() {
		if t.Failed() {
			r.explain()
		}
		assert.NoError(t, l.Close())
	})
	return r
}

// startedRig has both gateways running with TPROXY, on a short link.
func startedRig(t *testing.T, shape netlab.Shape, changes ...Settings) *rig {
	t.Helper()
	r := newRig(t, shape, shape)
	for _, s := range r.sites() {
		r.start(s, "intercept.nft", nil, append([]Settings{shortSettings}, changes...)...)
	}
	return r
}

func (r *rig) sites() []*Site { return []*Site{r.Remote, r.Hub} }

func (r *rig) site(name string) *Site {
	if name == r.Hub.Name {
		return r.Hub
	}
	return r.Remote
}

// start applies an example's rules, if one is named, and starts the gateway.
func (r *rig) start(s *Site, rules string, flags []string, changes ...Settings) {
	r.t.Helper()
	if rules != "" {
		require.NoError(r.t, s.Apply(rules))
	}
	require.NoError(r.t, s.Start(flags, changes...))
	r.deadline = time.Now().Add(patience)
}

func (r *rig) explain() {
	for _, s := range r.sites() {
		if s.Gateway == nil {
			continue
		}
		var counts []string
		page, _ := s.Gateway.Metrics() // it may have been killed
		for line := range strings.Lines(string(page)) {
			if strings.HasPrefix(line, "perigee_") && !strings.HasSuffix(line, " 0\n") {
				counts = append(counts, line)
			}
		}
		r.t.Logf("The %s gateway's log:\n%s\nIts metrics:\n%s", s.Name, s.Gateway.Log(), strings.Join(counts, ""))
	}
}

func (r *rig) metric(s *Site, name string, labels ...string) float64 {
	r.t.Helper()
	page, err := s.Gateway.Metrics()
	require.NoError(r.t, err)
	v, err := page.Sum(name, labels...)
	require.NoError(r.t, err)
	return v
}

// eventually polls in the test's own goroutine, so that the condition may fail the test.
func (r *rig) eventually(what string, happened func() bool) {
	r.t.Helper()
	for !happened() {
		require.True(r.t, time.Now().Before(r.deadline), "timed out waiting for %s", what)
		time.Sleep(poll)
	}
}

// logs waits for a gateway to log some text.
func (r *rig) logs(s *Site, text string) {
	r.t.Helper()
	r.eventually("the "+s.Name+" to log "+text, func() bool { return strings.Contains(s.Gateway.Log(), text) })
}

// nft adds rules to a host.
func (r *rig) nft(h *netlab.Host, rules string) {
	r.t.Helper()
	_, err := h.Run(rules, "nft", "-f", "-")
	require.NoError(r.t, err)
}

// visitFrom exchanges a file over a new connection, and returns the address that the server saw.
func (r *rig) visitFrom(from *netlab.Host, to netip.AddrPort, l *net.TCPListener, file netlab.File) netip.Addr {
	r.t.Helper()
	client, server := r.connect(from, to, l)
	require.NoError(r.t, file.Exchange(client, server))
	return server.RemoteAddr().(*net.TCPAddr).AddrPort().Addr().Unmap()
}

// relayed checks that both gateways carried exactly that much data, and then let go of every
// connection. Without it a test could pass on plain TCP, which the lab also routes.
func (r *rig) relayed(octets int64) {
	r.t.Helper()
	r.idle()
	for _, s := range r.sites() {
		assert.EqualValues(r.t, octets, r.metric(s, "perigee_gateway_octets_total"), "relayed by the %s", s.Name)
	}
}

func (r *rig) idle() {
	r.t.Helper()
	for _, s := range r.sites() {
		r.eventually("the "+s.Name+" to hold nothing", func() bool {
			return r.metric(s, "perigee_gateway_connections")+r.metric(s, "perigee_gateway_memory_bytes") == 0
		})
	}
}

func (r *rig) listen(h *netlab.Host, at netip.AddrPort) *net.TCPListener {
	r.t.Helper()
	l, err := h.Listen(at)
	require.NoError(r.t, err)
	r.t.Cleanup(func() { l.Close() })
	return l
}

func (r *rig) own(c *net.TCPConn, err error) *net.TCPConn {
	r.t.Helper()
	require.NoError(r.t, err)
	r.t.Cleanup(func() { c.Close() })
	require.NoError(r.t, c.SetDeadline(r.deadline))
	return c
}

func (r *rig) dialer() net.Dialer { return net.Dialer{Deadline: r.deadline, KeepAlive: -1} }

func (r *rig) accept(l *net.TCPListener) *net.TCPConn {
	r.t.Helper()
	require.NoError(r.t, l.SetDeadline(r.deadline))
	return r.own(l.AcceptTCP())
}

// connect dials an address from a host, and takes the connection at a listener.
func (r *rig) connect(from *netlab.Host, to netip.AddrPort, l *net.TCPListener) (client, server *net.TCPConn) {
	r.t.Helper()
	return r.own(from.Dial(r.dialer(), to)), r.accept(l)
}
