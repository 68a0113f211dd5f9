package compress_test

import (
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestCommonLayoutsComeBackOctetForOctet(t *testing.T) {
	sack := option(5, "00003000 00004000")
	for _, options := range [][]layers.TCPOption{nil, {nop, nop, timestamps}, {nop, nop, sack}, {nop, nop, timestamps, nop, nop, sack}} {
		packet, c := ack(opened(), options...).on(v4), opened()
		small, _ := c.Compress(nil, packet, ccsds)
		restored, s := c.Decompress(nil, small, ccsds)
		assert.Equal(t, status.OK, s)
		assert.Equal(t, packet, restored)
	}
}

func TestHeadersThatOnlyOthersSend(t *testing.T) {
	for header, options := range map[string][]layers.TCPOption{
		"2a 00":                nil,        // no numbers
		"2a 8000":              nil,        // an odd length
		"2a 8010":              nil,        // AckR without RST
		"2a 8040 ff":           nil,        // a pad that is not zero
		"2a 8080 00":           nil,        // an empty list of options
		"2a 8080 04 0101 1602": {boundary}, // an option that has a bit of its own
		"2a 40 00000001":       {option(8, "00000001 00000000")},
	} {
		for _, data := range []string{"", "odd", "even"} {
			for _, path := range []witness.Path{v4, v6} {
				c, want := opened(), ack(opened(), options...)
				want.data = []byte(data)
				checkRestores(t, &c, path, path.Compressed(105, witness.Hex(header), want.data), ccsds, want)
			}
		}
	}
}

func TestWhatDecompressAcceptsAndRefuses(t *testing.T) {
	strict := compress.Mode{Dialect: compress.MITRE, Strict: true}
	// sized returns a packet of a length with a new sequence number.
	sized := func(pseudo uint8, length int) []byte {
		return v4.Compressed(pseudo, witness.Hex("2a 02 00000001"), make([]byte, length-28))
	}
	with := func(header string) []byte { return v4.Compressed(6, witness.Hex(header), nil) }
	for name, c := range map[string]struct {
		packet []byte
		mode   compress.Mode
		want   status.Status
	}{
		"6 in ccsds":            {sized(6, 28), ccsds, status.BadChecksum},
		"105 in mitre":          {sized(105, ip.MaxStored), mitre, status.OK},
		"105, too long to hold": {sized(105, ip.MaxStored+1), mitre, status.BadChecksum},
		"6, too long to hold":   {sized(6, ip.MaxStored+1), mitre, status.OK},
		"105 when strict":       {sized(105, 28), strict, status.BadChecksum},
		"6 when strict":         {sized(6, 28), strict, status.OK},
		"the longest":           {sized(105, ip.MaxPacket-12), ccsds, status.OK},
		"one octet longer":      {sized(105, ip.MaxPacket-11), ccsds, status.TooLong},
		"damaged data":          {witness.Flip(sized(105, 30), 8*29), ccsds, status.BadChecksum},
		"damaged IP header":     {witness.Flip(sized(105, 30), 8*4), ccsds, status.BadIPChecksum},
		"another ID":            {with("2b 02 00000001"), mitre, status.WrongContext},
		"a missing field":       {with("2a 03 00000001"), mitre, status.MalformedTransport},
		"Snack in mitre":        {with("2a 0a 00000001 00000001"), mitre, status.MalformedTransport},
		"ECE in mitre":          {with("2a 8208 00000001"), mitre, status.MalformedTransport},
		"CWR in mitre":          {with("2a 8202 00000001"), mitre, status.MalformedTransport},
	} {
		context := opened()
		out, s := context.Decompress(nil, c.packet, c.mode)
		assert.Equal(t, c.want, s, name)
		assert.Equal(t, c.want.IsError(), len(out) == 0, name)
		assert.Equal(t, c.want.IsError(), context == opened(), name)
	}
}

// The checksum is made right by a last word, so that inputs reach the codec.
func FuzzDecompress(f *testing.F) {
	f.Add(witness.Hex("2a ffff 0102 0304 05060708 090a0b0c 0d0e0f10 11121314 15161718 03 030307 00"), false)
	f.Add(witness.Hex("2a 8014 0000 ff"), true)
	f.Fuzz(func(t *testing.T, b []byte, isMITRE bool) {
		m := ccsds
		if isMITRE {
			m = mitre
		}
		b = b[:min(len(b), 2000)]
		c := opened()
		out, s := c.Decompress(nil, v6.Compressed(pseudo(m), b, nil), m)
		if s != status.OK {
			require.Contains(t, []status.Status{status.MalformedTransport, status.WrongContext}, s)
			require.Empty(t, out)
			require.Equal(t, opened(), c)
			return
		}
		require.Equal(t, v6.Packet(6, v6.Seal(6, out[40:], 16)), out)
		require.Equal(t, ack(c).on(v6)[40:52], out[40:52], "the context holds the numbers")
	})
}
