package compress_test

import (
	"fmt"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/status"
)

var (
	v4, v6 = witness.V4, witness.V6
	ccsds  = compress.Mode{}
	mitre  = compress.Mode{Dialect: compress.MITRE}
)

func Example() {
	sender := compress.Context{SrcPort: 0xc000, DstPort: 80, ID: 0x2a}
	receiver := sender
	packet := witness.Hex(`4500 0028 0001 4000 4006 4e98 c0000201 c6336402
		c000 0050 00001000 00002000 5010 8000 534c 0000`)
	for range 2 {
		small, _ := sender.Compress(nil, packet, compress.Mode{})
		restored, _ := receiver.Decompress(nil, small, compress.Mode{})
		fmt.Printf("%x -> %x\n", small[20:], restored[20:])
	}
	// Output:
	// 2a0380000000200000001000394d -> c0000050000010000000200050108000534c0000
	// 2a018000000020004953 -> c0000050000010000000200050108000534c0000
}

func drawMode(t *rapid.T) compress.Mode {
	return compress.Mode{
		Dialect:   rapid.SampledFrom([]compress.Dialect{compress.CCSDS, compress.IPEP, compress.MITRE}).Draw(t, "dialect"),
		Stateless: rapid.Bool().Draw(t, "stateless"),
	}
}

func pseudo(m compress.Mode) uint8 {
	if m.Dialect == compress.MITRE {
		return 6
	}
	return 105
}

// checkRestores requires a compressed packet to give a segment's meaning, with
// the lengths and checksums that a full computation gives.
func checkRestores(t require.TestingT, c *compress.Context, path witness.Path, packet []byte, m compress.Mode, want segment) {
	out, s := c.Decompress([]byte{0xee}, packet, m)
	require.Equal(t, status.OK, s)
	restored := out[1+path.HeaderLen():]
	require.Equal(t, append([]byte{0xee}, path.Packet(6, path.Seal(6, restored, 16))...), out)
	var got layers.TCP
	require.NoError(t, got.DecodeFromBytes(restored, gopacket.NilDecodeFeedback))
	require.Equal(t, want.meaning(), segment{got, got.Payload}.meaning())
}

func TestAStreamCompressesAsTheFigureSaysAndComesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		path, m := witness.Paths().Draw(t, "path"), drawMode(t)
		sender, receiver, last := opened(), opened(), ack(opened())
		for i := range 6 {
			next := drawSegment(t, last, m.Dialect)
			want := path.Compressed(pseudo(m), plainHeader(42, next, last, m.Dialect, m.Stateless || i == 0), next.data)
			got, s := sender.Compress([]byte{0xee}, next.on(path), m)
			require.Equal(t, status.OK, s)
			require.Equal(t, append([]byte{0xee}, want...), got)
			checkRestores(t, &receiver, path, want, m, next)
			last = next
		}
	})
}

func TestTheStatelessPolicySurvivesLoss(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := compress.Mode{Stateless: true}
		sender, receiver, last := opened(), opened(), ack(opened())
		for range 4 {
			last = drawSegment(t, last, m.Dialect)
			packet, _ := sender.Compress(nil, last.on(v4), m)
			if rapid.Bool().Draw(t, "arrives") {
				checkRestores(t, &receiver, v4, packet, m, last)
			}
		}
	})
}

func TestADamagedPacketStaysDamagedAndMovesNoContext(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		path, m := witness.Paths().Draw(t, "path"), drawMode(t)
		packet := drawSegment(t, ack(opened()), m.Dialect).on(path)
		// Damage to these leaves the packet compressible: the numbers, the
		// checksum, an address and IPv4's Identification.
		at := path.HeaderLen()
		places := []int{at + 4, at + 11, at + 14, at + 17, 15}
		if !path.IsV6() {
			places = append(places, 4)
		}
		packet = witness.Flip(packet, 8*rapid.SampledFrom(places).Draw(t, "octet")+rapid.IntRange(0, 7).Draw(t, "bit"))

		c := opened()
		out, s := c.Compress(nil, packet, m)
		require.Equal(t, status.Damaged, s)
		require.Less(t, len(out), len(packet))
		_, s = c.Decompress(nil, out, m)
		require.Contains(t, []status.Status{status.BadChecksum, status.BadIPChecksum}, s)
		out, s = c.Decompress(nil, packet, m)
		require.Equal(t, status.Damaged, s)
		require.Equal(t, packet, out)
		require.Equal(t, opened(), c)
	})
}

// Ordinary data seldom brings a checksum to either form of zero.
func TestChecksumsNextToZero(t *testing.T) {
	for _, path := range []witness.Path{v4, v6} {
		s := ack(opened())
		s.data = []byte{0, 0}
		header := plainHeader(42, s, s, compress.CCSDS, true)
		for _, field := range [][]byte{s.on(path)[path.HeaderLen()+16:], path.Compressed(105, header, s.data)[path.HeaderLen()+len(header):]} {
			for _, step := range []byte{0xff, 0, 1} {
				s.data = []byte{field[0], field[1] + step}
				c := opened()
				got, _ := c.Compress(nil, s.on(path), ccsds)
				assert.Equal(t, path.Compressed(105, header, s.data), got)
				checkRestores(t, &c, path, got, ccsds, s)
			}
		}
	}
}

