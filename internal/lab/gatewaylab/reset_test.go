//go:build linux && netlab

package gatewaylab

import (
	"net/netip"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const ended = "perigee_gateway_connections_ended_total"

func TestResetsPassThrough(t *testing.T) {
	t.Run("from senders", func(t *testing.T) {
		r := startedRig(t, lossy(short))
		down, up := r.bothWays(r.listen(r.Server, web), endless, endless, 256<<10)
		for _, f := range []*flow{down, up} {
			require.NoError(t, netlab.Reset(f.from))
			f.checkCut(t)
		}
		r.resetEachWay()
	})
	t.Run("from readers", func(t *testing.T) {
		r := startedRig(t, lossy(short))
		down, up := r.bothWays(r.listen(r.Server, web), endless, endless, 256<<10)
		for _, f := range []*flow{down, up} {
			require.NoError(t, netlab.Reset(f.to))
			assert.ErrorIs(t, f.sendError(), syscall.ECONNRESET)
		}
		r.resetEachWay()
	})
}

func (r *rig) resetEachWay() {
	r.idle()
	for _, s := range r.sites() {
		assert.EqualValues(r.t, 1, r.metric(s, ended, `why="ground-reset"`), s.Name)
		assert.EqualValues(r.t, 1, r.metric(s, ended, `why="peer-reset"`), s.Name)
	}
}

func TestARefusedPortPassesThrough(t *testing.T) {
	r := startedRig(t, short)
	r.turnedAway(r.Client, web)
	r.idle()
	assert.EqualValues(t, 1, r.metric(r.Hub, ended, `why="target-failed"`))
	assert.EqualValues(t, 1, r.metric(r.Remote, ended, `why="peer-refused"`))
}

// turnedAway expects a reset and no data. The near gateway has accepted the connection by then,
// though the reset may come before the dialler has noticed.
func (r *rig) turnedAway(from *netlab.Host, to netip.AddrPort) {
	r.t.Helper()
	c, err := from.Dial(r.dialer(), to)
	if err == nil {
		receipt := netlab.Receive(r.own(c, nil))
		assert.Zero(r.t, receipt.Size)
		err = receipt.Err
	}
	assert.ErrorIs(r.t, err, syscall.ECONNRESET)
}
