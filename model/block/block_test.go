package block_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func Example() {
	b, _ := block.Find("checksum")
	m, _ := b.New(block.DefaultParams())
	response, s := m.Process(nil, block.Request{Arg: 0xf204, Data: []byte{0xf4, 0xf5, 0xf6, 0xf7}})
	fmt.Printf("%x %s\n", response, s.String())
	// Output: 220d ok
}

var context = compress.Context{SrcPort: 1, DstPort: 2, Seq: 3, Ack: 4, Window: 5, ID: 6}

func start(t require.TestingT, b *block.Block) *block.Model {
	m, err := b.New(block.Params{Contexts: 2, Ranges: 2})
	require.NoError(t, err)
	return m
}

// exchange returns requests that all succeed in order: any that sets the slot up,
// and then those that a block gets for each packet. A block that is not listed gets its written cases.
func exchange(b *block.Block, slot uint16) []block.Request {
	tcp := func(seq uint32) []byte {
		return witness.V4.TCP(layers.TCP{SrcPort: 1, DstPort: 2, Seq: seq, ACK: true}, []byte("data"))
	}
	packet := func(b []byte) block.Request { return block.HeaderPacket(slot, compress.Mode{}, b) }
	compressed := func(header string) block.Request { return packet(witness.V4.Compressed(105, witness.Hex(header), nil)) }
	segment := func(start, end uint32) block.Request {
		return block.SNACKSegment(slot, snack.Range{Start: start, End: end})
	}
	data := ltp.Segment{Type: ltp.RedCheckpoint, Checkpoint: 1, Data: []byte("data"), Trailer: []ltp.Extension{{Tag: 1}}}
	report := ltp.Segment{Type: ltp.Report, Report: 1, Upper: 40, Claims: []ltp.Claim{{Offset: 10, Length: 10}}}
	datagram, descriptors := report.Append(data.Append(nil)), report.AppendDescriptor(data.AppendDescriptor(nil))
	pdu := witness.Hex("0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2")
	requests, listed := map[*block.Block][]block.Request{
		block.Checksum:   {{Data: tcp(0)}},
		block.IPChecksum: {{Data: tcp(0)}, {Op: block.OpFill, Data: tcp(0)}},
		block.SDNVEncode: {{Data: witness.Hex("0000000000000abc ffffffffffffffff")}},
		block.SDNVDecode: {{Data: witness.Hex("953c 7f")}},
		block.SNACK: {
			block.SNACKOpen(slot, 0, 10), segment(10, 20), segment(30, 40), block.SNACKReport(slot, true, 40),
			segment(0, 10), segment(50, 60), block.SNACKReport(slot, false, 40),
		},
		block.Compress:   {block.HeaderOpen(slot, context), packet(tcp(3)), packet(tcp(7))},
		block.Decompress: {block.HeaderOpen(slot, context), compressed("06 00"), compressed("06 02 00000007")},
		block.LTPParse:   {{Data: datagram}},
		block.LTPBuild:   {{Data: descriptors}},
		block.LTPReport: {
			{Op: block.OpOpen, Arg: slot}, block.LTPSegment(slot, 10, 20), block.LTPSegment(slot, 30, 40),
			block.LTPClaims(slot, &report, 1400), block.LTPSegment(slot, 0, 10), block.LTPClaims(slot, &report, 11),
		},
		block.TCONSFrame:  {{Data: pdu[:len(pdu)-2]}},
		block.TCONSCheck:  {{Data: pdu}, {Op: block.OpForward, Data: pdu}},
		block.SCPSOptions: {{Data: witness.Hex("0001 0002 00000003 00000000 9002 0005 0000 0000 14047005 140c 0110 64280701 64250300 1506 0001 0002")}},
	}[b]
	if !listed {
		return goodCases(b, slot)
	}
	return requests
}

// goodCases returns the written cases that succeed in order on one slot, up to any that closes it.
func goodCases(b *block.Block, slot uint16) (requests []block.Request) {
	suite, err := vectors.Cases(b)
	if err != nil {
		panic(err)
	}
	m, _ := b.New(block.Params{Contexts: int(slot) + 1, Ranges: 2}) // these are in range
	for v, err := range suite.Vectors {
		if err != nil {
			panic(err)
		}
		r := v.Request
		if b.HasContexts {
			r.Arg = slot
		}
		_, s := m.Process(nil, r)
		if s != status.OK {
			continue
		}
		if b.HasContexts && r.Op == block.OpClose {
			break
		}
		requests = append(requests, r)
	}
	return requests
}

