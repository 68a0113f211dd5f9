package capture

import (
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/ip"
)

var (
	packet4 = []byte("\x45\x00\x00\x18\x00\x00\x00\x00\x40\xfd\x00\x00\x0a\x00\x00\x01\x0a\x00\x00\x02data")
	packet6 = []byte("\x60\x00\x00\x00\x00\x04\xfd\x40" + strings.Repeat("\x01", 32) + "data")
)

const (
	macs     = "dstmacsrcmac"
	ethernet = macs + "\x08\x00"
)

func record(link uint16, header string, rest ...[]byte) *Record {
	r := RawFrame(append([]byte(header), slices.Concat(rest...)...))
	r.source.link = link
	return r
}

// resized returns packet4 with another length in its header, and n octets in all.
func resized(claimed, n int) []byte {
	p := append(slices.Clone(packet4[:20]), make([]byte, n-20)...)
	p[2], p[3] = byte(claimed>>8), byte(claimed)
	return p
}

func TestEveryFramingGivesItsPacketAndKeepsItsHeader(t *testing.T) {
	for _, c := range []struct {
		link   uint16
		header string
		packet []byte
	}{
		{1, ethernet, packet4},
		{1, macs + "\x86\xdd", packet6},
		{1, macs + "\x81\x00\x00\x07\x08\x00", packet4},
		{1, macs + "\x88\xa8\x00\x07\x81\x00\x00\x08\x86\xdd", packet6},
		{1, macs + "\x91\x00\x00\x07\x81\x00\x00\x08\x08\x00", packet4},
		{113, "\x00\x00\x00\x01\x00\x06address.\x08\x00", packet4},
		{113, "\x00\x00\x00\x01\x00\x06address.\x81\x00\x00\x07\x08\x00", packet4},
		{276, "\x86\xdd\x00\x00\x00\x00\x00\x02\x00\x01\x00\x06address.", packet6},
		{276, "\x81\x00\x00\x00\x00\x00\x00\x02\x00\x01\x00\x06address.\x00\x07\x08\x00", packet4},
		{0, "\x02\x00\x00\x00", packet4},
		{0, "\x00\x00\x00\x1e", packet6},
		{108, "\x00\x00\x00\x18", packet6},
		{101, "", packet4}, {101, "", packet6}, {12, "", packet4}, {14, "", packet4}, {228, "", packet4}, {229, "", packet6},
	} {
		r := record(c.link, c.header, c.packet)
		p, content := r.Packet()
		require.Equal(t, Whole, content, c)
		assert.Equal(t, ip.Packet(c.packet), p, c)

		for n := range r.Length {
			cut := *r
			cut.Data = r.Data[:n]
			_, content = cut.Packet()
			require.Equal(t, CutOff, content, "%v cut to %d", c, n)
		}

		r.Replace(nil, []byte("new"))
		assert.Equal(t, c.header+"new", string(r.Data), c)
		assert.Equal(t, len(r.Data), r.Length, c)
	}
}

func TestFramesWithNoWholePacketSayWhy(t *testing.T) {
	for i, c := range []struct {
		frame *Record
		want  Content
	}{
		{record(1, macs+"\x08\x06", packet4), NotIP},
		{record(0, "\x07\x00\x00\x00", packet4), NotIP},
		{record(105, "", packet4), UnknownLink},
		{record(1, macs), Malformed},
		{record(1, ethernet, packet6), Malformed},
		{record(101, "\x50", packet4), Malformed},
		{record(101, "\x44", packet4[1:]), Malformed},
		{record(101, "", resized(19, 24)), Malformed},
		{record(101, "", resized(25, 24)), Malformed},
		{record(101, "", resized(0, 65535)), NoLength},
		{record(101, "\x60\x00\x00\x00\x00\x00", packet6[6:]), NoLength},
		{record(101, "", resized(0, 65536)), Oversize},
	} {
		_, content := c.frame.Packet()
		assert.Equal(t, c.want, content, i)
	}
}

func TestReplaceKeepsPaddingAndTrailersTrue(t *testing.T) {
	sized := func(n int) []byte { return resized(n, n) }
	withFCS := func(r *Record) *Record {
		return record(1, string(r.Data), little.AppendUint32(nil, crc32.ChecksumIEEE(r.Data)))
	}
	declared := func(r *Record) *Record { r.source.fcs = 4; return r }
	for name, c := range map[string]struct {
		before *Record
		size   int
		after  *Record
	}{
		"padded":          {record(1, ethernet, sized(40), zeros[:6]), 34, record(1, ethernet, sized(34), zeros[:12])},
		"outgrows it":     {record(1, ethernet, sized(40), zeros[:6]), 52, record(1, ethernet, sized(52))},
		"never padded":    {record(1, ethernet, sized(40)), 34, record(1, ethernet, sized(34))},
		"trailer":         {record(1, ethernet, sized(60), []byte("tag")), 50, record(1, ethernet, sized(50), []byte("tag"))},
		"FCS and padding": {withFCS(record(1, ethernet, sized(40), zeros[:6])), 34, withFCS(record(1, ethernet, sized(34), zeros[:12]))},
		"wrong FCS":       {declared(record(1, ethernet, sized(40), zeros[:6], []byte("oops"))), 34, record(1, ethernet, sized(34), zeros[:12], []byte("oops"))},
	} {
		c.before.Replace(nil, sized(c.size))
		assert.Equal(t, c.after.Data, c.before.Data, name)
	}
}

func FuzzPacket(f *testing.F) {
	f.Add(uint16(linkEthernet), append([]byte(ethernet), packet4...))
	for _, framing := range capturetest.Framings {
		f.Add(uint16(framing.Link), framing.Wrap(packet6))
	}
	f.Fuzz(func(t *testing.T, link uint16, data []byte) {
		r := record(link, "", data)
		p, content := r.Packet()
		if content != Whole {
			return
		}
		_, err := ip.Parse(p)
		require.NoError(t, err)
		r.Replace(nil, p)
		again, _ := r.Packet()
		require.Equal(t, p, again)
		require.GreaterOrEqual(t, r.Length, len(r.Data))
		if link != linkNFLOG { // which gains any padding that it lacked
			require.Len(t, r.Data, len(data))
		}
	})
}
