package tconssim

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

var media = []string{"spacewire", "can", "mil-std-1553"}

// harsh describes two bad sub-networks and a router, with guaranteed flows across them. Some
// flows share a connection, some a priority too, and some runs have too few retries.
func harsh(r *rand.Rand) string {
	var b strings.Builder
	fmt.Fprintf(&b, "version: 1\nmtu: %d\nqueue: %d\nguaranteed: {timeout: %s, retries: %d, window: %d}\nsubnetworks:\n",
		pick(r, 40, 64, 96), pick(r, 4, 64), pick(r, "8ms", "40ms"), pick(r, 2, 12, 30, 30), pick(r, 1, 3, 8))
	for _, name := range []string{"left", "right"} {
		medium, most := pick(r, media...), 0.15
		if medium == "can" { // a PDU needs up to 14 frames, in order
			most = 0.02
		}
		fmt.Fprintf(&b, "  %s: {type: %s, rate: 1M, delay: %dus, loss: %f, corruption: %f, reordering: %f, jitter: %dms}\n",
			name, medium, r.IntN(200), most*r.Float64(), most*r.Float64(), most*r.Float64(), pick(r, 1, 5, 50))
	}
	b.WriteString(`nodes:
  a: {address: 1, subnetworks: left, gateway: router}
  router: {address: 2, subnetworks: [left, right]}
  b: {address: 3, subnetworks: right, gateway: router}
flows:
`)
	for i, ends := range []string{"a, to: b", "a, to: b", "a, to: b", pick(r, "b, to: a", "router, to: b")} {
		fmt.Fprintf(&b, "  f%d: {service: guaranteed, from: %s, priority: %d, size: %d, count: 4, interval: %dms}\n",
			i, ends, pick(r, 0, 7, 63), minSize+r.IntN(100), pick(r, 0, 2, 30))
	}
	return b.String()
}

// witness knows every PDU that was truly sent, and so sees damage that the checks miss.
type witness struct {
	node.Device
	genuine        map[string]bool
	caught, missed int
}

func (w *witness) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	out, s, err := w.Device.Process(b, dst, r)
	// The CRC alone passes a PDU with a zero after it, as when a fragment's padding flag is
	// damaged. LEN shows that.
	_, malformed := tcons.Parse(r.Data)
	switch {
	case b == block.TCONSFrame || w.genuine[string(r.Data)]:
		w.genuine[string(out[len(dst):])] = true
	case s == status.OK && malformed == nil:
		w.missed++
	default:
		w.caught++
	}
	return out, s, err
}

func parse(t *testing.T, description string) *Network {
	t.Helper()
	n, err := Parse("n.yaml", []byte(description))
	require.NoError(t, err, description)
	return n
}

func TestGuaranteedMessagesArriveOnceAndInOrderOrFailOpenly(t *testing.T) {
	var sent, delivered, failed, caught, excused int
	var harm SubnetworkReport
	for seed := range uint64(1000) {
		description := harsh(rand.New(rand.NewPCG(seed, 0)))
		w := &witness{Device: node.NewModel(), genuine: map[string]bool{}}
		r, err := parse(t, description).Run(t.Context(), seed, w)
		require.NoError(t, err, "seed %d\n%s", seed, description)
		require.True(t, r.Finished, "seed %d\n%s", seed, description)
		// No protocol can keep its word over damage that its checks pass.
		caught += w.caught
		if w.missed > 0 {
			excused++
			continue
		}
		for _, f := range r.Flows {
			require.Equal(t, 4, f.Sent)
			require.Zero(t, f.Silent+f.Duplicated+f.Reordered+f.Damaged, "seed %d: %+v\n%s", seed, f, description)
			sent, delivered, failed = sent+f.Sent, delivered+f.Delivered, failed+f.Failed
		}
		for _, s := range r.Subnetworks {
			harm.Lost, harm.Corrupted, harm.Reordered = harm.Lost+s.Lost, harm.Corrupted+s.Corrupted, harm.Reordered+s.Reordered
		}
	}
	t.Logf("%d sent, %d delivered, %d failed; frames: %d lost, %d corrupted, %d reordered; %d bad PDUs caught, %d runs with one missed",
		sent, delivered, failed, harm.Lost, harm.Corrupted, harm.Reordered, caught, excused)
	assert.Greater(t, delivered, sent*8/10)
	assert.Greater(t, failed, 100, "the way of failure must be tried too")
	assert.Greater(t, min(harm.Lost, harm.Corrupted, harm.Reordered), uint64(5000))
	assert.LessOrEqual(t, excused, 1+caught>>16, "a CRC-16 misses at most about one in 65,536")
}

// unlucky damages the end of each message by a multiple of the CRC's polynomial.
type unlucky struct{ node.Device }

func (u unlucky) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	out, s, err := u.Device.Process(b, dst, r)
	if b == block.TCONSFrame && len(out) > tcons.Guaranteed.Overhead() {
		for i, x := range []byte{0x01, 0x10, 0x21} {
			out[len(out)-5+i] ^= x
		}
	}
	return out, s, err
}

const pair = `version: 1
subnetworks:
  link: {type: spacewire, rate: 10M, delay: 5us}
nodes:
  a: {address: 1, subnetworks: link}
  b: {address: 2, subnetworks: link}
flows:
  f: {service: guaranteed, from: a, to: b, size: 20, count: 3, interval: 1ms}
`

func TestDamageThatTheCRCMissesIsDeliveredAndReported(t *testing.T) {
	r, err := parse(t, pair).Run(t.Context(), 1, unlucky{node.NewModel()})
	require.NoError(t, err)
	assert.Equal(t, 3, r.Flows[0].Damaged)
	assert.Zero(t, r.Flows[0].Delivered)
	assert.Contains(t, r.Faults(), "f: 3 delivered with damage that the checks missed")
}

func TestABacklogWaitsForItsConnection(t *testing.T) {
	r, err := parse(t, strings.Replace(pair, "count: 3, interval: 1ms", "count: 700", 1)).Run(t.Context(), 1, node.NewModel())
	require.NoError(t, err)
	assert.Equal(t, 700, r.Flows[0].Delivered)
	assert.Empty(t, r.Faults())
}
