package gateway

import (
	"bytes"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

func TestMain(m *testing.M) {
	os.Unsetenv("NOTIFY_SOCKET") // whatever runs the tests must not be told that it is stopping
	m.Run()
}

// pair is two gateways with a lossy link between them. The near one has a forward to a server
// behind the far one, which allows that and nothing else.
type pair struct {
	t         *testing.T
	near, far *site
	server    *net.TCPListener
}

func newPair(t *testing.T) *pair {
	t.Parallel()
	p := &pair{t: t, near: newSite(t, "10.99.0.1", "10.99.0.2"), far: newSite(t, "10.99.0.2", "10.99.0.1"), server: listen(t)}
	p.forward(p.far.config.Endpoint.Port, addressOf(p.server))
	p.allow(addressOf(p.server))
	return p
}

func (p *pair) forward(port uint16, target netip.AddrPort) {
	c := p.near.config
	c.Forwards = append(c.Forwards, config.Forward{Listen: anyPort, Peer: c.Peers[0], Port: port, Target: target})
}

func (p *pair) allow(target netip.AddrPort) {
	p.far.config.Allow = append(p.far.config.Allow, policy.Rule{
		Network: netip.PrefixFrom(target.Addr(), 32), Ports: []policy.Ports{{First: target.Port(), Last: target.Port()}},
	})
}

func (p *pair) start() *pair {
	p.near.start()
	p.far.start()
	go p.near.wire.carry(p.far.wire)
	go p.far.wire.carry(p.near.wire)
	return p
}

func (p *pair) idle() {
	p.t.Helper()
	p.near.idle()
	p.far.idle()
}

func listen(t *testing.T) *net.TCPListener {
	l, err := net.ListenTCP("tcp4", net.TCPAddrFromAddrPort(anyPort))
	require.NoError(t, err)
	t.Cleanup(func() { l.Close() })
	require.NoError(t, l.SetDeadline(time.Now().Add(patience)))
	return l
}

func addressOf(l net.Listener) netip.AddrPort { return netip.MustParseAddrPort(l.Addr().String()) }

// own keeps the kernel from hiding a whole stream in the socket's buffers.
func (p *pair) own(c *net.TCPConn, err error) *net.TCPConn {
	p.t.Helper()
	require.NoError(p.t, err)
	p.t.Cleanup(func() { c.Close() })
	require.NoError(p.t, c.SetDeadline(time.Now().Add(patience)))
	require.NoError(p.t, c.SetReadBuffer(128<<10))
	require.NoError(p.t, c.SetWriteBuffer(128<<10))
	return c
}

func (p *pair) dial(entrance int) (*net.TCPConn, error) {
	return net.DialTCP("tcp4", nil, net.TCPAddrFromAddrPort(p.near.entrances[entrance]))
}

func (p *pair) connect() (client, server *net.TCPConn) { return p.connectThrough(0) }

// connectThrough returns once both gateways have seen data each way.
func (p *pair) connectThrough(entrance int) (client, server *net.TCPConn) {
	p.t.Helper()
	client, server = p.own(p.dial(entrance)), p.own(p.server.AcceptTCP())
	p.pass(client, server, "?")
	p.pass(server, client, "!")
	return client, server
}

func (p *pair) pass(from, to *net.TCPConn, words string) {
	p.t.Helper()
	_, err := io.WriteString(from, words)
	require.NoError(p.t, err)
	got := make([]byte, len(words))
	_, err = io.ReadFull(to, got)
	require.NoError(p.t, err)
	require.Equal(p.t, words, string(got))
}

// turnedAway expects a reset, which may come before the dialler has noticed that it is connected.
func (p *pair) turnedAway(entrance int) {
	p.t.Helper()
	c, err := p.dial(entrance)
	if err != nil {
		require.ErrorIs(p.t, err, syscall.ECONNRESET)
		return
	}
	p.checkCut(p.own(c, nil), nil)
}

// stream differs throughout from one of another size.
func stream(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(size), byte(size >> 8), byte(size >> 16)}).Read(data)
	return data
}

// send and checkWhole may be called from any goroutine.
func (p *pair) send(c *net.TCPConn, data []byte) {
	_, err := c.Write(data)
	assert.NoError(p.t, err)
	assert.NoError(p.t, c.CloseWrite())
}

func (p *pair) checkWhole(c *net.TCPConn, want []byte) {
	p.t.Helper()
	got, err := io.ReadAll(c)
	assert.NoError(p.t, err)
	assert.True(p.t, bytes.Equal(want, got), "%d octets came that are not the %d sent", len(got), len(want))
}

// checkCut needs a socket that nothing else is using, since Linux tells only one call of a reset.
func (p *pair) checkCut(c *net.TCPConn, sent []byte) {
	p.t.Helper()
	got, err := io.ReadAll(c)
	assert.ErrorIs(p.t, err, syscall.ECONNRESET)
	assert.True(p.t, bytes.HasPrefix(sent, got), "%d octets came that were not sent", len(got))
}

// exchange sends a stream each way at once, and so ends the connection in good order.
func (p *pair) exchange(client, server *net.TCPConn, size int) {
	up, down := stream(size), stream(size+1)
	var all sync.WaitGroup
	all.Go(func() { p.send(client, up) })
	all.Go(func() { p.send(server, down) })
	all.Go(func() { p.checkWhole(server, up) })
	all.Go(func() { p.checkWhole(client, down) })
	all.Wait()
}

// fill writes until nothing more is taken for a while, and returns how much was.
func (p *pair) fill(c *net.TCPConn, data []byte) (sent int) {
	p.t.Helper()
	for {
		require.NoError(p.t, c.SetWriteDeadline(time.Now().Add(100*time.Millisecond)))
		n, err := c.Write(data[sent:])
		require.ErrorIs(p.t, err, os.ErrDeadlineExceeded, "nothing holds the sender back")
		sent += n
		if n == 0 && sent > 0 {
			require.NoError(p.t, c.SetWriteDeadline(time.Now().Add(patience)))
			return sent
		}
	}
}

func (p *pair) reset(c *net.TCPConn) { require.NoError(p.t, netlab.Reset(c)) }
