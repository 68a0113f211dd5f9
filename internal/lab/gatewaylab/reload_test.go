//go:build linux && netlab

package gatewaylab

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

func TestSIGHUPChangesTheRateInMidStream(t *testing.T) {
	// At the first rate, the file would outlast the test's patience.
	r := defaultRig(t, Settings{"link.rate": "50k", "link.congestion": "rate"})
	client, server := r.connect(r.Client, web, r.listen(r.Server, web))
	down := send(netlab.File{Size: 4 << 20}, server, client).receive()
	r.eventually("some data", func() bool { return down.received.Load() > 0 })

	require.NoError(t, r.Hub.Reload(Settings{"link.rate": "fast"}))
	r.logs(r.Hub, "cannot reload")
	assert.Regexp(t, `hub\.yaml:\d+:\d+: .*not a rate`, r.Hub.Gateway.Log())

	for _, s := range r.sites() {
		require.NoError(t, s.Reload(defaultLink, Settings{"link.rate": "20M", "link.congestion": "rate"}))
	}
	down.checkWhole(t)
	finish(down)
	r.relayed(down.file.Size)
	assert.EqualValues(t, 1, r.metric(r.Hub, "perigee_gateway_reloads_total", `result="applied"`))
}

func TestSIGHUPAddsNetworksAndMovesListeners(t *testing.T) {
	r := defaultRig(t, Settings{"peer.networks": "10.7.0.0/16", "intercept": "127.0.0.1:5001"})
	l := r.listen(r.Server, web)
	r.turnedAway(r.Client, web)

	// The new listener needs the old one's port. The forward then fails, so the old one must come back.
	unassigned := Settings{"listen": "10.1.0.99:80", "peer": "hub", "service": 80}
	require.NoError(t, r.Remote.Reload(defaultLink, Settings{"intercept": "[::]:5001", "forwards": unassigned}))
	r.logs(r.Remote, "must be on one of the host's interfaces")
	r.turnedAway(r.Client, web)
	assert.EqualValues(t, 2, r.metric(r.Remote, refusals, `reason="no-peer"`))

	require.NoError(t, r.Remote.Reload(defaultLink, Settings{"intercept": "[::]:5001"}))
	r.logs(r.Remote, "msg=reloaded")
	r.visitFrom(r.Client, web, l, small)
	r.visitFrom(r.Client, web6, r.listen(r.Server, web6), small)
	r.relayed(4 * small.Size)
}
