package checksum_test

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/status"
)

var v4, v6 = witness.V4, witness.V6

func TestFillAndVerifyAgreeWithGopacket(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		path, data := witness.Paths().Draw(t, "path"), witness.Octets(1, 100).Draw(t, "data")
		mitre, pseudo := rapid.Bool().Draw(t, "mitre"), uint8(105)
		if mitre {
			pseudo = 6
		}
		for field, good := range map[int][]byte{
			16: path.TCP(layers.TCP{Seq: rapid.Uint32().Draw(t, "seq")}, data),
			6:  path.UDP(data),
			2:  path.Compressed(pseudo, witness.Hex("2a 04"), data),
			3:  path.Compressed(pseudo, witness.Hex("2a 80 01"), data),
		} {
			require.Equal(t, status.OK, checksum.Verify(good, mitre), field)
			require.Equal(t, status.BadChecksum, checksum.Verify(witness.Flip(good, 8*len(good)-1), mitre), field)

			stale := witness.Flip(good, 8*(path.HeaderLen()+field))
			if !path.IsV6() {
				stale = witness.Flip(stale, 8*10)
				require.Equal(t, status.BadIPChecksum, checksum.Verify(stale, mitre), field)
			}
			require.Equal(t, status.OK, checksum.Fill(stale, mitre), field)
			require.Equal(t, good, stale, field)
		}
	})
}

func TestOnlyMITREAcceptsProtocolSix(t *testing.T) {
	header := witness.Hex("2a 00")
	assert.Equal(t, status.BadChecksum, checksum.Verify(v4.Compressed(6, header, nil), false))
	assert.Equal(t, status.OK, checksum.Verify(v4.Compressed(105, header, nil), true))
	udp := v4.Packet(17, v4.Seal(6, v4.UDP(nil)[20:], 6))
	assert.Equal(t, status.BadChecksum, checksum.Verify(udp, true), "and only in protocol 105")
}

func TestAChecksumThatComputesToZero(t *testing.T) {
	udp := func(path witness.Path, data []byte) []byte { return path.UDP(data) }
	tcp := func(path witness.Path, data []byte) []byte { return path.TCP(layers.TCP{}, data) }
	for name, c := range map[string]struct {
		path    witness.Path
		build   func(witness.Path, []byte) []byte
		field   int
		written uint16
		other   status.Status // for the other form of zero
	}{
		"UDP over IPv4": {v4, udp, 26, 0xffff, status.NoChecksum},
		"UDP over IPv6": {v6, udp, 46, 0xffff, status.BadChecksum},
		"TCP":           {v4, tcp, 36, 0x0000, status.OK},
	} {
		// Data that equals the checksum without it brings the sum to all ones.
		packet := c.build(c.path, c.build(c.path, []byte{0, 0})[c.field:][:2])
		binary.BigEndian.PutUint16(packet[c.field:], ^c.written)
		assert.Equal(t, c.other, checksum.Verify(packet, false), name)
		assert.Equal(t, status.OK, checksum.Fill(packet, false), name)
		assert.Equal(t, c.written, binary.BigEndian.Uint16(packet[c.field:]), name)
		assert.Equal(t, status.OK, checksum.Verify(packet, false), name)
	}
}

func TestPacketsWithNoTransportChecksumToCheck(t *testing.T) {
	tcp := v4.TCP(layers.TCP{}, nil)
	for name, c := range map[string]struct {
		packet []byte
		want   status.Status
	}{
		"ICMP":             {v4.Packet(1, make([]byte, 8)), status.OtherProtocol},
		"fragment":         {v4.With(tcp, 6, 0x20), status.Fragment},
		"routing header":   {v6.Packet(43, make([]byte, 8)), status.ExtensionHeader},
		"cut off":          {tcp[:39], status.MalformedIP},
		"long data offset": {v4.With(tcp, 32, 0x60), status.MalformedTransport},
		"short UDP":        {v4.Packet(17, make([]byte, 7)), status.MalformedTransport},
		"wrong UDP length": {v4.With(v4.UDP(nil), 25, 9), status.MalformedTransport},
		"short compressed": {v4.Packet(105, witness.Hex("2a 01 0000")), status.MalformedTransport},
	} {
		assert.Equal(t, c.want, checksum.Verify(c.packet, false), name)
		stale := slices.Clone(c.packet)
		if c.packet[0]>>4 == 4 {
			stale[10]++
		}
		want := c.packet
		if c.want.IsError() {
			want = slices.Clone(stale)
		}
		assert.Equal(t, c.want, checksum.Fill(stale, false), name)
		assert.Equal(t, want, stale, name)
	}
}

func FuzzFill(f *testing.F) {
	f.Add(v4.TCP(layers.TCP{}, []byte("odd")), false)
	f.Add(v6.UDP([]byte("data")), false)
	f.Add(v4.Compressed(6, witness.Hex("2a 80 80 02 1602"), nil), true)
	f.Fuzz(func(t *testing.T, packet []byte, mitre bool) {
		filled := slices.Clone(packet)
		s := checksum.Fill(filled, mitre)
		if s.IsError() {
			require.Equal(t, packet, filled)
			require.True(t, checksum.Verify(packet, mitre).IsError())
			return
		}
		require.Equal(t, s, checksum.Verify(filled, mitre))
	})
}

func TestNothingIsAllocated(t *testing.T) {
	for _, packet := range [][]byte{
		v4.TCP(layers.TCP{}, make([]byte, 1460)), v6.UDP(nil), v4.Compressed(105, witness.Hex("2a 00"), nil), v4.Packet(6, nil), {0x45},
	} {
		assert.Zero(t, testing.AllocsPerRun(10, func() {
			_ = checksum.Verify(packet, true)
			_ = checksum.Fill(packet, false)
		}), "%x", packet)
	}
}

func BenchmarkVerify(b *testing.B) {
	packet := v4.TCP(layers.TCP{}, make([]byte, 1460))
	b.SetBytes(int64(len(packet)))
	for b.Loop() {
		_ = checksum.Verify(packet, false)
	}
}
