package facts_test

import "slices"

const (
	protocolTCP        = 6
	protocolUDP        = 17
	protocolCompressed = 105

	wrongHeader    = "the IPv4 header checksum is wrong"
	wrongTransport = "the transport checksum is wrong"
)

// packet is split as RFC 791 and RFC 8200 say.
type packet struct {
	v6                         bool
	protocol                   uint8
	header, addresses, segment []byte
}

func split(b []byte) packet {
	if b[0]>>4 == 6 {
		return packet{true, b[6], b[:40], b[8:40], b[40:]}
	}
	headerLen := 4 * (b[0] & 0x0f)
	return packet{false, b[9], b[:headerLen], b[12:20], b[headerLen:]}
}

func (p packet) transportChecksum() uint16 {
	return internetChecksum(p.addresses, word(uint16(p.protocol)), word(uint16(len(p.segment))), p.segment)
}

func (p packet) fault() string {
	switch {
	case !p.v6 && internetChecksum(p.header) != 0:
		return wrongHeader
	case p.protocol == protocolUDP && be.Uint16(p.segment[6:]) == 0:
		if p.v6 {
			return wrongTransport
		}
	case p.transportChecksum() != 0:
		return wrongTransport
	}
	return ""
}

// carrying returns the packet with another segment, and with its checksums computed in full.
func (p packet) carrying(protocol uint8, segment []byte, checksumAt int) []byte {
	p.protocol, p.segment = protocol, segment
	be.PutUint16(segment[checksumAt:], 0)
	sum := p.transportChecksum()
	if sum == 0 && protocol == protocolUDP {
		sum = 0xffff
	}
	be.PutUint16(segment[checksumAt:], sum)
	if p.v6 {
		p.header[6] = protocol
		be.PutUint16(p.header[4:], uint16(len(segment)))
	} else {
		p.header[9] = protocol
		be.PutUint16(p.header[2:], uint16(len(p.header)+len(segment)))
		be.PutUint16(p.header[10:], 0)
		be.PutUint16(p.header[10:], internetChecksum(p.header))
	}
	return slices.Concat(p.header, segment)
}

func checkIPChecksum(r row) {
	p := split(r.octets("packet"))
	if r.text("result") == "" {
		r.hasCause(p.fault())
		return
	}
	checksumAt := tcpChecksumAt
	switch p.protocol {
	case protocolUDP:
		checksumAt = 6
	case protocolCompressed:
		checksumAt = readCompressed(p.segment).checksumAt
		r.must(checksumAt%2 == 0, "the compressed header is odd")
	}
	r.isOctets("result", p.carrying(p.protocol, p.segment, checksumAt))
}
