package explain

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func octets(t *testing.T, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	require.NoError(t, err)
	return b
}

func ipv4(protocol string) string {
	return "45000028 00000000 40" + protocol + "0000 0a000001 0a000002"
}

func TestFieldsAreNamed(t *testing.T) {
	const ports = "0050 1000"
	green := "0000000000000004" + strings.Repeat("00", 5*8) + "0000000000000001" + strings.Repeat("00", 2*8)
	ipv6 := "60000000 0008 11 40" + strings.Repeat("00", 32)
	for _, c := range []struct {
		block             *block.Block
		op                uint8
		want, got, fields string
	}{
		{block.Checksum, block.OpSum, "220d", "220e", "checksum is 220e, expected 220d"},
		{block.Checksum, block.OpSum, "220d", "220d00", "length is 3, expected 2; trailing data is 00, expected (absent)"},
		{block.Checksum, block.OpSum, "220d", "22", "length is 1, expected 2; checksum is 22 (cut short), expected 220d"},
		{block.SDNVEncode, block.OpEncode, "01 953c 02", "01 3c 02", "length is 3, expected 4; SDNV 2 is 3c (60), expected 953c (2748)"},
		{block.SDNVDecode, block.OpDecode, "0000000000000abc", "0000000000000abd", "value 1 is 2749 (0x0000000000000abd), expected 2748 (0x0000000000000abc)"},
		{block.SNACK, block.OpReport, "00000000 150700000003f0 150600070001", "00000000 150700000003e0 150600070002",
			"SNACK option 1 bit-vector is e0, expected f0; SNACK option 2 hole size is 2 (0x0002), expected 1 (0x0001)"},
		{block.Decompress, block.OpPacket, ipv4("06") + ports + "00000001 00000002 5010 ffff 1234 0000", ipv4("06") + ports + "00000001 00000002 5018 ffff 122c 0000",
			"TCP flags is 18 [ACK PSH], expected 10 [ACK]; TCP checksum is 122c, expected 1234"},
		{block.IPChecksum, block.OpFill, ipv6 + ports + "0008 ffff", ipv6 + ports + "0008 0000", "UDP checksum is 0000, expected ffff"},
		{block.Compress, block.OpPacket, ipv4("69") + "07 02 00000009 abcd 6869", ipv4("69") + "07 00 abcd 6869",
			"length is 26, expected 30; compressed bit-vector is 00 [], expected 02 [S]; compressed sequence number is (absent), expected 9 (0x00000009)"},
		{block.LTPParse, block.OpParse, green + "6100000000000000", green + "6100000000000001", "segment 1 data padding is 00000000000001, expected 00000000000000"},
		{block.LTPBuild, block.OpBuild, "0d010200 0c010201 02 c0 01 aa", "0d010200 0c010201 03 c0 01 ab",
			"segment 2 reason is 3 (0x03), expected 2 (0x02); segment 2 trailer extension 1 value is ab, expected aa"},
		{block.LTPReport, block.OpSegment, "0000000000000001", "0000000000000002", "received prefix is 2 (0x0000000000000002), expected 1 (0x0000000000000001)"},
		{block.LTPReport, block.OpReport, "000000000000000a 08010200 07050a00 02 0001 0203", "000000000000000a 08010200 07050a00 02 0001 0200",
			"segment 1 claim 2 length is 00 (0), expected 03 (3)"},
		{block.TCONSFrame, block.OpFrame, "0102 10 15 0304 ebe4 0007 0009 00000001 0001 98 aa 61 1234", "0102 10 15 0304 ebe4 0007 0009 00000001 0001 98 ab 61 1235",
			"G_HDR CHK is ab, expected aa; CRC is 1235, expected 1234"},
		{block.TCONSCheck, block.OpForward, "0102 0f 14 0304 ece5 0007 0009 0001 61 1234", "0102 10 14 0304 ebe5 0007 0009 0001 62 1234",
			"TTL is 16 (0x10), expected 15 (0x0f); HDR CHK is ebe5, expected ece5; user data is 62, expected 61"},
		{block.SCPSOptions, block.OpParse, "98 7005 00 00000000 00 cc4711 0000 1f90 c0000207 0100 0143 00000000 00000000",
			"88 7005 00 00000000 00 cc4711 0000 1f90 c0000208 0100 0144 00000000 00000001",
			"presence is 88 [Capabilities Target], expected 98 [Capabilities Session Target]; target address is 192.0.2.8, expected 192.0.2.7; " +
				"first Vendor ID is 324 (0x0144), expected 323 (0x0143); padding is 00000001, expected 00000000"},
		{&block.Block{Name: "new"}, 0, strings.Repeat("00", 40) + "01", strings.Repeat("00", 40) + "02", "data from octet 40 is 02, expected 01"},
	} {
		var got []string
		want := &vectors.Vector{Request: block.Request{Op: c.op}, Response: octets(t, c.want)}
		for _, f := range Differences(c.block, want, status.OK, octets(t, c.got)) {
			got = append(got, f.String())
		}
		assert.Equal(t, c.fields, strings.Join(got, "; "))
	}
}

