package verify

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// longRun is enough beats to fill any queue, so that none hides a slow stage.
const longRun = 20000

var connection = compress.Context{SrcPort: 5001, DstPort: 80, Window: 1000, ID: 7}

// segment returns the nth TCP segment with timestamps of a connection in which
// every field that can move does.
func segment(v6 bool, n uint32, payload int) []byte {
	options := []byte{scps.KindNOP, scps.KindNOP, scps.KindTimestamps, scps.TimestampsLen}
	options = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(options, 1000+n), 500+n)
	h := scps.TCP{
		SrcPort: connection.SrcPort, DstPort: connection.DstPort, Seq: n * uint32(payload), Ack: n * 1448,
		Flags: scps.ACK, Window: uint16(1000 + n), Options: options,
	}
	length := h.Len() + payload
	header := []byte{0x45, 0, byte((20 + length) >> 8), byte(20 + length), 0, 0, 0x40, 0, 64, ip.TCP, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2}
	if v6 {
		header = make([]byte, 40)
		copy(header, []byte{0x60, 0, 0, 0, byte(length >> 8), byte(length), ip.TCP, 64, 0x20, 0x01, 0x0d, 0xb8})
	}
	packet := append(h.Append(header), slices.Repeat([]byte{byte(n)}, payload)...)
	_ = checksum.Fill(packet, false) // the tests check the statuses that the packet gets
	return packet
}

// timed runs the requests back to back, checks the answers, and returns their clocks.
func timed(t *testing.T, b *block.Block, all []vectors.Vector) []harness.Response {
	t.Helper()
	return timedAt(t, b, DefaultWidth, all)
}

func timedAt(t *testing.T, b *block.Block, width int, all []vectors.Vector) (clocks []harness.Response) {
	t.Helper()
	target, err := rtl(t, width)(t.Context(), b, block.DefaultParams())
	require.NoError(t, err)
	wrong := ""
	_, err = target.Run(t.Context(), harness.Options{NoStalls: true}, stream(all), func(v *vectors.Vector, r *harness.Response) {
		if wrong == "" && !Matches(v, r) {
			wrong = v.Name + ": " + difference(v, r)
		}
		clocks = append(clocks, *r)
	})
	require.NoError(t, err)
	require.Empty(t, wrong)
	require.Len(t, clocks, len(all))
	return clocks
}

func requireAllOK(t *testing.T, all []vectors.Vector) {
	t.Helper()
	for _, v := range all {
		require.Equal(t, status.OK, v.Status, v.Name)
	}
}

func beats(packet []byte) uint64 { return uint64(max(1, (len(packet)+7)/8)) }

// period returns the clocks that all but the first request took. It counts between
// responses, so latency cancels, and a queue at the input cannot flatter the block.
func period(clocks []harness.Response) uint64 {
	return clocks[len(clocks)-1].LastOut - clocks[0].LastOut
}

func TestChecksumBlocksTakeABeatEveryClock(t *testing.T) {
	// Long runs of one size, every size in turn, and the largest among the smallest.
	var lengths []int
	for _, length := range []int{0, 1, 9, 20, 52, 57, 72, 1500, ip.MaxStored} {
		lengths = append(lengths, slices.Repeat([]int{length}, longRun/(length/8+1))...)
	}
	for length := range 1600 {
		lengths = append(lengths, length)
	}
	for range 10 {
		lengths = append(append(lengths, ip.MaxStored), slices.Repeat([]int{1, 52}, 300)...)
	}
	lengths = append(lengths, ip.MaxPacket, 0, 52)

	for _, b := range []*block.Block{block.Checksum, block.IPChecksum} {
		for _, op := range b.Ops {
			t.Run(b.Name+"/"+op.Name, func(t *testing.T) {
				t.Parallel()
				var requests []block.Request
				for i, length := range lengths {
					v6 := i%2 == 1 && length >= 72
					empty := len(segment(v6, 0, 0))
					requests = append(requests, block.Request{Op: op.Code, Data: segment(v6, uint32(i), max(0, length-empty))[:length]})
				}
				all := answered(t, b, requests)
				clocks := timed(t, b, all)
				next := clocks[0].FirstIn
				for i, c := range clocks {
					next += beats(requests[i].Data)
					require.Equal(t, next-1, c.LastIn, "%s was held up", all[i].Name)
				}
			})
		}
	}
}

