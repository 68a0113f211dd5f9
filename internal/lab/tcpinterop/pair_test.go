//go:build linux && netlab

package tcpinterop

import (
	"crypto/sha256"
	"encoding/binary"
	"net"
	"net/netip"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

func TestMain(m *testing.M) {
	netlab.Isolate()
	os.Exit(m.Run())
}

const (
	patience = 2 * time.Minute // for a whole test
	poll     = 5 * time.Millisecond
	port     = 7000
)

type family struct {
	name     string
	linux    netip.Prefix
	endpoint netip.Addr
}

var (
	ipv4 = family{"IPv4", netip.MustParsePrefix("192.0.2.1/24"), netip.MustParseAddr("192.0.2.2")}
	ipv6 = family{"IPv6", netip.MustParsePrefix("2001:db8::1/64"), netip.MustParseAddr("2001:db8::2")}

	clean = netlab.Shape{Rate: 20e6, Delay: 2 * time.Millisecond}
)

// setup describes a pair. The route is given its prefix, and offers every feature.
type setup struct {
	family
	shape    netlab.Shape
	route    engine.Route
	settings []string // of Linux
}

// pair is the endpoint and a Linux host, joined by a link whose Forward is from the endpoint.
type pair struct {
	family
	t                       *testing.T
	host                    *netlab.Host
	device                  *os.File
	engine                  *endpoint
	link                    *netlab.Link
	fromEndpoint, fromLinux wire
	deadline                time.Time
	damaged                 int64 // segments that the test itself gave a bad checksum
}

func newPair(t *testing.T, s setup) *pair {
	t.Helper()
	p := &pair{family: s.family, t: t, deadline: time.Now().Add(patience)}
	var err error
	p.host, err = netlab.NewHost()
	require.NoError(t, err)
	t.Cleanup(func() { p.host.Close() })
	require.NoError(t, p.host.Set(s.settings...))

	blocks, err := engine.NewModel(block.DefaultParams())
	require.NoError(t, err)
	s.route.Prefix = s.linux.Masked()
	s.route.Offer = engine.SNACK | engine.LongSNACK | engine.SACK | engine.Timestamps | engine.ECN | engine.Compression
	seed := sha256.Sum256([]byte(t.Name()))
	e, err := engine.New(engine.Config{Device: blocks, Seed: seed, Addresses: []netip.Addr{s.endpoint}, Routes: []engine.Route{s.route}})
	require.NoError(t, err)

	p.device, err = p.host.TUN("tun0", s.linux.String())
	require.NoError(t, err)
	p.engine = newEndpoint(e)
	p.link = netlab.NewLink(p.engine, p.device, s.shape, s.shape, binary.BigEndian.Uint64(seed[:]))
	p.link.Forward.Watch(p.fromEndpoint.see)
	p.link.Return.Watch(p.fromLinux.see)
	watchdog := time.AfterFunc(patience, func() { p.engine.Close() })
	t.Cleanup(func() {
		watchdog.Stop()
		p.checkHealth()
		assert.NoError(t, p.link.Close())
	})
	return p
}

// checkHealth holds for every test: neither end found a bad packet, and all was plain TCP.
func (p *pair) checkHealth() {
	t, counters, stats := p.t, p.counters(), p.engine.stats()
	// Linux counts a repeated SYN, which loss can cause, among its errors.
	bad := p.damaged + counters["TcpExtTCPSYNChallenge"]
	for name, want := range map[string]int64{
		"TcpInCsumErrors": p.damaged, "TcpInErrs": bad, "IpExtInCsumErrors": 0, "IpInHdrErrors": 0, "Ip6InHdrErrors": 0,
		"IpExtInTruncatedPkts": 0, "Ip6InTruncatedPkts": 0, "IpInUnknownProtos": 0, "Ip6InUnknownProtos": 0,
	} {
		got, known := counters[name]
		assert.True(t, known, "Linux has no counter %s", name)
		assert.Equal(t, want, got, name)
	}
	assert.Zero(t, stats.InErrs, "bad segments at the endpoint")
	assert.Zero(t, stats.HeadersSent, "compressed headers")
	assert.Zero(t, p.fromEndpoint.scpsOptions.Load(), "SCPS options after the SYN")
	if t.Failed() {
		sockets, _ := p.host.Run("", "ss", "-tanioe")
		t.Logf("endpoint: %+v\nLinux:\n%s", stats, sockets)
	}
}

func (p *pair) counters() map[string]int64 {
	counters, err := p.host.Counters()
	assert.NoError(p.t, err)
	return counters
}

func (p *pair) eventually(what string, happened func() bool) {
	p.t.Helper()
	require.Eventually(p.t, happened, time.Until(p.deadline), poll, what)
}

func (p *pair) linuxPort() netip.AddrPort { return netip.AddrPortFrom(p.linux.Addr(), port) }

func (p *pair) listen() *net.TCPListener {
	l, err := p.host.Listen(p.linuxPort())
	require.NoError(p.t, err)
	p.t.Cleanup(func() { l.Close() })
	require.NoError(p.t, l.SetDeadline(p.deadline))
	return l
}

func (p *pair) dialFromLinux() (*net.TCPConn, error) {
	return p.host.Dial(net.Dialer{Deadline: p.deadline, KeepAlive: -1}, netip.AddrPortFrom(p.endpoint, port))
}

// connect opens a connection from one end, and returns both.
func (p *pair) connect(endpointDials bool, o engine.Options) (ours *stream, theirs *net.TCPConn) {
	t, done := p.t, make(chan error, 1)
	var err error
	if endpointDials {
		l := p.listen()
		go func() { var err error; ours, err = p.engine.dial(p.linuxPort(), o); done <- err }()
		theirs, err = l.AcceptTCP()
	} else {
		go func() {
			var err error
			if ours, err = p.engine.request(); err == nil {
				err = ours.accept(o)
			}
			done <- err
		}()
		theirs, err = p.dialFromLinux()
	}
	require.NoError(t, err)
	t.Cleanup(func() { theirs.Close() })
	require.NoError(t, <-done)
	require.NoError(t, theirs.SetDeadline(p.deadline))
	return ours, theirs
}

// eachWay runs a test in parallel for each family, with the endpoint and then Linux in the role.
func eachWay(t *testing.T, role string, test func(t *testing.T, f family, endpoint bool)) {
	t.Parallel()
	for _, f := range []family{ipv4, ipv6} {
		for who, endpoint := range map[string]bool{"endpoint": true, "Linux": false} {
			t.Run(f.name+"/"+who+" "+role, func(t *testing.T) {
				t.Parallel()
				test(t, f, endpoint)
			})
		}
	}
}

// ordered puts the end that has the role first.
func ordered[T any](endpoint bool, ours, theirs T) (first, second T) {
	if endpoint {
		return ours, theirs
	}
	return theirs, ours
}