func TestAnErrorsOctetsAreNotCompared(t *testing.T) {
	refused := &vectors.Vector{Status: status.TooLong}
	assert.Empty(t, Differences(block.Compress, refused, status.TooLong, []byte{1}))
	assert.Equal(t, []Field{{"status", "too-long", "ok"}}, Differences(block.Compress, refused, status.OK, []byte{1}))
}

func TestCompressedFieldsAreWhereTheModelPutsThem(t *testing.T) {
	h := scps.Compressed{ID: 1, Bits: 0xffff, Urgent: 2, Window: 3, Ack: 4, Seq: 5, SNACK: 6<<16 | 7, TSVal: 8, TSEcr: 9, Options: []byte{10}, Checksum: 11}
	got := map[string]uint64{}
	for _, p := range dissect(block.Compress.Ops[0].Response, h.Append(octets(t, ipv4("69")))) {
		if name, ok := strings.CutPrefix(p.name, "compressed "); ok {
			got[name] = bigEndian(p.octets)
		}
	}
	assert.Equal(t, map[string]uint64{
		"connection ID": 1, "bit-vector": 0xffff, "urgent pointer": 2, "window": 3, "ACK number": 4, "sequence number": 5,
		"SNACK hole offset": 6, "SNACK hole size": 7, "timestamp": 8, "timestamp echo": 9, "options length": 1, "options": 10, "pad": 0, "checksum": 11,
	}, got)
}

func checkExplained(t *testing.T, b *block.Block, r block.Request, want, got []byte) {
	t.Helper()
	op, _ := b.OpOf(r)
	var joined []byte
	for _, p := range dissect(op.Response, got) {
		joined = append(joined, p.octets...)
	}
	require.True(t, bytes.Equal(got, joined), "%x", got)
	fields := Differences(b, &vectors.Vector{Request: r, Response: want}, status.OK, got)
	require.Equal(t, bytes.Equal(want, got), len(fields) == 0, "%x %x", want, got)
	require.LessOrEqual(t, len(fields), maxFields)
	for _, f := range fields {
		require.NotEqual(t, f.Expected, f.Actual, f.Name)
	}
}

func TestEveryChangeIsExplained(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, b := range block.All() {
		for v, err := range vectors.Generate(b, block.DefaultParams(), 1, 1000).Vectors {
			require.NoError(t, err)
			got := append(slices.Clone(v.Response), 0)
			got[random.IntN(min(len(got), 80))] ^= 1 << random.IntN(8)
			for _, n := range []int{len(got), len(got) - 1, random.IntN(len(got))} {
				checkExplained(t, b, v.Request, v.Response, got[:n])
			}
		}
	}
}

func FuzzDifferences(f *testing.F) {
	f.Add([]byte("E\x00\x00\x18\x00\x00\x00\x00@i\x00\x00abcdefgh\x01\xff\xff"), []byte{0x80, 1})
	f.Fuzz(func(t *testing.T, want, got []byte) {
		for _, b := range block.All() {
			for _, op := range b.Ops {
				checkExplained(t, b, block.Request{Op: op.Code}, want, got)
			}
		}
	})
}
