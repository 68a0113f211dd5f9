package capture

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/ip"
)

func TestAReplacedPacketIsFramedAsIfFromTheStart(t *testing.T) {
	for _, f := range append(capturetest.Framings, capturetest.NFLOG(binary.BigEndian)) {
		for _, packet := range [][]byte{packet4, packet6, resized(61, 61)} {
			r := record(uint16(f.Link), "", f.Wrap(packet))
			p, content := r.Packet()
			require.Equal(t, Whole, content, f.Name)
			require.Equal(t, ip.Packet(packet), p, f.Name)

			for n := range bytes.Index(r.Data, packet) + len(packet) {
				cut := *r
				cut.Data = r.Data[:n]
				_, content = cut.Packet()
				require.Equal(t, CutOff, content, "%s cut to %d", f.Name, n)
			}

			for _, growth := range []int{-3, -2, 0, 1, 300} {
				next := append(slices.Clone(packet), make([]byte, 300)...)[:len(packet)+growth]
				changed := *r
				changed.Replace([]byte("earlier"), next)
				require.Equal(t, f.Wrap(next), changed.Data, "%s, %+d", f.Name, growth)
				require.Len(t, changed.Data, changed.Length, f.Name)
			}
		}
	}
}

func TestRarerFramings(t *testing.T) {
	for name, r := range map[string]*Record{
		"pppd":                      record(166, "\x01\x03\x00\x21", packet4),
		"MPLS alone":                record(219, "\x00\x06\x41\x40", packet4),
		"Cisco HDLC with direction": record(205, "\x01\x0f\x00\x08\x00", packet4),
		"IP over LLC":               record(1, macs+"\x00\x1b\x06\x06\x03", packet4),
		"jumbo LLC":                 record(1, macs+"\x88\x70\xaa\xaa\x03\x00\x00\xf8\x08\x00", packet4),
		"bridged NFLOG":             record(239, "\x07\x00\x00\x00\x08\x00\x01\x00\x08\x00\x02\x00\x1c\x00\x09\x00", packet4),
	} {
		p, _ := r.Packet()
		assert.Equal(t, ip.Packet(packet4), p, name)
	}
}

func TestALinkLengthBoundsThePacket(t *testing.T) {
	const nflog = "\x02\x00\x00\x00"
	for i, c := range []struct {
		frame *Record
		want  Content
	}{
		{record(1, macs+"\x00\x1f\xaa\xaa\x03\x00\x00\x00\x08\x00", packet4), Malformed},
		{record(51, "\x11\x00\x00\x07\x00\x19\x00\x21", packet4), Malformed},
		{record(239, nflog+"\x1b\x00\x09\x00", packet4), CutOff},
		{record(239, nflog+"\x08\x00\x02\x00mark"), CutOff},
		{record(239, nflog+"\x03\x00\x09\x00", packet4), Malformed},
	} {
		_, content := c.frame.Packet()
		assert.Equal(t, c.want, content, i)
	}
	assert.Equal(t, 1500-8-24, record(1, macs+"\x00\x20\xaa\xaa\x03\x00\x00\x00\x08\x00", packet4).Room())
	assert.Equal(t, 65535-2-24, record(51, "\x11\x00\x00\x07\x00\x1a\x00\x21", packet4).Room())
	assert.Equal(t, 65535-4-24, record(239, nflog+"\x1c\x00\x09\x00", packet4).Room())
}

func TestASerialFrameKeepsARightFCS(t *testing.T) {
	require.Equal(t, uint16(0x906e), fcs16([]byte("123456789")), "the check value of CRC-16/X-25")
	for _, fcs := range []func([]byte) []byte{
		func(b []byte) []byte { return little.AppendUint16(b, fcs16(b)) },
		func(b []byte) []byte { return little.AppendUint32(b, crc32.ChecksumIEEE(b)) },
	} {
		frame := func(n int) *Record {
			return record(204, "\x01", fcs(append([]byte("\xff\x03\x00\x21"), resized(n, n)...)))
		}
		r := frame(40)
		r.Replace(nil, resized(34, 34))
		assert.Equal(t, frame(34).Data, r.Data)
	}
}