func TestTheCatalogue(t *testing.T) {
	var names []string
	for id, b := range block.All() {
		names = append(names, b.Name)
		assert.Equal(t, id, int(b.ID), b.Name)
		assert.Contains(t, b.Widths, 64, b.Name)
		found, err := block.Find(strings.ToUpper(b.Name))
		require.NoError(t, err)
		assert.Same(t, b, found)
		assert.NotEmpty(t, b.Summary, b.Name)
		for _, op := range b.Ops {
			again, _ := b.Op(op.Code)
			assert.Equal(t, op, again, "programs compare operations")
		}
	}
	assert.Equal(t, []string{
		"checksum", "ip-checksum", "sdnv-encode", "sdnv-decode", "snack", "compress", "decompress", "ltp-parse", "ltp-build", "ltp-report",
		"tcons-frame", "tcons-check", "scps-options",
	}, names[:13])
	_, err := block.Find("crc")
	assert.ErrorContains(t, err, `"crc"; the blocks are checksum, ip-checksum`)
}

func TestParamsAreChecked(t *testing.T) {
	for cause, p := range map[string]block.Params{
		"contexts is 0": {Ranges: 1}, "contexts is 65537": {Contexts: 65537, Ranges: 1},
		"ranges is 0": {Contexts: 1}, "ranges is 65": {Contexts: 1, Ranges: 65},
	} {
		_, err := block.SNACK.New(p)
		assert.ErrorContains(t, err, cause)
	}
	assert.NoError(t, block.Params{Contexts: 65536, Ranges: 64}.Check())
}

func TestRequestsAreLaidOutAsTheContractSays(t *testing.T) {
	primed := context
	primed.Primed = true
	for want, r := range map[string]block.Request{
		"01000102 000000030004":                     block.SNACKOpen(0x102, 3, 4),
		"00000001 0000000200000003":                 block.SNACKSegment(1, snack.Range{Start: 2, End: 3}),
		"00000001 00000000000000020000000000000003": block.LTPSegment(1, 2, 3),
		"03010001 28":                               block.SNACKReport(1, true, 40),
		"01080001 000100020000000300000004000506":   block.HeaderOpen(1, primed),
		"00030001 45":                               block.HeaderPacket(1, compress.Mode{Dialect: compress.MITRE, Stateless: true}, []byte{0x45}),
		"00040001 45":                               block.HeaderPacket(1, compress.Mode{Dialect: compress.IPEP, Strict: true}, []byte{0x45}),
	} {
		assert.Equal(t, want, fmt.Sprintf("%08x %x", r.User(), r.Data))
	}
}

func TestSizeLimits(t *testing.T) {
	longest := bytes.Repeat(witness.Hex("81ffffffffffffffff7f"), block.MaxValues)
	// Descriptors are the longer form, with nine words before the data.
	green := func(length int) []byte {
		return (&ltp.Segment{Type: ltp.Green, Data: make([]byte, length)}).Append(nil)
	}
	const mostData = ip.MaxPacket&^7 - 9*8
	// But these claims are longer on the wire: 18 octets for two words.
	claims := func(count uint64) []byte {
		s := ltp.Segment{Type: ltp.Report, Report: 1, Upper: 1<<64 - 1}
		for i := range count {
			s.Claims = append(s.Claims, ltp.Claim{Offset: 1<<63 + i<<50, Length: 1 << 49})
		}
		return s.AppendDescriptor(nil)
	}
	udp := func(length int) []byte { return witness.V4.UDP(make([]byte, length-28)) }
	for _, c := range []struct {
		block      *block.Block
		op         uint8
		most, more []byte
		response   int
	}{
		{block.Checksum, block.OpSum, make([]byte, ip.MaxPacket), make([]byte, ip.MaxPacket+1), 2},
		{block.IPChecksum, block.OpVerify, udp(ip.MaxPacket), make([]byte, ip.MaxPacket+1), 0},
		{block.IPChecksum, block.OpFill, udp(ip.MaxStored), udp(ip.MaxStored + 1), ip.MaxStored},
		{block.SDNVEncode, block.OpEncode, bytes.Repeat([]byte{0xff}, 8*block.MaxValues), make([]byte, 8*block.MaxValues+8), len(longest)},
		{block.SDNVDecode, block.OpDecode, longest, make([]byte, block.MaxValues+1), 8 * block.MaxValues},
		{block.LTPParse, block.OpParse, green(mostData), green(mostData + 1), ip.MaxPacket &^ 7},
		{block.LTPBuild, block.OpBuild, claims(3639), claims(3640), 19 + 18*3639},
		{block.TCONSFrame, block.OpFrame, make([]byte, ip.MaxPacket-2), make([]byte, ip.MaxPacket-1), ip.MaxPacket},
	} {
		m := start(t, c.block)
		out, s := m.Process(nil, block.Request{Op: c.op, Data: c.most})
		assert.Equal(t, []any{status.OK, c.response}, []any{s, len(out)}, c.block.Name)
		out, s = m.Process(nil, block.Request{Op: c.op, Data: c.more})
		assert.Equal(t, []any{status.TooLong, 0}, []any{s, len(out)}, c.block.Name)
	}
}

