package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// Whatever the order and however little the room, reports claim only what has arrived, take
// nothing back, leave none of their scope out, and lead to the whole red part.
func TestZonesAgreeWithABitmap(t *testing.T) {
	const length = 300
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		limit := []int{1, 3, 200}[seed%3]
		r := newRig(t, Config{SessionContexts: limit})
		r.hostLimit = []int{0, 5, maxRanges}[seed/3%3]
		roomy := limit == 200 || r.hostLimit == maxRanges
		var sent, claimed [length]bool
		for serial := uint64(1); r.receivers[peer] == nil || r.receivers[peer].prefix() < length; serial++ {
			require.Less(t, serial, uint64(5000), "seed %d", seed)
			for i := range 20 {
				start := random.Uint64N(length)
				if rx := r.receivers[peer]; i == 0 && rx != nil {
					start = rx.prefix()
				}
				end := min(length, start+1+random.Uint64N(6))
				r.in(peer, data(ltp.Red, start, end))
				for at := start; at < end; at++ {
					sent[at] = true
				}
			}
			require.LessOrEqual(t, r.Stats().Contexts, limit)
			require.LessOrEqual(t, r.Stats().HostRanges, r.hostLimit)
			rx := r.receivers[peer]
			var now [length]bool
			var covered spans
			r.issueReport(rx, span{0, length}, serial)
			for _, s := range r.out() {
				covered.add(content(s)[0])
				for _, c := range content(s)[1:] {
					for at := c.start; at < c.end; at++ {
						now[at] = true
					}
				}
				r.in(peer, ackOf(s))
			}
			require.Equal(t, spans{{0, length}}, covered, "seed %d", seed)
			for at := range length {
				if now[at] && !sent[at] || claimed[at] && !now[at] || roomy && now[at] != sent[at] {
					t.Fatalf("seed %d: octet %d was sent %t, claimed %t, and is claimed %t", seed, at, sent[at], claimed[at], now[at])
				}
			}
			claimed = now
			if !slices.Contains(now[:], false) {
				require.EqualValues(t, length, rx.prefix(), "seed %d", seed)
			}
		}
		assert.Equal(t, noise[:length], r.got[:length])
		assert.Equal(t, 1, r.Stats().Contexts+r.Stats().HostRanges)
	}
}

func TestRefusedCheckpointIsStillAnswered(t *testing.T) {
	r := newRig(t, Config{SessionContexts: 1})
	r.hostLimit = 0
	r.in(peer, data(ltp.Red, 10, 20))
	r.in(peer, checkpoint(ltp.RedCheckpoint, 30, 40, 1, 0))
	r.one(ltp.Report)
	r.in(peer, checkpoint(ltp.RedEndOfBlock, 50, 60, 2, 0))
	assert.Equal(t, []span{{0, 60}, {10, 20}, {30, 40}}, content(r.one(ltp.Report)))
}

func TestAHostedZoneReturnsToTheBlock(t *testing.T) {
	r := newRig(t, Config{Contexts: 1})
	first := ID{peer.Engine, 1}
	r.in(first, data(ltp.Red, 0, 10))
	r.in(peer, data(ltp.Red, 10, 20))
	r.in(peer, checkpoint(ltp.RedCheckpoint, 30, 40, 1, 0))
	assert.Equal(t, []span{{0, 40}, {10, 20}, {30, 40}}, content(r.one(ltp.Report)))
	assert.Equal(t, 2, r.Stats().HostRanges)

	r.in(first, ltp.Segment{Type: ltp.CancelFromSender})
	r.one(ltp.CancelAckToSender)
	r.in(peer, data(ltp.Red, 0, 30))
	assert.Equal(t, []int{1, 0}, []int{r.Stats().Contexts, r.Stats().HostRanges})
	r.in(peer, checkpoint(ltp.RedCheckpoint, 50, 60, 2, 12345))
	assert.Equal(t, []span{{0, 60}, {0, 40}, {50, 60}}, content(r.one(ltp.Report)))
}

func TestAReportAcrossZonesFillsItsSegments(t *testing.T) {
	const ranges = 9000
	for mtu, wantSegments := range map[int]int{1400: 19, MaxMTU: 3} {
		r := newRig(t, Config{MTU: mtu})
		var want, got []span
		for i := range uint64(ranges) {
			want = append(want, span{2*i + 1, 2*i + 2})
			r.in(peer, data(ltp.Red, 2*i+1, 2*i+2))
		}
		r.in(peer, checkpoint(ltp.RedEndOfBlock, 2*ranges-1, 2*ranges, 1, 0))
		segments, reached := r.out(), uint64(0)
		for i, s := range segments {
			require.Equal(t, []uint64{reached, segments[0].Report + uint64(i)}, []uint64{s.Lower, s.Report})
			got, reached = append(got, content(s)[1:]...), s.Upper
		}
		assert.EqualValues(t, 2*ranges, reached)
		assert.Equal(t, want, got)
		assert.Len(t, segments, wantSegments)
	}
}
