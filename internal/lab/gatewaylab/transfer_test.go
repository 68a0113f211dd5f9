//go:build linux && netlab

package gatewaylab

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

const compressedTCP = 105 // the IP protocol

// exampleRig runs the examples as they are, on the link that they describe, with 1% loss.
func exampleRig(t *testing.T) *rig {
	shape := lossy(netlab.Shape{Rate: 20e6, Overhead: 14, Delay: 300 * time.Millisecond, Queue: 256 << 10})
	back := shape
	back.Rate = 2e6
	r := newRig(t, shape, back)
	r.start(r.Remote, "intercept.nft", nil)
	r.start(r.Hub, "intercept.nft", nil)
	return r
}

// countSNACKs counts the compressed headers that carry one.
func countSNACKs(d *netlab.Direction) *atomic.Int64 {
	var count atomic.Int64
	d.Watch(func(packet []byte) {
		p, err := ip.Parse(packet)
		if err != nil || p.Protocol() != compressedTCP {
			return
		}
		var h scps.Compressed
		if h.Parse(p.Payload()) == nil && h.Bits&scps.BitSNACK != 0 {
			count.Add(1)
		}
	})
	return &count
}

func TestTheExamplesCarryFilesThroughLoss(t *testing.T) {
	r := exampleRig(t)
	snacks := []*atomic.Int64{countSNACKs(r.Link.Forward), countSNACKs(r.Link.Return)}
	down, up := r.bothWays(r.listen(r.Server, web), 16<<20, 1<<20, 1)
	down.checkWhole(t)
	up.checkWhole(t)
	finish(down, up)
	r.relayed(down.file.Size + up.file.Size)

	for i, f := range []*flow{down, up} {
		c := []*netlab.Direction{r.Link.Forward, r.Link.Return}[i].Counts()
		assert.Positive(t, c.Lost)
		assert.Greater(t, c.ByProtocol[compressedTCP].Octets, uint64(f.file.Size)*9/10, "octets with compressed headers")
		assert.Positive(t, snacks[i].Load(), "SNACKs on the link")
	}
	for _, s := range r.sites() {
		assert.Positive(t, r.metric(s, "perigee_scps_snacks_received_total"))
		assert.Positive(t, r.metric(s, "perigee_scps_resent_octets_total"))
		assert.Zero(t, r.metric(s, "perigee_tcp_in_errs_total"))
	}
}

func TestFilesOutliveATenSecondOutage(t *testing.T) {
	r := exampleRig(t)
	down, up := r.bothWays(r.listen(r.Server, web), 24<<20, 2<<20, 64<<10)
	r.Link.SetDown(true)
	time.Sleep(10 * time.Second)
	for _, f := range []*flow{down, up} {
		require.Less(t, f.received.Load(), f.file.Size, "the outage must come in mid-transfer")
	}
	r.Link.SetDown(false)

	down.checkWhole(t)
	up.checkWhole(t)
	finish(down, up)
	r.relayed(down.file.Size + up.file.Size)
	assert.Positive(t, r.Link.Forward.Counts().InOutage)
	assert.Positive(t, r.Link.Return.Counts().InOutage)
}

func TestEachCongestionControl(t *testing.T) {
	for _, algorithm := range []string{"van-jacobson", "vegas", "rate"} {
		t.Run(algorithm, func(t *testing.T) {
			r := startedRig(t, lossy(short), Settings{"link.congestion": algorithm, "link.peer-congestion": algorithm})
			file := netlab.File{Size: 1 << 20}
			require.NoError(t, file.Exchange(r.connect(r.Client, web, r.listen(r.Server, web))))
			r.relayed(2 * file.Size)
			assert.Positive(t, r.Link.Forward.Counts().Lost)
		})
	}
}

func TestIPv6BetweenTheGateways(t *testing.T) {
	r := newRig(t, lossy(short), lossy(short))
	addresses := []string{"2001:db8:99::1", "2001:db8:99::2"}
	for i, s := range r.sites() {
		peer := addresses[1-i]
		r.start(s, "intercept.nft", nil, shortSettings, Settings{"endpoint.address": addresses[i], "peer.address": peer})
	}
	file := netlab.File{Size: 1 << 20}
	require.NoError(t, file.Exchange(r.connect(r.Client, web, r.listen(r.Server, web))))
	r.relayed(2 * file.Size)
	assert.Greater(t, r.Link.Forward.Counts().ByProtocol[compressedTCP].Octets, uint64(file.Size)*9/10)
}