func TestSlotsOpenAndCloseOneByOne(t *testing.T) {
	for _, b := range block.All() {
		if !b.HasContexts {
			continue
		}
		m := start(t, b)
		expect := func(want status.Status, r block.Request) {
			t.Helper()
			_, s := m.Process(nil, r)
			assert.Equal(t, want, s, "%s: %+v", b.Name, r)
		}
		first, second := exchange(b, 0), exchange(b, 1)
		expect(status.BadSlot, exchange(b, 2)[0])
		expect(status.OK, first[0])
		expect(status.NoContext, second[1])
		expect(status.OK, second[0])
		expect(status.OK, block.Request{Op: block.OpClose})
		expect(status.NoContext, first[1])
		expect(status.OK, second[1])
		m.Reset()
		expect(status.NoContext, second[1])
	}
}

// checkErrorsLeaveNoTrace requires that a model which is spared the requests
// that fail answers all others alike.
func checkErrorsLeaveNoTrace(t require.TestingT, b *block.Block, requests []block.Request) {
	all, spared := start(t, b), start(t, b)
	for _, r := range requests {
		data := slices.Clone(r.Data)
		out, s := all.Process([]byte{0xee}, r)
		require.Equal(t, data, r.Data)
		require.Contains(t, status.All(), s)
		want, wantStatus := []byte(nil), s
		if !s.IsError() {
			want, wantStatus = spared.Process(nil, r)
		}
		require.Equal(t, wantStatus, s)
		require.Equal(t, append([]byte{0xee}, want...), out)
	}
}

func TestErrorsLeaveNoTrace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := rapid.SampledFrom(block.All()).Draw(t, "block")
		good := exchange(b, 0)
		var requests []block.Request
		for _, r := range good {
			bad := rapid.SampledFrom(good).Draw(t, "spoiled")
			if len(bad.Data) == 0 {
				bad.Data = make([]byte, 2)
			}
			switch rapid.IntRange(0, 4).Draw(t, "fault") {
			case 0:
				bad.Data = witness.Flip(bad.Data, rapid.IntRange(0, 8*len(bad.Data)-1).Draw(t, "bit"))
			case 1:
				bad.Data = bad.Data[:len(bad.Data)-1]
			case 2:
				bad.Data = make([]byte, len(bad.Data))
			case 3:
				bad.Op = rapid.ByteRange(0, 4).Draw(t, "op")
			case 4:
				bad.Flags = rapid.Byte().Draw(t, "flags")
			}
			requests = append(requests, bad, r)
		}
		checkErrorsLeaveNoTrace(t, b, requests)
	})
}

func FuzzProcess(f *testing.F) {
	for _, b := range block.All() {
		for _, r := range exchange(b, 0) {
			f.Add(b.ID, r.Op, r.Flags, r.Arg, r.Data)
		}
	}
	f.Fuzz(func(t *testing.T, id, op, flags uint8, arg uint16, data []byte) {
		b := block.All()[int(id)%len(block.All())]
		checkErrorsLeaveNoTrace(t, b, slices.Insert(exchange(b, 0), 1, block.Request{Op: op, Flags: flags, Arg: arg, Data: data}))
	})
}

// perPacket opens a block and returns a function that gives it the rest of an exchange.
func perPacket(t require.TestingT, b *block.Block) func() {
	m, requests, buffer := start(t, b), exchange(b, 0), make([]byte, 0, ip.MaxPacket)
	require.NotEmpty(t, requests, "%s has no written case that succeeds", b.Name)
	for _, r := range requests {
		_, s := m.Process(nil, r)
		require.Equal(t, status.OK, s, b.Name)
	}
	if b.HasContexts {
		requests = requests[1:]
	}
	return func() {
		for _, r := range requests {
			_, _ = m.Process(buffer, r)
		}
	}
}

func TestNothingIsAllocatedPerPacket(t *testing.T) {
	for _, b := range block.All() {
		assert.Zero(t, testing.AllocsPerRun(10, perPacket(t, b)), b.Name)
	}
}

func BenchmarkProcess(b *testing.B) {
	for _, entry := range block.All() {
		b.Run(entry.Name, func(b *testing.B) {
			process := perPacket(b, entry)
			for b.Loop() {
				process()
			}
		})
	}
}
