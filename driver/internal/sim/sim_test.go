//go:build unix

package sim

import (
	"bytes"
	"encoding/binary"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// segment returns a TCP segment over IPv4 with good checksums, from port 1 to port 2.
func segment(length int, seq uint32) []byte {
	p := make([]byte, length)
	for i := 40; i < length; i++ {
		p[i] = byte(i ^ i>>8 + int(seq))
	}
	copy(p, []byte{0x45, 0, byte(length >> 8), byte(length), 0, 0, 0x40, 0, 64, ip.TCP, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2, 0, 1, 0, 2})
	binary.BigEndian.PutUint32(p[24:], seq)
	p[32], p[33], p[34] = 0x50, 0x10, 0x80
	pseudo := checksum.Sum([]byte{0, ip.TCP, byte((length - 20) >> 8), byte(length - 20)}, 0)
	binary.BigEndian.PutUint16(p[10:], ^checksum.Sum(p[:20], 0))
	binary.BigEndian.PutUint16(p[36:], ^checksum.Sum(p[12:], pseudo))
	return p
}

func to(b *block.Block, r block.Request) transport.Request {
	return transport.Request{Block: b.ID, Request: r}
}

// fills returns requests whose responses are as long as they are.
func fills(count, length int) []transport.Request {
	requests := make([]transport.Request, count)
	for i := range requests {
		requests[i] = to(block.IPChecksum, block.Request{Op: block.OpFill, Data: segment(length, uint32(i))})
	}
	return requests
}

var openHeaders = block.HeaderOpen(0, compress.Context{SrcPort: 1, DstPort: 2, ID: 1})

func TestInterleavedVectorsMatchTheModel(t *testing.T) {
	for name, c := range map[string]struct {
		timing      pciesim.Timing
		ringBits    int
		polls       bool
		asVersion10 bool
	}{
		"no delays":                  {ringBits: 17},
		"random delays":              {timing: rough, ringBits: 14},
		"with the check off":         {timing: rough, ringBits: 13, asVersion10: true},
		"polling the smallest rings": {timing: rough, ringBits: card.MinRingBits, polls: true},
		"mostly stalled":             {timing: pciesim.Timing{Jitter: 8, Stalls: 200, MaxReads: 2}, ringBits: 13, polls: true},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, wholeCard, c.timing, c.ringBits)
			b.polls, b.asVersion10 = c.polls, c.asVersion10
			b.reset()
			b.mustExchange(interleaved(t, wholeCard, uint64(c.ringBits), 300))
			assert.EqualValues(t, 300*len(wholeCard), b.register(card.RegRequests))
		})
	}
}

func TestLongestAndEmptyPackets(t *testing.T) {
	longest := segment(ip.MaxPacket, 0)
	for _, ringBits := range []int{card.MinRingBits, 16, card.MaxRingBits} {
		b := newBench(t, wholeCard, pciesim.Timing{Latency: 10, Jitter: 10}, ringBits)
		requests := []transport.Request{
			to(block.Checksum, block.Request{Data: longest}),
			to(block.SDNVEncode, block.Request{Data: bytes.Repeat([]byte{0xff}, 8*block.MaxValues)}),
			to(block.Compress, openHeaders),
			to(block.Compress, block.Request{Data: longest}),
		}
		for _, each := range wholeCard {
			requests = append(requests, to(each, block.Request{}))
		}
		b.mustExchange(requests)
	}
}

func TestEveryLengthAroundARecord(t *testing.T) {
	b := newBench(t, smallCard, rough, card.MinRingBits)
	b.polls = true
	for _, around := range []int{50, card.MaxFragment, 2 * card.MaxFragment, 1 << card.MinRingBits} {
		for length := around - 10; length <= around+10; length++ {
			b.mustExchange(fills(2, length))
		}
	}
}

// A host that is slow to read fills the completion ring, and then every queue behind it.
func TestFullRingsLoseNothing(t *testing.T) {
	b := newBench(t, wholeCard, pciesim.Timing{Latency: 5}, card.MinRingBits)
	full := 0
	b.waited = func() {
		b.step(3000)
		if b.register(card.RegCompletionTail)-b.register(card.RegCompletionHead) == 1<<card.MinRingBits {
			full++
		}
	}
	grows := to(block.SDNVDecode, block.Request{Data: make([]byte, 1200)})
	for _, each := range wholeCard {
		requests := []transport.Request{grows}
		for i := range 300 {
			requests = append(requests, to(each, block.Request{Data: make([]byte, i/200)}))
		}
		b.mustExchange(requests)
	}
	assert.GreaterOrEqual(t, full, len(wholeCard))
}

func TestAbsentBlocksAreRefusedInOrder(t *testing.T) {
	b := newBench(t, smallCard, rough, 13)
	requests := interleaved(t, wholeCard, 2, 40)
	for id := len(wholeCard); id <= card.RegisterBlock; id++ {
		requests = append(requests, transport.Request{Block: uint8(id), Request: block.Request{Data: make([]byte, id%20)}})
	}
	b.mustExchange(requests)
	assert.EqualValues(t, 0b11, b.register(card.RegBlocks))
	assert.EqualValues(t, 40*len(smallCard), b.register(card.RegRequests))
}

