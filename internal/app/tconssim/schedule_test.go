package tconssim

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/tcons"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

// saturated describes two scheduled flows across a router, and from every node more traffic of
// the highest priority than the media can carry. The scheduled messages come a little faster
// than their slots, so that they meet every phase of the epoch and a full queue.
func saturated(r *rand.Rand) string {
	var b strings.Builder
	slots := 10 + r.IntN(4)
	fmt.Fprintf(&b, "version: 1\nmtu: 64\nqueue: 8\nguaranteed: {retries: 50}\nschedule: {slot: 1ms, slots: %d}\nsubnetworks:\n", slots)
	for _, name := range []string{"left", "right"} {
		fmt.Fprintf(&b, "  %s: {type: %s, rate: 1M, delay: %dus}\n", name, pick(r, media...), r.IntN(50))
	}
	b.WriteString(`nodes:
  a: {address: 1, subnetworks: left, gateway: router}
  router: {address: 2, subnetworks: [left, right]}
  b: {address: 3, subnetworks: right, gateway: router}
flows:
`)
	left, right := r.Perm(slots), r.Perm(slots)
	for i, ends := range []string{"a, to: b", "b, to: a"} {
		n := 1 + r.IntN(2)
		take := func(from []int) string { return strings.ReplaceAll(fmt.Sprint(from[2*i:2*i+n]), " ", ", ") }
		fmt.Fprintf(&b, "  s%d: {service: scheduled, from: %s, size: %d, count: %d, start: %dus, interval: %dus, depth: %d, slots: {left: %s, right: %s}}\n",
			i, ends, minSize+r.IntN(12), 14*n, r.IntN(slots*1000), slots*(700+r.IntN(250))/n, 1+r.IntN(3), take(left), take(right))
	}
	for i, ends := range []string{"a, to: b", "b, to: a", "router, to: a", "router, to: b"} {
		fmt.Fprintf(&b, "  flood%d: {service: best-effort, from: %s, priority: 63, size: 48, count: 500, interval: 500us}\n", i, ends)
	}
	b.WriteString("  bulk: {service: guaranteed, from: a, to: router, priority: 63, size: 1000}\n")
	return b.String()
}

func TestScheduledTrafficKeepsItsBoundInASaturatedNetwork(t *testing.T) {
	var closest float64
	delivered := 0
	for seed := range uint64(40) {
		description := saturated(rand.New(rand.NewPCG(seed, 1)))
		r, err := parse(t, description).Run(t.Context(), seed, node.NewModel())
		require.NoError(t, err)
		for _, f := range r.Flows[:2] {
			require.Equal(t, f.Sent-f.Failed, f.Delivered, "seed %d: all that was accepted must arrive\n%s", seed, description)
			require.Greater(t, f.Delivered, f.Sent/3)
			require.LessOrEqual(t, f.Latency.Max, f.Bound, "seed %d\n%s", seed, description)
			require.Zero(t, f.Late+f.Reordered+f.Duplicated+f.Damaged)
			closest, delivered = max(closest, float64(f.Latency.Max)/float64(f.Bound)), delivered+f.Delivered
		}
		for _, f := range r.Flows[2:6] {
			require.Positive(t, f.Failed, "seed %d: %s must overflow its queue", seed, f.Name)
		}
		for i, s := range r.Subnetworks {
			require.Greater(t, s.Load, 0.3, "seed %d: %s", seed, s.Name)
			require.Positive(t, r.Flows[4+i].Delivered, "seed %d: the spare slots of %s must be used", seed, s.Name)
		}
	}
	t.Logf("%d delivered; the latest at %.1f%% of its bound", delivered, 100*closest)
	assert.Greater(t, closest, 0.95, "a loose bound would prove little")
}

// These are the controls: in the same networks, a broken promise is seen.
func TestAMissedBoundIsNoticed(t *testing.T) {
	for name, spoil := range map[string]func(*Network){
		"without its slots":        func(n *Network) { n.flows[0].service, n.flows[1].service = tcons.BestEffort, tcons.BestEffort },
		"slower than it is stated": func(n *Network) { n.subnetworks[0].channel.Delay += 10 * time.Millisecond },
	} {
		for seed := range uint64(3) {
			n := parse(t, saturated(rand.New(rand.NewPCG(seed, 1))))
			spoil(n)
			r, err := n.Run(t.Context(), seed, node.NewModel())
			require.NoError(t, err)
			assert.Positive(t, r.Flows[0].Late+r.Flows[1].Late, "%s, seed %d", name, seed)
		}
	}
}

func TestLatencyAndBoundOfAWorkedExample(t *testing.T) {
	description := strings.Replace(pair, "guaranteed, from", "scheduled, slots: {link: 2}, start: 3ms, from", 1)
	description = strings.Replace(description, "count: 3", "count: 1", 1) + "schedule: {slot: 1ms, slots: 8}\n"
	r, err := parse(t, description).Run(t.Context(), 1, node.NewModel())
	require.NoError(t, err)
	assert.Equal(t, 9*time.Millisecond, r.Flows[0].Bound, "an epoch and a slot")
	// It waits 7 slots; then 20 octets, 16 of headers and 2 of framing take 10 bits each.
	assert.Equal(t, 7*time.Millisecond+(38+5)*time.Microsecond, r.Flows[0].Latency.Max)
}
