package scps_test

import (
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestTCPAgreesWithGopacket(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.ByteRange(5, 15).Draw(t, "data offset")
		segment := rapid.SliceOfN(rapid.Byte(), 64, 64).Draw(t, "segment")
		segment[12], segment[20] = words<<4|segment[12]&0x0f, scps.KindEOL
		var want layers.TCP
		require.NoError(t, want.DecodeFromBytes(segment, gopacket.NilDecodeFeedback))

		var h scps.TCP
		require.NoError(t, h.Parse(segment))
		require.Equal(t,
			[]any{uint16(want.SrcPort), uint16(want.DstPort), want.Seq, want.Ack, want.Window, want.Checksum, want.Urgent, want.NS},
			[]any{h.SrcPort, h.DstPort, h.Seq, h.Ack, h.Window, h.Checksum, h.Urgent, h.Reserved&1 != 0})
		for flag, set := range map[uint8]bool{
			scps.FIN: want.FIN, scps.SYN: want.SYN, scps.RST: want.RST, scps.PSH: want.PSH,
			scps.ACK: want.ACK, scps.URG: want.URG, scps.ECE: want.ECE, scps.CWR: want.CWR,
		} {
			require.Equal(t, set, h.Flags&flag != 0, "flag %02x", flag)
		}
		require.Equal(t, want.Contents, h.Append(nil))
	})
}

func TestTCPRefusesAHeaderThatDoesNotFit(t *testing.T) {
	for _, c := range []struct{ words, length int }{{5, 19}, {4, 20}, {0, 60}, {6, 23}, {15, 59}} {
		segment := make([]byte, c.length)
		segment[12] = byte(c.words << 4)
		assert.ErrorIs(t, new(scps.TCP).Parse(segment), status.MalformedTransport, c)
	}
}

func FuzzTCP(f *testing.F) {
	f.Add(witness.Hex("c000 0050 00001000 00002000 6f10 8000 534c 0001 14041001 ff"))
	f.Fuzz(func(t *testing.T, b []byte) {
		var h scps.TCP
		if err := h.Parse(b); err != nil {
			require.Zero(t, h)
			return
		}
		require.Equal(t, b[:h.Len()], h.Append(nil))
	})
}
