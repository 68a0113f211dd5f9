package compress

import (
	"slices"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// checkShortCut compares the two paths on one packet, and reports whether the
// short cut took it.
func checkShortCut(t require.TestingT, c Context, packet []byte, m Mode) bool {
	p, s := parse(packet)
	if s != status.OK || p.Protocol() != ip.TCP && p.Protocol() != ip.Compressed {
		return false
	}
	fast := c
	short, general := fast.compressCommon, c.compress
	if p.Protocol() == ip.Compressed {
		short, general = fast.restoreCommon, c.restore
	}
	want := []byte{0xee}
	got, taken := short([]byte{0xee}, p, m)
	if taken {
		want, s = general(want, p, m)
	}
	require.True(t, s == status.OK && slices.Equal(want, got) && c == fast, "%x gave %x, not %x (%v)", packet, got, want, s)
	return taken
}

func after2NOPs(kind layers.TCPOptionKind, data []byte) []layers.TCPOption {
	return []layers.TCPOption{{OptionType: 1}, {OptionType: 1}, {OptionType: kind, OptionData: data}}
}

func TestTheShortCutAgreesWithTheGeneralPath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.OneOf(rapid.SampledFrom([]uint32{0, 0xffffffff}), rapid.Uint32())
		coin := func(name string) bool { return rapid.Bool().Draw(t, name) }
		c := Context{
			SrcPort: 0xc000, DstPort: 80, Seq: number.Draw(t, "last seq"), Ack: number.Draw(t, "last ack"),
			Window: 0xffff, ID: rapid.ByteMin(1).Draw(t, "ID"), Primed: coin("primed"),
		}
		m := Mode{Dialect: Dialect(rapid.IntRange(0, 2).Draw(t, "dialect")), Stateless: coin("stateless"), Strict: coin("strict")}
		tcp := layers.TCP{
			SrcPort: 0xc000, DstPort: 80, Seq: number.Draw(t, "seq"), Ack: number.Draw(t, "ack"),
			Window: uint16(number.Draw(t, "window")), ACK: true, PSH: coin("PSH"),
		}
		if coin("timestamps") {
			tcp.Options = after2NOPs(8, witness.Octets(8, 8).Draw(t, "stamps"))
		}
		if m.Dialect != MITRE && coin("SNACK") {
			tcp.Options = append(tcp.Options, after2NOPs(21, witness.Octets(4, 4).Draw(t, "hole"))...)
		}
		path := witness.Paths().Draw(t, "path")
		packet := path.TCP(tcp, witness.Octets(0, 5).Draw(t, "data"))
		sender := c
		compressed, _ := sender.compress(nil, packet, m)

		for _, p := range [][]byte{packet, compressed} {
			require.Equal(t, path.IsV6() || path.HeaderLen() == 20, checkShortCut(t, c, p, m))
			for n := path.HeaderLen(); n < len(p); n++ {
				checkShortCut(t, c, path.Packet(ip.Packet(p).Protocol(), p[path.HeaderLen():n]), m)
			}
			// Each near miss, damaged and then with its checksums repaired.
			for bit := range 8 * len(p) {
				near := witness.Flip(p, bit)
				checkShortCut(t, c, near, m)
				_ = checksum.Fill(near, m.Dialect == MITRE)
				checkShortCut(t, c, near, m)
			}
		}
	})
}
