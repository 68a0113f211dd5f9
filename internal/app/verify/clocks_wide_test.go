package verify

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/vectors"
)

func TestWideBlocksKeepTheBusBusyWithFullPackets(t *testing.T) {
	const width, length = 512, 1500
	const beatsEach = (length + width/8 - 1) / (width / 8)
	for _, v6 := range []bool{false, true} {
		var plain [][]byte
		for n := range uint32(longRun / beatsEach) {
			plain = append(plain, segment(v6, n, length-len(segment(v6, 0, 0))))
		}
		// Each block has the full packets on one side at least, and that side is the measure.
		check := func(t *testing.T, b *block.Block, requests []block.Request) []vectors.Vector {
			all := answered(t, b, requests)
			requireAllOK(t, all)
			opens := len(all) - len(plain)
			clocks := timedAt(t, b, width, all)[opens:]
			busy := float64(beatsEach*(len(clocks)-1)) / float64(period(clocks))
			t.Logf("%s: %.1f%% of beats are busy", b.Name, 100*busy)
			assert.GreaterOrEqual(t, busy, 0.9, b.Name)
			return all[opens:]
		}
		for _, op := range block.IPChecksum.Ops {
			t.Run(fmt.Sprintf("%s/IPv6=%t", op.Name, v6), func(t *testing.T) {
				t.Parallel()
				var requests []block.Request
				for _, p := range plain {
					require.Len(t, p, length)
					requests = append(requests, block.Request{Op: op.Code, Data: p})
				}
				check(t, block.IPChecksum, requests)
			})
		}
		for _, mode := range []compress.Mode{{}, {Dialect: compress.MITRE}} {
			t.Run(fmt.Sprintf("%s/IPv6=%t", mode.Dialect, v6), func(t *testing.T) {
				t.Parallel()
				there, back := []block.Request{block.HeaderOpen(0, connection)}, []block.Request{block.HeaderOpen(0, connection)}
				for _, p := range plain {
					there = append(there, block.HeaderPacket(0, mode, p))
				}
				for _, v := range check(t, block.Compress, there) {
					back = append(back, block.HeaderPacket(0, mode, v.Response))
				}
				check(t, block.Decompress, back)
			})
		}
	}
}
