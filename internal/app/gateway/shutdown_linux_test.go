package gateway

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

func TestADrainLetsConnectionsFinishAndTakesNoMore(t *testing.T) {
	p := newPair(t).start()
	client, server := p.connect()
	p.far.drain()
	p.turnedAway(0)
	assert.Positive(t, p.far.metric("gateway_refusals_total", "shutdown"))
	p.near.drain()
	p.near.until("the listeners close", func(g *gateway) bool { return len(g.listeners) == 0 })

	p.exchange(client, server, 200_000)
	for _, s := range []*site{p.near, p.far} {
		require.NoError(t, s.wait())
		assert.Equal(t, 1, s.endings()["closed"])
		assert.Zero(t, s.endings()["shutdown"])
		for _, message := range []string{"ready", "draining", "stopped"} {
			assert.Len(t, s.logged("msg", message), 1, message)
		}
	}
}

func TestConnectionsThatOutlastTheDrainAreReset(t *testing.T) {
	p := newPair(t)
	p.near.config.Limits.Drain = 10 * time.Millisecond
	client, server := p.start().connect()
	p.near.wire.loseNext(isReset)
	p.near.stop()
	require.NoError(t, p.near.wait())
	p.checkCut(client, nil)
	p.checkCut(server, nil)
	p.far.idle()
	assert.True(t, p.near.wire.hasLost())
	assert.Equal(t, map[string]int{"shutdown": 1}, p.near.endings())
}

func TestAHurriedShutdownLeavesNoCutStreamLookingWhole(t *testing.T) {
	eachWay(t, func(t *testing.T, p *pair, f flow) {
		data := p.park(f)
		f.exit.drain()
		f.exit.hurry()
		require.NoError(t, f.exit.wait())
		p.checkCut(f.to, data)
		assert.Equal(t, map[string]int{"shutdown": 1}, f.exit.endings())
	})
}

func TestAHurriedShutdownStillTellsThePeer(t *testing.T) {
	p := newPair(t).start()
	_, server := p.connect()
	p.near.hurry()
	require.NoError(t, p.near.wait())
	p.checkCut(server, nil)
}

func TestADrainOutlastsTheLossOfItsLastReset(t *testing.T) {
	p := newPair(t).start()
	client, server := p.connect()
	p.near.drain()
	p.near.wire.loseNext(isReset)
	p.reset(client)
	require.NoError(t, p.near.wait())
	p.checkCut(server, nil)
	assert.True(t, p.near.wire.hasLost())
}

// Left without that ACK, the peer would give up, and drop what its reader has yet to take.
func TestADrainOutlastsTheLossOfItsLastACK(t *testing.T) {
	p := newPair(t)
	p.far.config.Peers[0].Route.RTO = time.Minute // so that it stays as long as it ever does
	client, server := p.start().connect()
	require.NoError(t, server.CloseWrite())
	p.far.until("the FIN is acknowledged", inState(engine.FinWait2))
	p.far.drain()
	p.far.wire.loseNext(anyPacket)
	require.NoError(t, client.CloseWrite())
	p.near.idle()
	assert.True(t, p.far.wire.hasLost())
	assert.Equal(t, map[string]int{"closed": 1}, p.near.endings())
}

func TestLosingThePacketFileStopsTheGateway(t *testing.T) {
	p := newPair(t).start()
	client, _ := p.connect()
	p.near.wire.Close()
	require.ErrorIs(t, p.near.wait(), ErrStopped)
	p.checkCut(client, nil)
	assert.Len(t, p.near.logged("level", "ERROR"), 1)
}
