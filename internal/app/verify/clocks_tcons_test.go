package verify

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// barePDUs returns long runs of one size, every size in turn, and the largest among the
// smallest, all without their CRC.
func barePDUs() (all [][]byte) {
	var lengths []int
	for _, length := range []int{8, 14, 15, 16, 20, 62, 1500} {
		lengths = append(lengths, slices.Repeat([]int{length}, longRun/4/(length/8+1))...)
	}
	for length := 8; length < 300; length++ {
		lengths = append(lengths, length)
	}
	for i, length := range append(lengths, ip.MaxPacket-2, 8, 8) {
		pdu := slices.Repeat([]byte{byte(i)}, length)
		pdu[2], pdu[3] = 9, byte(tcons.BestEffort) // the TTL and the type
		if length >= 20 && i%2 == 0 {
			pdu[3] = byte(tcons.Guaranteed)
		}
		all = append(all, pdu)
	}
	return all
}

// Responses are longer than requests, so the queue fills and holds the input back.
func TestTCONSFrameGivesABeatEveryClock(t *testing.T) {
	t.Parallel()
	var requests []block.Request
	for _, pdu := range barePDUs() {
		requests = append(requests, block.Request{Data: pdu})
	}
	all := answered(t, block.TCONSFrame, requests)
	requireAllOK(t, all)
	clocks := timed(t, block.TCONSFrame, all)
	for i := 1; i < len(clocks); i++ {
		require.Equal(t, beats(all[i].Response), period(clocks[i-1:i+1]), all[i].Name)
	}
	longest := clocks[len(clocks)-3]
	assert.Less(t, longest.FirstOut, longest.LastIn, "it is not cut-through")
	t.Logf("latency %d", clocks[0].LastOut-clocks[0].LastIn)
}

func TestTCONSCheckTakesABeatEveryClock(t *testing.T) {
	for name, ops := range map[string][]uint8{
		"check": {block.OpCheck}, "forward": {block.OpForward}, "both": {block.OpCheck, block.OpForward, block.OpForward},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var requests []block.Request
			for i, pdu := range barePDUs() {
				pdu, _ = tcons.Frame(nil, pdu) // the statuses are checked below
				requests = append(requests, block.Request{Op: ops[i%len(ops)], Data: pdu})
			}
			all := answered(t, block.TCONSCheck, requests)
			requireAllOK(t, all)
			clocks := timed(t, block.TCONSCheck, all)
			next, latency := clocks[0].FirstIn, clocks[0].LastOut-clocks[0].LastIn
			for i, c := range clocks {
				next += beats(requests[i].Data)
				require.Equal(t, next-1, c.LastIn, "%s was held up", all[i].Name)
				require.Equal(t, latency, c.LastOut-c.LastIn, "%s was answered late", all[i].Name)
			}
			t.Logf("latency %d", latency)
		})
	}
}
