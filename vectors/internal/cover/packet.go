package cover

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	v4Len, v6Len = 20, 40
	udpLen       = 8
)

// packet is a request's data read as far as it can be. Unlike the model it goes
// on past the first fault, so that bins can ask for two at once.
type packet struct {
	*event
	ip        ip.Packet // nil if not even the IP header is there
	whole     bool      // the IP header is right about the length
	transport status.Status
	protocol  uint8
	segment   []byte

	parsed     bool // the transport header is one of those below, or UDP's
	tcp        scps.TCP
	compressed scps.Compressed
	headerLen  int
	field      int // the checksum's offset in the segment

	// Sums that include a checksum, and so are ffff if it is right. The second is
	// without the pseudo-header's protocol.
	ipSum, segmentSum uint16
}

func (p *packet) read() {
	*p = packet{event: p.event, ipSum: 0xffff}
	q := ip.Packet(p.Data)
	if len(q) < v4Len || q.HeaderLen() < v4Len || q.HeaderLen() > len(q) {
		return
	}
	_, err := ip.Parse(q)
	p.ip, p.whole, p.transport, p.protocol, p.segment = q, err == nil, q.Transport(), q.Protocol(), q.Payload()
	if !q.IsV6() {
		p.ipSum = checksum.Sum(q[:q.HeaderLen()], 0)
	}
	p.segmentSum = checksum.Sum(p.segment, checksum.Pseudo(q, 0, len(p.segment)))
	switch p.protocol {
	case ip.TCP:
		p.parsed = p.tcp.Parse(p.segment) == nil
		p.headerLen, p.field = p.tcp.Len(), 16
	case ip.UDP:
		p.parsed = len(p.segment) >= udpLen && int(be.Uint16(p.segment[4:])) == len(p.segment)
		p.headerLen, p.field = udpLen, 6
	case ip.Compressed:
		p.parsed = p.compressed.Parse(p.segment) == nil
		p.headerLen = p.compressed.Len()
		p.field = p.headerLen - 2
	}
}

func (p *packet) mitre() bool { return p.flag(block.FlagMITRE) }

// sumWith returns the segment's sum with that protocol in its pseudo-header.
func (p *packet) sumWith(protocol uint8) uint16 { return checksum.Add(p.segmentSum, uint16(protocol)) }

func (p *packet) goodWith(protocol uint8) bool { return p.sumWith(protocol) == 0xffff }

func (p *packet) checksum() int { return p.checksumIn(p.segment) }

// checksumIn reads the checksum from a segment laid out as p's. At an odd offset
// its octets are stored the other way round.
func (p *packet) checksumIn(segment []byte) int {
	return int(bits.RotateLeft16(be.Uint16(segment[p.field:]), 8*p.field))
}

func (p *packet) payload() []byte { return p.segment[p.headerLen:] }

// newPacket returns a table for the requests that carry a packet.
func newPacket(t *table, e *event) (*table, *packet) {
	p := &packet{event: e}
	t = t.when("", func() bool { return !e.block.HasContexts || e.Op != block.OpOpen && e.Op != block.OpClose })
	t.do(p.read)
	ipBins(t, p)
	return t, p
}

func ipBins(t *table, p *packet) {
	bad := t.when("malformed IP: ", func() bool { return p.answer == status.MalformedIP }).cite("IP-MALFORMED")
	bad.among("%d octets", []int{0, 1, v4Len - 1, v6Len - 1}, func() int { return len(p.Data) })
	bad = bad.when("", func() bool { return len(p.Data) >= v4Len })
	version := func() int { return int(p.Data[0] >> 4) }
	bad.among("version %d", []int{0, 2, 5, 7, 12, 14}, version)
	bad.each("IHL %d", 0, 4, func() int { return only(version() == 4, int(p.Data[0]&0x0f)) })
	bad.bin("the options run past the packet", func() bool {
		return version() == 4 && int(be.Uint16(p.Data[2:])) == len(p.Data) && ip.Packet(p.Data).HeaderLen() > len(p.Data)
	})
	for _, v := range []struct{ version, at, base int }{{4, 2, 0}, {6, 4, v6Len}} {
		lying := bad.when(fmt.Sprintf("IPv%d length ", v.version), func() bool { return version() == v.version })
		lying.each("wrong in bit %d", 0, 15, func() int { return singleBit(uint64(be.Uint16(p.Data[v.at:]) ^ uint16(len(p.Data)-v.base))) })
		lying.among("wrong by %+d", []int{-1, 1}, func() int { return int(be.Uint16(p.Data[v.at:])) + v.base - len(p.Data) })
	}

	t = t.when("", func() bool { return p.whole && !p.answer.IsError() })
	t.cite("IP-FRAGMENT").each("IPv4 flags and offset with only bit %d set", 0, 15, func() int {
		return only(!p.ip.IsV6(), singleBit(uint64(be.Uint16(p.ip[6:]))))
	})
	fragment, extensions, others := []int{44}, []int{0, 43, 51, 60, 135, 139, 140}, []int{41, 50, 59}
	nextHeader := func() int { return only(p.ip.IsV6(), int(p.protocol)) }
	t.cite("IP-FRAGMENT").among("IPv6 next header %d", fragment, nextHeader)
	t.cite("IP-EXTENSION").among("IPv6 next header %d", extensions, nextHeader)
	t = t.cite("IP-OTHER-PROTOCOL")
	t.among("IPv6 next header %d", others, nextHeader)
	t.among("IPv4 protocol %d", slices.Concat(fragment, extensions, others), func() int { return only(!p.ip.IsV6(), int(p.protocol)) })
	for _, known := range []uint8{ip.TCP, ip.UDP, ip.Compressed} {
		t.each(fmt.Sprintf("protocol %d with bit %%d changed", known), 0, 7, func() int { return singleBit(uint64(p.protocol ^ known)) })
	}
}

