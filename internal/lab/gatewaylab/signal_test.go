//go:build linux && netlab

package gatewaylab

import (
	"os"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// impatient makes a gateway notice soon that its peer has gone.
var impatient = Settings{"link.keep-alive": "1s", "link.give-up": "8s"}

func TestAGatewayEndsInMidStream(t *testing.T) {
	for name, signal := range map[string]syscall.Signal{"SIGTERM": syscall.SIGTERM, "SIGKILL": syscall.SIGKILL} {
		for _, victim := range []string{"remote", "hub"} {
			t.Run(name+" to the "+victim, func(t *testing.T) { endInMidStream(t, victim, signal) })
		}
	}
}

func endInMidStream(t *testing.T, victim string, signal syscall.Signal) {
	r := startedRig(t, lossy(short), impatient, Settings{"limits.drain": "1s"})
	l := r.listen(r.Server, web)

	// These senders have finished, and their readers have not begun. So the gateways have seen a
	// clean end, which must not overtake the data that they hold.
	var parked []*flow
	for _, download := range []bool{true, false} {
		from, to := r.connect(r.Client, web, l)
		if download {
			from, to = to, from
		}
		f := send(netlab.File{Seed: 3, Size: 512 << 10}, from, to)
		require.NoError(t, f.sendError())
		parked = append(parked, f)
	}
	down, up := r.bothWays(l, endless, endless, 2<<20)

	g := r.site(victim).Gateway
	require.NoError(t, g.Process().Signal(signal))
	state := g.Wait(time.Until(r.deadline))
	require.NotNil(t, state, "the gateway still runs")
	assert.Equal(t, signal == syscall.SIGTERM, state.Success(), "it ended with %v", state)

	for _, f := range []*flow{down, up} {
		f.checkCut(t)
		require.Error(t, f.sendError())
		assert.NotErrorIs(t, f.sendError(), os.ErrDeadlineExceeded, "the sender must be told too")
	}
	for _, f := range parked {
		f.receive().checkWholeOrCut(t)
	}
}

func TestSIGTERMLetsATransferFinish(t *testing.T) {
	r := startedRig(t, lossy(short), Settings{"limits.drain": patience.String()})
	client, server := r.connect(r.Client, web, r.listen(r.Server, web))
	for _, s := range r.sites() {
		require.NoError(t, s.Gateway.Process().Signal(syscall.SIGTERM))
	}
	require.NoError(t, netlab.File{Size: 2 << 20}.Exchange(client, server))
	for _, s := range r.sites() {
		state := s.Gateway.Wait(patience / 2)
		require.NotNil(t, state, "the %s still runs", s.Name)
		assert.True(t, state.Success(), "the %s ended with %v", s.Name, state)
	}
}