func TestWhatIsLeftUncompressedStillMovesBothContexts(t *testing.T) {
	moved := opened()
	moved.Seq, moved.Ack, moved.Window = 1, 2, 3
	for name, c := range map[string]struct {
		change func(*segment)
		want   status.Status
	}{
		"SYN":            {func(s *segment) { s.SYN = true }, status.SYN},
		"no ACK":         {func(s *segment) { s.ACK = false }, status.NoACK},
		"AE":             {func(s *segment) { s.NS = true }, status.ReservedBits},
		"urgent pointer": {func(s *segment) { s.Urgent = 1 }, status.UrgentPointer},
		"ECE":            {func(s *segment) { s.ECE = true }, status.ECN},
		"CWR":            {func(s *segment) { s.CWR = true }, status.ECN},
		"TCP-MD5":        {func(s *segment) { s.Padding = witness.Hex("1304 0000") }, status.Authenticated},
		"TCP-AO":         {func(s *segment) { s.Padding = witness.Hex("1d04 0000") }, status.Authenticated},
		"bad length":     {func(s *segment) { s.Padding = witness.Hex("1302 0805") }, status.BadOptions},
	} {
		segment := ack(moved)
		c.change(&segment)
		packet, sender, receiver := segment.on(v6), opened(), opened()
		out, s := sender.Compress(nil, packet, mitre)
		assert.Equal(t, []any{packet, c.want, moved}, []any{out, s, sender}, name)
		out, s = receiver.Decompress(nil, packet, mitre)
		assert.Equal(t, []any{packet, status.Uncompressed, moved}, []any{out, s, receiver}, name)
	}
}

func TestWhatNeitherEndCanReadMovesNoContext(t *testing.T) {
	tcp := ack(compress.Context{SrcPort: 0xc000, DstPort: 80}).on(v4)
	for name, c := range map[string]struct {
		packet []byte
		want   status.Status
	}{
		"UDP":              {v4.UDP(nil), status.OtherProtocol},
		"fragment":         {v4.With(tcp, 6, 0x20), status.Fragment},
		"extension header": {v6.Packet(60, make([]byte, 8)), status.ExtensionHeader},
		"cut off":          {tcp[:39], status.MalformedIP},
		"short TCP":        {v4.Packet(6, tcp[20:39]), status.MalformedTransport},
		"source port":      {ack(compress.Context{SrcPort: 1, DstPort: 80}).on(v4), status.WrongContext},
		"destination port": {ack(compress.Context{SrcPort: 0xc000, DstPort: 1}).on(v4), status.WrongContext},
	} {
		context, want := opened(), when(!c.want.IsError(), c.packet...)
		out, s := context.Compress(nil, c.packet, ccsds)
		assert.Equal(t, []any{want, c.want, opened()}, []any{out, s, context}, name)
		out, s = context.Decompress(nil, c.packet, ccsds)
		assert.Equal(t, []any{want, c.want, opened()}, []any{out, s, context}, name)
	}
}

// The ports and the checksum are made right, so that inputs reach the codec.
func FuzzCompress(f *testing.F) {
	f.Add(ack(opened(), nop, nop, timestamps, shortSNACK, boundary).on(v4)[24:], false)
	f.Add(ack(opened(), shortSNACK, option(3, "07")).on(v4)[24:], true)
	f.Fuzz(func(t *testing.T, afterPorts []byte, isMITRE bool) {
		if len(afterPorts) < 16 || len(afterPorts) > 2000 {
			t.Skip("not the size of a segment")
		}
		m := ccsds
		if isMITRE {
			m = mitre
		}
		packet := v4.Packet(6, v4.Seal(6, append(witness.Hex("c000 0050"), afterPorts...), 16))
		sender, receiver := opened(), opened()
		small, s := sender.Compress(nil, packet, m)
		if s != status.OK {
			require.Equal(t, when(!s.IsError(), packet...), small)
			return
		}
		require.Less(t, len(small), len(packet))
		restored, s := receiver.Decompress(nil, small, m)
		require.Equal(t, status.OK, s)
		// The layout of the options may differ, but nothing that compression sees.
		again, s := receiver.Compress(nil, restored, m)
		require.Equal(t, []any{small, status.OK, sender}, []any{again, s, receiver})
	})
}

func TestNothingIsAllocated(t *testing.T) {
	sender, receiver := opened(), opened()
	small, restored := make([]byte, 0, 200), make([]byte, 0, 200)
	for _, path := range []witness.Path{v4, v6} {
		packet := ack(opened(), timestamps, shortSNACK, boundary, option(3, "07")).on(path)
		for _, packet := range [][]byte{packet, witness.Flip(packet, 8*len(packet)-1), packet[:30], path.UDP(nil)} {
			assert.Zero(t, testing.AllocsPerRun(10, func() {
				out, _ := sender.Compress(small, packet, ccsds)
				_, _ = receiver.Decompress(restored, out, ccsds)
				_, _ = receiver.Decompress(restored, packet, ccsds)
			}), "%x", packet)
		}
	}
}

func BenchmarkHeaders(b *testing.B) {
	for _, n := range []int{0, 1448} {
		c, s := opened(), ack(opened(), nop, nop, timestamps)
		s.data = make([]byte, n)
		packet, buffer := s.on(v4), make([]byte, 0, 1500)
		small, _ := c.Compress(nil, packet, ccsds)
		b.Run(fmt.Sprint("Compress/", len(packet)), func(b *testing.B) {
			b.SetBytes(int64(len(packet)))
			for b.Loop() {
				_, _ = c.Compress(buffer, packet, ccsds)
			}
		})
		b.Run(fmt.Sprint("Decompress/", len(packet)), func(b *testing.B) {
			b.SetBytes(int64(len(packet)))
			for b.Loop() {
				_, _ = c.Decompress(buffer, small, ccsds)
			}
		})
	}
}
