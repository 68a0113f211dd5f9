package verify

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

func TestCRC16TakesABeatEveryClock(t *testing.T) {
	t.Parallel()
	const latency = 9
	require.Contains(t, openingComment(t, block.CRC16), fmt.Sprintf("Latency: %d clocks", latency))
	// Long runs of one size, every size in turn, and the largest among the smallest.
	var lengths []int
	for _, length := range []int{0, 1, 8, 9, 1500} {
		lengths = append(lengths, slices.Repeat([]int{length}, longRun/4/(length/8+1))...)
	}
	for length := range 300 {
		lengths = append(lengths, length)
	}
	var requests []block.Request
	for i, length := range append(lengths, ip.MaxPacket, 0, 1) {
		requests = append(requests, block.Request{Arg: uint16(i), Data: slices.Repeat([]byte{byte(i)}, length)})
	}
	all := answered(t, block.CRC16, requests)
	requireAllOK(t, all)
	clocks := timed(t, block.CRC16, all)
	next := clocks[0].FirstIn
	for i, c := range clocks {
		next += beats(requests[i].Data)
		require.Equal(t, next-1, c.LastIn, "%s was held up", all[i].Name)
		require.EqualValues(t, latency, c.LastOut-c.LastIn, all[i].Name)
	}
}