func TestHeaderBlocksKeepUpWithTenGigabitEthernet(t *testing.T) {
	const framing = 38 // preamble, Ethernet header, FCS and gap
	for _, mode := range []compress.Mode{{}, {Stateless: true}, {Dialect: compress.MITRE}, {Dialect: compress.MITRE, Stateless: true}} {
		for _, c := range []struct {
			name    string
			v6      bool
			payload int
		}{{"IPv4 ACKs", false, 0}, {"IPv6 ACKs", true, 0}, {"IPv4 full", false, 1448}, {"IPv6 full", true, 1428}} {
			t.Run(fmt.Sprintf("%s/stateless=%t/%s", mode.Dialect, mode.Stateless, c.name), func(t *testing.T) {
				t.Parallel()
				length := len(segment(c.v6, 0, c.payload))
				check := func(b *block.Block, mode compress.Mode, packets [][]byte) (responses [][]byte) {
					requests := []block.Request{block.HeaderOpen(0, connection)}
					for _, p := range packets {
						requests = append(requests, block.HeaderPacket(0, mode, p))
					}
					all := answered(t, b, requests)
					requireAllOK(t, all)
					clocks := timed(t, b, all)[1:]
					each := float64(period(clocks)) / float64(len(clocks)-1)
					t.Logf("%s: %.2f clocks a packet", b.Name, each)
					assert.LessOrEqual(t, each, float64(length+framing)/8, "%s, strict=%t", b.Name, mode.Strict)
					// The lenient mitre decompressor has to see the checksum before it can answer.
					if c.payload > 0 && (b == block.Compress || mode.Dialect != compress.MITRE || mode.Strict) {
						assert.Less(t, clocks[0].FirstOut, clocks[0].LastIn, "%s is not cut-through", b.Name)
					}
					for _, v := range all[1:] {
						responses = append(responses, v.Response)
					}
					return responses
				}
				var plain [][]byte
				for n := range uint32(8 * longRun / length) {
					plain = append(plain, segment(c.v6, n, c.payload))
				}
				compressed := check(block.Compress, mode, plain)
				check(block.Decompress, compress.Mode{Dialect: mode.Dialect}, compressed)
				if mode.Dialect == compress.MITRE {
					check(block.Decompress, compress.Mode{Dialect: mode.Dialect, Strict: true}, compressed)
				}
			})
		}
	}
}

func TestSDNVBlocksHandleAValueEveryClockUnlessTheBusLimits(t *testing.T) {
	for octets := 0; octets <= sdnv.MaxLen; octets++ { // 0 for a mixture
		for _, values := range []int{1, 3, 8, 1000} {
			t.Run(fmt.Sprintf("%d values of %d octets", values, octets), func(t *testing.T) {
				t.Parallel()
				random := rand.New(rand.NewPCG(1, 2))
				var plain, encoded []byte
				for range values {
					n := octets
					if n == 0 {
						n = 1 + random.IntN(sdnv.MaxLen)
					}
					v := uint64(1) << (7 * (n - 1))
					plain, encoded = binary.BigEndian.AppendUint64(plain, v), sdnv.Append(encoded, v)
				}
				for b, data := range map[*block.Block][]byte{block.SDNVEncode: plain, block.SDNVDecode: encoded} {
					all := answered(t, b, slices.Repeat([]block.Request{{Data: data}}, longRun/values))
					requireAllOK(t, all)
					limit := uint64(len(all)-1) * max(uint64(values), beats(encoded))
					assert.LessOrEqual(t, period(timed(t, b, all)), limit, b.Name)
				}
			})
		}
	}
}

// An error's octets are not compared, but the driver takes a card for faulty if they pass the limit.
func TestSDNVEncodeKeepsARefusalWithinThePacketLimit(t *testing.T) {
	t.Parallel()
	longestValue := binary.BigEndian.AppendUint64(nil, 1<<63)
	const valuesInAPacket = ip.MaxPacket / 8
	var requests []block.Request
	for _, values := range []int{block.MaxValues + 1, valuesInAPacket, 2 * valuesInAPacket} {
		requests = append(requests, block.Request{Data: slices.Repeat(longestValue, values)})
	}
	for i, r := range timed(t, block.SDNVEncode, answered(t, block.SDNVEncode, requests)) {
		assert.Equal(t, status.TooLong, r.Status, "request %d", i)
		assert.LessOrEqual(t, len(r.Data), ip.MaxPacket, "request %d", i)
	}
}

func TestSNACKTakesASegmentInTenClocks(t *testing.T) {
	const unit = 1000
	ranges := uint32(block.DefaultParams().Ranges)
	for _, contexts := range []uint16{1, 2, 256} {
		t.Run(fmt.Sprint(contexts, " contexts"), func(t *testing.T) {
			t.Parallel()
			var requests []block.Request
			for slot := range contexts {
				requests = append(requests, block.SNACKOpen(slot, 0, unit))
			}
			add := func(from, to uint32) {
				for slot := range contexts {
					requests = append(requests, block.SNACKSegment(slot, snack.Range{Start: from * unit, End: to * unit}))
				}
			}
			// Fill the table from its top, merge two ranges, and then swallow them all.
			for base := uint32(0); len(requests) < longRun/2; base += 2*ranges + 1 {
				for i := ranges; i > 0; i-- {
					add(base+2*i-1, base+2*i)
				}
				add(base+2, base+3)
				add(base, base+2*ranges)
				add(base+2*ranges, base+2*ranges+1)
			}
			all := answered(t, block.SNACK, requests)
			requireAllOK(t, all)
			clocks := timed(t, block.SNACK, all)[contexts:]
			for i := 1; i < len(clocks); i++ {
				require.LessOrEqual(t, period(clocks[i-1:i+1]), uint64(10), "segment %d", i)
			}
		})
	}
}
