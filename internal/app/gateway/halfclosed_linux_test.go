package gateway

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func (p *pair) limitHalfClosed(near, far time.Duration) *pair {
	p.near.config.Limits.HalfClosed = near
	p.far.config.Limits.HalfClosed = far
	return p
}

func TestAnIdleHalfClosedConnectionIsReset(t *testing.T) {
	p := newPair(t).limitHalfClosed(time.Hour, 100*time.Millisecond).start()
	openClient, openServer := p.connect()
	client, server := p.connect()
	p.send(client, nil)
	p.checkWhole(server, nil)
	p.checkCut(client, nil)
	assert.Equal(t, map[string]int{"half-closed": 1}, p.far.endings())
	p.exchange(openClient, openServer, 1000)
	p.idle()
}

func TestAClientThatHasGoneIsLetGoThoughThePeerHoldsOn(t *testing.T) {
	p := newPair(t).limitHalfClosed(20*time.Millisecond, time.Hour).start()
	client, _ := p.connect()
	client.Close()
	p.idle()
	assert.Equal(t, map[string]int{"half-closed": 1}, p.near.endings())
}

func TestAHalfClosedConnectionLastsWhileDataMoves(t *testing.T) {
	const limit = time.Second
	p := newPair(t).limitHalfClosed(limit, limit).start()
	client, server := p.connect()
	p.send(client, nil)
	for range 20 {
		time.Sleep(limit / 10)
		p.pass(server, client, "more")
	}
}

// The gateway at the sender has had all of its data acknowledged, and cannot see the reader.
func TestAPausedReaderOutlastsTheHalfClosedLimit(t *testing.T) {
	const limit = 500 * time.Millisecond
	p := newPair(t).limitHalfClosed(limit, limit).start()
	client, server := p.connect()
	data := p.park(flow{server, client, p.far, p.near})
	time.Sleep(4 * limit)
	p.checkWhole(client, data)
}

func TestTheIdlestHalfClosedConnectionGivesWayAtTheLimit(t *testing.T) {
	for _, where := range []string{"near", "far"} {
		t.Run(where, func(t *testing.T) {
			p := newPair(t)
			limited := map[string]*site{"near": p.near, "far": p.far}[where]
			limited.config.Limits.Connections = 3
			p.start()
			openClient, openServer := p.connect()
			newerClient, newerServer := p.connect()
			olderClient, _ := p.connect()
			p.send(olderClient, nil)
			limited.until("one is idle", idleConnections(1))
			p.send(newerClient, nil)
			limited.until("two are idle", idleConnections(2))

			p.connect()
			p.checkCut(olderClient, nil)
			p.pass(newerServer, newerClient, "still here")
			p.pass(openServer, openClient, "still here")
			assert.Equal(t, map[string]int{"half-closed": 1}, limited.endings())
		})
	}
}

func idleConnections(want int) func(*gateway) bool {
	return func(g *gateway) bool {
		count := 0
		for _, r := range g.byFD {
			if r.drained && g.now-r.drainedAt >= leastIdle {
				count++
			}
		}
		return count == want
	}
}
