package compress

import (
	"encoding/binary"
	"math/bits"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// parse returns OK if packet holds one whole transport segment.
func parse(packet []byte) (ip.Packet, status.Status) {
	p, err := ip.Parse(packet)
	if err != nil {
		return nil, status.MalformedIP
	}
	return p, p.Transport()
}

func passOn(dst, packet []byte, s status.Status) ([]byte, status.Status) {
	if s.IsError() {
		return dst, s
	}
	return append(dst, packet...), s
}

// header describes a transport header before or after conversion.
type header struct {
	length int
	pseudo uint8 // the protocol number in its pseudo-header
}

// finish completes a packet converted from p. dst[start:] holds p's IP header
// and the new transport header, which has zeros for a checksum at checksumAt.
//
// The user data is never summed. Its sum is taken to be whatever made the old
// checksum right, so a damaged packet comes out damaged (RFC 1624).
func finish(dst []byte, start int, p ip.Packet, protocol uint8, was, now header, checksumAt int) []byte {
	old := p.Payload()
	dst = append(dst, old[was.length:]...)
	q := ip.Packet(dst[start:])
	segment := q.Payload()

	data := ^checksum.Sum(old[:was.length], checksum.Pseudo(p, was.pseudo, len(old)))
	if was.length%2 == 1 {
		data = bits.ReverseBytes16(data) // RFC 1071 2(B): it moves from an odd offset to an even one
	}
	headers := checksum.Sum(segment[:now.length], checksum.Pseudo(p, now.pseudo, len(segment)))
	binary.BigEndian.PutUint16(segment[checksumAt:], ^checksum.Add(headers, data))

	if q.IsV6() {
		binary.BigEndian.PutUint16(q[4:], uint16(len(segment)))
		q[6] = protocol
		return dst
	}
	before := checksum.Add(uint16(len(p)), uint16(p.Protocol()))
	after := checksum.Add(uint16(len(q)), uint16(protocol))
	binary.BigEndian.PutUint16(q[2:], uint16(len(q)))
	q[9] = protocol
	binary.BigEndian.PutUint16(q[10:], checksum.Update(binary.BigEndian.Uint16(p[10:]), before, after))
	return dst
}
