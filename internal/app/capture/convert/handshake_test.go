package convert

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"slices"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

func TestAHandshakeMayBeRecordedInAnyOrder(t *testing.T) {
	e, reused := exchange(1), exchange(1)
	for i := range reused {
		reused[i].Seq += 100
		reused[i].Ack += 100
	}
	for name, c := range map[string]struct {
		segments   []segment
		compressed int
	}{
		"the SYN-ACK first":       {[]segment{e[1], e[0], e[2], e[3]}, 2},
		"and again":               {[]segment{e[1], e[0], e[1], e[0], e[2], e[3]}, 2},
		"the SYN last":            {[]segment{e[1], e[2], e[0], e[3]}, 1},
		"the SYN-ACK last":        {[]segment{e[0], e[2], e[1], e[3]}, 1},
		"on ports that were used": {append(e, reused[1], reused[0], reused[2], reused[3]), 4},
		"and the next in order":   {append([]segment{e[1], e[0], e[2], e[3]}, reused...), 4},
	} {
		for _, d := range dialects {
			sent := roundTrip(t, pcap(t, c.segments...), Options{Dialect: d}, auto)
			assert.Equal(t, c.compressed, sent.counts[converted], "%s, %s", name, d)
		}
	}
}

func TestAnUnfinishedSYNStaysUnfinished(t *testing.T) {
	for name, form := range map[string]func(ip.Packet) uint16{
		"the pseudo-header":  func(p ip.Packet) uint16 { return checksum.Pseudo(p, ip.TCP, len(p.Payload())) },
		"without its length": func(p ip.Packet) uint16 { return checksum.Pseudo(p, ip.TCP, 0) },
		"zero":               func(ip.Packet) uint16 { return 0 },
	} {
		v6 := exchange(1)[0]
		v6.Src, v6.Dst = netip.MustParseAddrPort("[fd00::1]:1"), netip.MustParseAddrPort("[fd00::2]:2")
		frames := framesOf(t, exchange(1)[0], exchange(1)[1], v6)
		for _, f := range frames {
			binary.BigEndian.PutUint16(ip.Packet(f.Data).Payload()[tcpChecksumAt:], form(f.Data))
		}
		clear(frames[1].Data[10:12])

		got, summary := convertFrames(t, frames, Options{})
		require.Equal(t, 3, summary.counts[offered])
		for _, f := range got {
			assert.Equal(t, form(f.Data), binary.BigEndian.Uint16(ip.Packet(f.Data).Payload()[tcpChecksumAt:]), name)
		}
		assert.True(t, checksum.HeaderValid(got[0].Data))
		assert.Equal(t, []byte{0, 0}, got[1].Data[10:12], "an unfinished header checksum")
	}
}

func TestChecksumsAreFixedForTheEndOfARoute(t *testing.T) {
	v4, v6 := exchange(1)[2], exchange(1)[2]
	v6.Src, v6.Dst = netip.MustParseAddrPort("[fd00::1]:1"), netip.MustParseAddrPort("[fd00::2]:2")
	var right, spoiled []frame
	add := func(p ip.Packet) {
		right = append(right, capturetest.Framed(layers.LinkTypeRaw, p))
		if !p.IsV6() {
			p = bytes.Clone(p)
			p.Payload()[tcpChecksumAt] ^= 1
		}
		spoiled = append(spoiled, capturetest.Framed(layers.LinkTypeRaw, p))
	}
	for _, option := range []uint8{131, 137} {
		onItsWay := routed(v4.Frame(t).Data, option)
		add(onItsWay)
		arrived := slices.Clone(onItsWay)
		arrived[19], arrived[22], arrived[26] = onItsWay[26], 8, onItsWay[19]
		add(resealed(arrived))
	}
	add(routed(v6.Frame(t).Data, 0))
	require.Equal(t, len(right), goodChecksums(t, capturetest.Pcap(t, right...)))

	o := Options{FixChecksums: true, runner: modelRunner(block.DefaultParams())}
	got, summary := convertFrames(t, right, o)
	assert.Equal(t, right, got)
	assert.Zero(t, summary.fixed)
	assert.Equal(t, 2, summary.counts[sourceRouted])
	got, summary = convertFrames(t, spoiled, o)
	assert.Equal(t, right, got)
	assert.Equal(t, 4, summary.fixed)
}
