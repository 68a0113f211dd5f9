package gateway

import (
	"net"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// flow is one direction of a connection, with the gateways that it enters and leaves by.
type flow struct {
	from, to    *net.TCPConn
	entry, exit *site
}

func eachWay(t *testing.T, test func(*testing.T, *pair, flow)) {
	t.Parallel()
	for _, way := range []string{"up", "down"} {
		t.Run(way, func(t *testing.T) {
			p := newPair(t).start()
			client, server := p.connect()
			if way == "up" {
				test(t, p, flow{client, server, p.near, p.far})
			} else {
				test(t, p, flow{server, client, p.far, p.near})
			}
		})
	}
}

func inState(state engine.State) func(*gateway) bool {
	return func(g *gateway) bool {
		for c := range g.byConn {
			return c.State() == state
		}
		return false
	}
}

// park leaves the end of a stream in the gateway nearest to a reader that has not begun.
func (p *pair) park(f flow) []byte {
	data := stream(384 << 10) // more than the sockets hold, and less than the endpoint does
	p.send(f.from, data)
	f.entry.until("the FIN is acknowledged", inState(engine.FinWait2))
	return data
}

func TestDataCrossesBothWays(t *testing.T) {
	const count, size = 6, 200_000
	p := newPair(t).start()
	var all sync.WaitGroup
	up := 0
	for i := range count {
		client, server := p.connect()
		all.Go(func() { p.exchange(client, server, size+2*i) })
		up += 1 + size + 2*i
	}
	all.Wait()
	p.idle()
	for s, octets := range map[*site][2]int{p.near: {up, up + count}, p.far: {up + count, up}} {
		assert.Equal(t, map[string]int{"closed": count}, s.endings())
		assert.Equal(t, count, s.metric("gateway_connections_ended_total", "other", "closed"))
		assert.Equal(t, octets, [2]int{s.metric("gateway_octets_total", "satellite"), s.metric("gateway_octets_total", "ground")})
		assert.Positive(t, s.metric("scps_resent_octets_total"))
		assert.Positive(t, s.metric("scps_headers_sent_total"))
	}
	assert.Equal(t, count, p.near.metric("gateway_connections_total", "ground"))
	assert.Equal(t, count, p.far.metric("gateway_connections_total", "satellite"))
}

func TestAStreamThatEndsBeforeTheHandshakeArrivesWhole(t *testing.T) {
	p := newPair(t).start()
	for _, data := range [][]byte{nil, stream(5000)} {
		p.near.wire.loseNext(anyPacket)
		client := p.own(p.dial(0))
		p.send(client, data)
		client.Close()
		server := p.own(p.server.AcceptTCP())
		p.checkWhole(server, data)
		server.Close()
		p.idle()
	}
	assert.Equal(t, map[string]int{"closed": 2}, p.near.endings())
}

func TestHalfClose(t *testing.T) {
	eachWay(t, func(t *testing.T, p *pair, f flow) {
		request, reply := stream(100), stream(300_000)
		p.send(f.from, request)
		p.checkWhole(f.to, request)
		go p.send(f.to, reply)
		p.checkWhole(f.from, reply)
		p.idle()
		assert.Equal(t, map[string]int{"closed": 1}, f.entry.endings())
		assert.Equal(t, map[string]int{"closed": 1}, f.exit.endings())
	})
}

func TestAStalledReaderHoldsBackTheSender(t *testing.T) {
	eachWay(t, func(t *testing.T, p *pair, f flow) {
		data := stream(4 << 20) // twice what all the buffers on the way can hold
		sent := p.fill(f.from, data)
		f.exit.until("data waits for the reader", func(g *gateway) bool { return g.counts.held > 0 && asleep(g) })
		f.entry.until("the loop sleeps", asleep)
		for s, buffer := range map[*site]int{f.entry: 128 << 10, f.exit: 1 << 20} {
			assert.LessOrEqual(t, s.metric("gateway_memory_bytes"), buffer+engine.ConnectionMemory)
			assert.LessOrEqual(t, s.metric("gateway_held_bytes"), chunk)
		}
		p.pass(f.to, f.from, "the other way is open")

		data = data[:sent+100_000]
		go p.send(f.from, data[sent:])
		p.checkWhole(f.to, data)
		f.to.Close()
		p.idle()
	})
}

func TestASlowReaderGetsAllOfAConnectionThatHasClosed(t *testing.T) {
	eachWay(t, func(t *testing.T, p *pair, f flow) {
		data := p.park(f)
		require.NoError(t, f.to.CloseWrite())
		f.entry.idle()
		f.exit.until("the satellite side has closed", inState(engine.Closed))
		p.checkWhole(f.to, data)
		p.idle()
		assert.Equal(t, map[string]int{"closed": 1}, f.exit.endings())
	})
}

func TestTheSocketIsKeptUntilTheHostHasEverything(t *testing.T) {
	p := newPair(t)
	p.far.config.Limits.SocketBuffer = 4 << 20
	client, server := p.start().connect()
	data := stream(300 << 10) // more than the server's socket holds, and less than the gateway's does
	p.send(client, data)
	require.NoError(t, server.CloseWrite())
	p.near.idle()
	p.far.until("only the socket is left", func(g *gateway) bool {
		for c, r := range g.byConn {
			return r.ended[ground] && (c.State() == engine.Closed || c.State() == engine.TimeWait) && asleep(g)
		}
		return false
	})
	p.checkWhole(server, data)
	p.idle()
	assert.Equal(t, map[string]int{"closed": 1}, p.far.endings())
}

func TestTheLimitOnConnectingDoesNotCutOffASlowReader(t *testing.T) {
	p := newPair(t)
	p.far.config.Limits.Connect = 50 * time.Millisecond
	client, server := p.start().connect()
	data := p.park(flow{client, server, p.near, p.far})
	time.Sleep(time.Second) // the kernel looks at the limit when it probes the shut window
	p.checkWhole(server, data)
}

func TestAnUrgentOctetStaysInTheStream(t *testing.T) {
	eachWay(t, func(t *testing.T, p *pair, f flow) {
		require.NoError(t, netlab.Control(f.from, func(fd int) error { return unix.Send(fd, []byte("ab"), unix.MSG_OOB) }))
		p.send(f.from, []byte("c"))
		p.checkWhole(f.to, []byte("abc"))
	})
}

func checkResetPassed(t *testing.T, p *pair, from, to *site) {
	p.idle()
	assert.Equal(t, map[string]int{"ground-reset": 1}, from.endings())
	assert.Equal(t, map[string]int{"peer-reset": 1}, to.endings())
}

func TestASendersResetOvertakesItsData(t *testing.T) {
	eachWay(t, func(t *testing.T, p *pair, f flow) {
		data := stream(4 << 20)
		p.fill(f.from, data)
		p.reset(f.from)
		checkResetPassed(t, p, f.entry, f.exit)
		p.checkCut(f.to, data)
	})
}

func TestAReadersResetReachesABlockedSender(t *testing.T) {
	eachWay(t, func(t *testing.T, p *pair, f flow) {
		p.fill(f.from, stream(4<<20))
		p.reset(f.to)
		checkResetPassed(t, p, f.exit, f.entry)
		p.checkCut(f.from, nil)
	})
}

func TestAFINNeverOvertakesDataThatAResetDrops(t *testing.T) {
	eachWay(t, func(t *testing.T, p *pair, f flow) {
		data := p.park(f)
		p.reset(f.from)
		checkResetPassed(t, p, f.entry, f.exit)
		p.checkCut(f.to, data)
	})
}
