package verify

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
)

// While a held packet leaves, the short ones behind it have to get in. Otherwise the
// next long one starts to arrive only when the output has nothing left to send.
func TestHeaderBlocksKeepUpWithLongPacketsAmongShortOnes(t *testing.T) {
	const framing = 38
	empty := len(segment(false, 0, 0))
	for _, mode := range []compress.Mode{{}, {Dialect: compress.MITRE}} {
		for _, c := range []struct{ length, acks int }{{1500, 15}, {1500, 30}, {ip.MaxStored, 15}, {ip.MaxStored, 100}, {ip.MaxStored, 300}} {
			t.Run(fmt.Sprintf("%s/%d octets and %d ACKs", mode.Dialect, c.length, c.acks), func(t *testing.T) {
				t.Parallel()
				round := 1 + c.acks
				budget := float64(c.length+c.acks*empty+round*framing) / 8
				rounds := 2 * longRun / int(budget)
				var packets [][]byte
				for n := range rounds * round {
					payload := 0
					if n%round == 0 {
						payload = c.length - empty
					}
					packets = append(packets, segment(false, uint32(n), payload))
				}
				for _, b := range []*block.Block{block.Compress, block.Decompress} {
					requests := []block.Request{block.HeaderOpen(0, connection)}
					for _, p := range packets {
						requests = append(requests, block.HeaderPacket(0, mode, p))
					}
					all := answered(t, b, requests)
					requireAllOK(t, all)
					each := float64(period(timed(t, b, all)[round:])) / float64(rounds-1)
					t.Logf("%s: %.0f clocks a round, of %.0f", b.Name, each, budget)
					assert.LessOrEqual(t, each, budget, b.Name)
					for i, v := range all[1:] {
						packets[i] = v.Response
					}
				}
			})
		}
	}
}
