//go:build linux && netlab

package gatewaylab

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const (
	mebibyte = 1 << 20
	// inSockets is the most that one flow can leave in the kernels, with stalledRig's buffers.
	inSockets = mebibyte
	// heapSlack is what a gateway may grow by, beyond twice its buffers, which Go's collector allows.
	heapSlack = 16 * mebibyte
)

func stalledRig(t *testing.T, s Settings) *rig {
	fast := short
	fast.Rate, fast.Queue = 100e6, 2*mebibyte
	r := startedRig(t, fast, Settings{"link.rate": "100M", "limits.socket-buffer": "64Ki"}, s)
	for _, h := range []*netlab.Host{r.Client, r.Server} {
		require.NoError(t, h.Set("net.ipv4.tcp_rmem=4096 131072 131072", "net.ipv4.tcp_wmem=4096 131072 131072"))
	}
	return r
}

// stall starts downloads that nobody reads, and checks that the gateways' buffers fill up to a
// bound and no further. Then it reads them all.
func (r *rig) stall(count int, size int64, bound float64) {
	t, l := r.t, r.listen(r.Server, web)
	resident := map[*Site]float64{}
	for _, s := range r.sites() {
		resident[s] = r.metric(s, "process_resident_memory_bytes")
	}
	var flows []*flow
	for i := range count {
		client, server := r.connect(r.Client, web, l)
		flows = append(flows, send(netlab.File{Seed: uint64(i), Size: size}, server, client))
	}

	var sent int64
	lastMoved := time.Now()
	r.eventually("full buffers and senders that stand still", func() bool {
		var now int64
		for _, f := range flows {
			now += f.sent.Load()
		}
		require.LessOrEqual(t, float64(now), 2*bound+float64(count*inSockets), "octets taken from the senders")
		if now != sent {
			sent, lastMoved = now, time.Now()
		}
		full := false
		for _, s := range r.sites() {
			held := r.metric(s, "perigee_gateway_memory_bytes")
			require.LessOrEqual(t, held, bound, "buffers at the %s", s.Name)
			full = full || held > bound/4 // the senders' half of a shared limit is out of reach
		}
		time.Sleep(10 * poll)
		return full && time.Since(lastMoved) > 3*time.Second
	})
	for _, s := range r.sites() {
		growth := r.metric(s, "process_resident_memory_bytes") - resident[s]
		t.Logf("The %s grew by %.1f MiB, with %.1f MiB sent.", s.Name, growth/mebibyte, float64(sent)/mebibyte)
		assert.Less(t, growth, 2*bound+heapSlack, "growth of the %s's resident memory", s.Name)
	}

	other := netlab.File{Seed: 99, Size: 256 << 10}
	require.NoError(t, other.Exchange(r.connect(r.Client, web, l)), "a connection beside the stalled ones")
	for _, f := range flows {
		f.receive()
	}
	for _, f := range flows {
		f.checkWhole(t)
	}
	finish(flows...)
	r.relayed(int64(count)*size + 2*other.Size)
}

func TestAStalledReaderHoldsBackTheSender(t *testing.T) {
	const partPages = 64 << 10
	r := stalledRig(t, Settings{"link.send-buffer": "2Mi", "link.receive-buffer": "2Mi"})
	r.stall(1, 48*mebibyte, 2*mebibyte+partPages)
}

// Each connection's own buffers would hold its whole file.
func TestStalledReadersShareTheMemoryLimit(t *testing.T) {
	r := stalledRig(t, Settings{"limits.connections": 20, "limits.memory": "4Mi"})
	r.stall(16, 4*mebibyte, 4*mebibyte)
}