// segmentBinsOf are about the packets of one protocol that take a block's main path.
// longest is the most octets that they can have, or zero if that depends on the header.
func segmentBinsOf(t *table, p *packet, longest int) {
	t.cite("IP-HEADER").each("with IHL %d", 5, 15, func() int { return only(!p.ip.IsV6(), p.ip.HeaderLen()/4) })
	t.cite("IP-HEADER").bin("over IPv6", func() bool { return p.ip.IsV6() })
	t.cite("IP-CHECKSUM").bin("over IPv4", func() bool { return !p.ip.IsV6() })
	t.cite("CSUM-SOURCE-ROUTE").bin("with IPv4 options", func() bool { return !p.ip.IsV6() && p.ip.HeaderLen() > v4Len })
	t = t.cite("BLOCK-LENGTH")
	t.each("with %d octets of data", 0, beatLen, func() int { return len(p.payload()) })
	t.each("ends at lane %d", 0, beatLen-1, func() int { return (len(p.ip) - 1) % beatLen })
	t.each("in a segment of 2^%d octets", 5, bits.Len(uint(cmp.Or(longest, ip.MaxPacket)))-1, func() int { return singleBit(uint64(len(p.segment))) })
	if longest > 0 {
		t.each("of %d octets", longest-1, longest, func() int { return len(p.ip) })
	}

	t.cite("CSUM-ODD").bin("of an odd number of octets", func() bool { return len(p.segment)%2 == 1 })
	t = t.cite("CSUM-PSEUDO")
	t.bin("with a pseudo-header", always)
	t.among("with addresses that sum to %04x", nearZero[1:], func() int { return int(checksum.Sum(p.ip.Addresses(), 0)) })
	t.among("with a pseudo-header that sums to %04x", nearZero[1:], func() int { return int(checksum.Pseudo(p.ip, p.protocol, len(p.segment))) })
	t.among("with data that sums to %04x", nearZero, func() int { return only(len(p.payload()) > 0, int(checksum.Sum(p.payload(), 0))) })
}

// givenChecksumBins are about the checksums in a packet that proved good.
func givenChecksumBins(t *table, p *packet, protocol uint8) {
	t.cite("IP-CHECKSUM").among("with IPv4 checksum %04x", nearZero, func() int { return only(!p.ip.IsV6(), int(be.Uint16(p.ip[10:]))) })
	t = t.cite("CSUM-RIGHT")
	t.bin("with a right checksum", always)
	t.among("with checksum %04x", nearZero[index(protocol == ip.UDP):], p.checksum)
}

// errorBins are about checksums that are wrong by as little as can be.
func errorBins(t *table, name string, sum func() uint16) {
	t.each(name+" is too great by 2^%d", 0, 15, func() int { return singleBit(uint64(sum())) })
	t.each(name+" is too small by 2^%d", 0, 15, func() int { return singleBit(uint64(^sum())) })
}

// protocolErrorBins are for checksums that are wrong by the difference between
// protocols 105 and 6, whether or not that is forgiven.
func protocolErrorBins(t *table, p *packet, protocols ...uint8) {
	const difference = ip.Compressed - ip.TCP
	for _, protocol := range protocols {
		mine := t.when(fmt.Sprintf("protocol %d with a checksum 99 ", protocol), func() bool { return p.parsed && p.protocol == protocol })
		errors := mine.cite("CSUM-WRONG").oneOf("%s", []string{"too great", "too great, as mitre", "too small", "too small, as mitre"}, func() int {
			sum := p.sumWith(protocol)
			return only(sum == difference || ^sum == difference, index(p.mitre(), ^sum == difference))
		})
		if protocol == ip.Compressed {
			const summedWithSix, summedWithSixAsMITRE = 0, 1
			errors.except("COMP-CHECKSUM", summedWithSix).except("MITRE-CHECKSUM", summedWithSixAsMITRE)
		}
	}
}

func tcpHeaderBins(good, malformed *table, p *packet) {
	good.cite("TCP-HEADER").each("with data offset %d", 5, 15, func() int { return p.headerLen / 4 })
	malformed = malformed.when("TCP ", func() bool { return p.protocol == ip.TCP }).cite("TCP-MALFORMED")
	malformed.bin("header", func() bool { return !p.parsed })
	malformed.among("of %d octets", []int{0, 12, 13, scps.TCPHeaderLen - 1}, func() int { return len(p.segment) })
	malformed = malformed.when("", func() bool { return len(p.segment) >= scps.TCPHeaderLen })
	offset := func() int { return int(p.segment[12] >> 4) }
	malformed.each("with data offset %d", 0, 4, offset)
	malformed.each("one octet short of data offset %d", 6, 15, func() int { return only(len(p.segment) == 4*offset()-1, offset()) })
}
