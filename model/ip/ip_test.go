package ip_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

var v4, v6 = witness.V4, witness.V6

func TestParseFindsWhatGopacketWrote(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		path, payload := witness.Paths().Draw(t, "path"), witness.Octets(0, 40).Draw(t, "payload")
		protocol := rapid.Byte().Draw(t, "protocol")
		p, err := ip.Parse(path.Packet(protocol, payload))
		require.NoError(t, err)
		src, dst := p.Endpoints()
		require.Equal(t,
			[]any{path.IsV6(), path.HeaderLen(), protocol, payload, []byte(path.Src), []byte(path.Dst)},
			[]any{p.IsV6(), p.HeaderLen(), p.Protocol(), p.Payload(), src.AsSlice(), dst.AsSlice()})
	})
}

func TestParseTakesExactlyOnePacket(t *testing.T) {
	four, six := v4.UDP(nil), v6.UDP(nil)
	for name, packet := range map[string][]byte{
		"empty":                  nil,
		"version 5":              v4.With(four, 0, 0x55),
		"header under 20 octets": v4.With(four, 0, 0x44),
		"header past the end":    v4.With(four, 0, 0x48),
		"IPv4 cut off":           four[:len(four)-1],
		"IPv4 with padding":      slices.Concat(four, []byte{0}),
		"IPv6 header cut off":    six[:39],
		"IPv6 with padding":      slices.Concat(six, []byte{0}),
		"IPv6 past the limit":    v6.Packet(17, make([]byte, ip.MaxPacket-39)),
	} {
		_, err := ip.Parse(packet)
		assert.ErrorIs(t, err, status.MalformedIP, name)
	}
	for _, path := range []witness.Path{v4, v6} {
		_, err := ip.Parse(path.Packet(17, make([]byte, ip.MaxPacket-path.HeaderLen())))
		assert.NoError(t, err)
	}
}

func TestTransportNamesWhatHidesTheSegment(t *testing.T) {
	for name, c := range map[string]struct {
		packet ip.Packet
		want   status.Status
	}{
		"don't fragment":  {v4.UDP(nil), status.OK},
		"more fragments":  {v4.With(v4.UDP(nil), 6, 0x20), status.Fragment},
		"highest offset":  {v4.With(v4.UDP(nil), 6, 0x10), status.Fragment},
		"lowest offset":   {v4.With(v4.UDP(nil), 7, 0x01), status.Fragment},
		"44 in IPv4":      {v4.Packet(44, nil), status.OK},
		"IPv6":            {v6.UDP(nil), status.OK},
		"fragment header": {v6.Packet(44, nil), status.Fragment},
		"hop-by-hop":      {v6.Packet(0, nil), status.ExtensionHeader},
		"destination":     {v6.Packet(60, nil), status.ExtensionHeader},
	} {
		assert.Equal(t, c.want, c.packet.Transport(), name)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(v4.UDP(nil))
	f.Add(v6.UDP(nil))
	f.Fuzz(func(t *testing.T, b []byte) {
		p, err := ip.Parse(b)
		if err != nil {
			require.ErrorIs(t, err, status.MalformedIP)
			return
		}
		src, dst := p.Endpoints()
		require.Equal(t, p.Addresses(), slices.Concat(src.AsSlice(), dst.AsSlice()))
		require.Len(t, p.Payload(), len(b)-p.HeaderLen())
		require.False(t, p.Transport().IsError())
		_, err = ip.Parse(b[:len(b)-1])
		require.Error(t, err)
	})
}