func TestPcapKeepsTheByteOrderOfNFLOG(t *testing.T) {
	big := binary.BigEndian
	frame := capturetest.NFLOG(big).Wrap(packet4)
	file := append(pcapHeader(big, pcapMicro, linkNFLOG), pack(big, 7, 1, len(frame), len(frame), string(frame))...)
	for _, name := range []string{"out.pcap", "out.pcapng"} {
		rows := capturetest.Tshark(t, rewrite(t, file, name), "frame.time_epoch", "ip.src")
		assert.Equal(t, []map[string]string{{"frame.time_epoch": "7.000001000", "ip.src": "10.0.0.1"}}, rows, name)
	}

	other := slices.Concat(section(little), describeLink(little, linkNFLOG), block(little, enhancedBlock, 0, 0, 0, 0, 0))
	_, err := edit(append(rewrite(t, file, "out.pcapng"), other...), "out.pcap", nil)
	assert.ErrorContains(t, err, "out.pcap: frame 2 has another byte order")
}

func warningsFor(t *testing.T, records ...*Record) []string {
	var frames []capturetest.Frame
	for _, r := range records {
		frames = append(frames, capturetest.Framed(layers.LinkType(r.source.link), r.Data))
	}
	_, warnings, err := read(bytes.NewReader(capturetest.Pcap(t, frames...)))
	require.NoError(t, err)
	return warnings
}

func TestAFramingThatIsNotReadIsNamedOnce(t *testing.T) {
	const label = macs + "\x88\x47\x00\x06\x41\x40"
	for _, c := range []struct {
		name  string
		frame *Record
	}{
		{"link type 105 (IEEE 802.11)", record(105, "", packet4)},
		{"link type 147", record(147, "", packet4)},
		{"EtherType 0x88e5 (MACsec)", record(1, macs+"\x81\x00\x00\x07\x88\xe5", packet4)},
		{"EtherType 0x1234", record(104, "\x0f\x00\x12\x34", packet4)},
		{"PPP protocol 0x003d (multilink)", record(9, "\xff\x03\x00\x3d", packet4)},
		{"an MPLS pseudowire or other payload", record(1, label+"\x00\x00\x00\x00"+ethernet, packet4)},
		{"an MPLS pseudowire or other payload", record(1, label+"\x45\x00\x00\x14ac"+ethernet[6:], resized(90, 90))},
		{"an MPLS pseudowire or other payload", record(1, label+"\x60"+ethernet[1:], packet6)},
		{"SNAP with OUI 0080c2", record(1, macs+"\x00\x20\xaa\xaa\x03\x00\x80\xc2\x00\x07", packet4)},
		{"LLC service access point 0x7e", record(1, macs+"\x00\x1b\x7e\x7e\x03", packet4)},
		{"Linux protocol 0x0003", record(113, "\x00\x00\x00\x01\x00\x06address.\x00\x03", packet4)},
		{"loopback address family 99", record(0, "\x63\x00\x00\x00", packet4)},
		{"NFLOG family 7", record(239, "\x07\x00\x00\x00\x1c\x00\x09\x00", packet4)},
	} {
		_, content := c.frame.Packet()
		assert.Contains(t, []Content{UnknownLink, UnknownFraming}, content, c.name)
		assert.Equal(t, []string{"in.pcap: a framing that is not read, first in frame 1: " + c.name}, warningsFor(t, c.frame, c.frame))
	}
}

func TestWhatIsKnownNotToBeIPGetsNoWarning(t *testing.T) {
	for name, r := range map[string]*Record{
		"ARP":             record(1, macs+"\x08\x06", packet4),
		"LLDP":            record(1, macs+"\x88\xcc", packet4),
		"PPPoE discovery": record(1, macs+"\x88\x63", packet4),
		"spanning tree":   record(1, macs+"\x00\x1b\x42\x42\x03", packet4),
		"CDP":             record(1, macs+"\x00\x20\xaa\xaa\x03\x00\x00\x0c\x20\x00", packet4),
		"LCP":             record(9, "\xff\x03\xc0\x21", packet4),
		"SLARP":           record(104, "\x8f\x00\x80\x35", packet4),
	} {
		_, content := r.Packet()
		assert.Equal(t, NotIP, content, name)
		assert.Empty(t, warningsFor(t, r), name)
	}
}

func TestWarningsAboutFramingsAreBounded(t *testing.T) {
	var frames []*Record
	for kind := range 100 {
		frames = append(frames, record(1, macs+"\x70"+string(rune(kind))))
	}
	warnings := warningsFor(t, frames...)
	require.Len(t, warnings, maxNamed+1)
	assert.True(t, strings.HasSuffix(warnings[maxNamed], "more framings that are not read follow, from frame 17"), warnings[maxNamed])
}