func TestCounters(t *testing.T) {
	b := newBench(t, wholeCard, rough, 14)
	requests := append(interleaved(t, []*block.Block{block.Compress, block.Decompress}, 3, 500), fills(3, 100)...)

	compressed := func(p []byte) bool {
		return len(p) > 9 && p[0]>>4 == 4 && p[9] == 105 || len(p) > 6 && p[0]>>4 == 6 && p[6] == 105
	}
	beats := func(p []byte) uint32 { return uint32(max(1, (len(p)+7)/8)) }
	want := map[card.Register]uint32{}
	count := func(r card.Register, happened bool) {
		if happened {
			want[r]++
		}
	}
	var responseBeats uint32
	for _, r := range requests {
		response, s := b.models[r.Block].Process(nil, r.Request)
		received := r.Block == block.Decompress.ID && r.Op == block.OpPacket && compressed(r.Data)
		count(card.RegRequests, true)
		count(card.RegErrors, s.IsError())
		count(card.RegHeadersSent, r.Block == block.Compress.ID && compressed(response) && (s == status.OK || s == status.Damaged))
		count(card.RegHeadersReceived, received)
		count(card.RegHeadersFailed, received && s != status.OK)
		want[card.RegRequestBeats] += beats(r.Data)
		responseBeats += beats(response)
	}
	require.Len(t, want, 6, "each counter has something to count")

	b.reset()
	b.mustExchange(requests)
	for r, n := range want {
		assert.Equal(t, n, b.register(r), "register %#x", r)
	}
	// A block may have streamed some of a response before it finds an error.
	assert.GreaterOrEqual(t, b.register(card.RegResponseBeats), responseBeats)

	b.reset()
	for r := range want {
		assert.Zero(t, b.register(r), "register %#x", r)
	}
	b.mustExchange(fills(3, 100))
	assert.EqualValues(t, 3*13, b.register(card.RegResponseBeats))
	before := b.register(card.RegClocks)
	b.step(1000)
	assert.InDelta(t, 1010, b.register(card.RegClocks)-before, 10)
}

const fullSizePackets = 256

// busy returns the share of the datapath that full-size packets fill. It counts every
// clock from the first doorbell to the last response.
func (b *bench) busy(target *block.Block, op uint8) float64 {
	const length = 1500
	var requests []transport.Request
	for i := range fullSizePackets {
		requests = append(requests, to(target, block.Request{Op: op, Data: segment(length, uint32(i*(length-40)))}))
	}
	before := b.step(0).Clocks
	b.mustExchange(requests)
	return fullSizePackets * length / 8 / float64(b.card.State().Clocks-before)
}

func TestFullSizePacketsKeepTheDatapathBusy(t *testing.T) {
	b := newBench(t, wholeCard, pciesim.Timing{Latency: 200}, 17)
	b.mustExchange([]transport.Request{to(block.Compress, openHeaders)})
	for _, c := range []struct {
		block *block.Block
		op    uint8
	}{{block.Checksum, block.OpSum}, {block.IPChecksum, block.OpFill}, {block.Compress, block.OpPacket}} {
		busy := b.busy(c.block, c.op)
		t.Logf("%s: %.1f%%", c.block.Name, 100*busy)
		assert.GreaterOrEqual(t, busy, 0.85, c.block.Name)
	}
	assert.Zero(t, b.register(card.RegErrors))
	assert.EqualValues(t, fullSizePackets, b.register(card.RegHeadersSent))
}

func TestEightOutstandingReadsKeepTheDatapathBusy(t *testing.T) {
	for _, c := range []struct {
		reads uint8
		busy  float64
	}{{1, 0.14}, {2, 0.27}, {4, 0.54}, {8, 0.98}, {16, 0.98}} {
		b := newBench(t, smallCard, pciesim.Timing{Latency: 200, MaxReads: c.reads}, 17)
		busy := b.busy(block.Checksum, block.OpSum)
		t.Logf("%d outstanding: %.1f%%", c.reads, 100*busy)
		assert.InDelta(t, c.busy, busy, 0.01, "%d outstanding", c.reads)
	}
}

func TestASeedFixesEveryClock(t *testing.T) {
	var clocks [2]uint64
	for i := range clocks {
		b := newBench(t, smallCard, rough, 13)
		b.mustExchange(fills(20, 700))
		clocks[i] = b.card.State().Clocks
	}
	assert.Equal(t, clocks[0], clocks[1])
}

func TestOpen(t *testing.T) {
	u, err := url.Parse("sim:?blocks=ip-checksum,checksum&latency=7&jitter=3&stalls=9&seed=4")
	require.NoError(t, err)
	device, err := Open(t.Context(), u)
	require.NoError(t, err)
	for r, want := range map[card.Register]uint32{
		card.RegIdentity: card.Identity, card.RegVersion: card.Version, card.RegBlocks: 0b11, card.RegContexts: 256,
		card.RegRanges: 16, card.RegMaxPacket: ip.MaxPacket, card.RegMaxStored: ip.MaxStored, card.RegBadFrames: 0, 0xffc: 0,
	} {
		got, err := device.Register(t.Context(), r)
		require.NoError(t, err)
		assert.Equal(t, want, got, "register %#x", r)
	}
	require.NoError(t, device.Close())
	_, err = device.Register(t.Context(), card.RegIdentity)
	assert.ErrorIs(t, err, transport.ErrGone)
}

func BenchmarkCard(b *testing.B) {
	for _, c := range []struct {
		name     string
		blocks   []*block.Block
		requests []transport.Request
	}{
		{"all blocks, one request", wholeCard, fills(1, 40)},
		{"all blocks, a batch", wholeCard, fills(64, 1500)},
		{"two blocks, one request", smallCard, fills(1, 40)},
		{"two blocks, a batch", smallCard, fills(64, 1500)},
	} {
		b.Run(c.name, func(b *testing.B) {
			card := newBench(b, c.blocks, pciesim.Timing{}, 17)
			before := card.step(0).Clocks
			for b.Loop() {
				card.mustExchange(c.requests)
			}
			clocks := float64(card.step(0).Clocks - before)
			b.ReportMetric(clocks/b.Elapsed().Seconds(), "clocks/s")
			b.ReportMetric(clocks/float64(b.N), "clocks/op")
		})
	}
}
