package inspect

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/internal/app/capture/datagram"
)

const udpHeaderLen = 8

// datagram describes UDP of which the capture has every octet.
func (r *report) datagram(d datagram.Datagram) {
	b := d.Packet.Payload()
	header, ok := r.udpHeader(segment{octets: b, length: len(b), packet: d.Packet})
	if d.Mismatched {
		r.note = "the fragments may be parts of different datagrams"
	}
	if !ok {
		return
	}
	if d.Reassembled {
		header.add("reassembled", true)
	}
	r.protocols.add("udp", header)
	if d.LTP {
		r.ltp(segment{octets: d.Data(), length: len(d.Data())})
	}
}

// partOfDatagram describes UDP that is cut short, or whose length is not in its IP header.
func (r *report) partOfDatagram(s segment) {
	header, ok := r.udpHeader(s)
	if !ok {
		return
	}
	r.protocols.add("udp", header)
	if r.ltpPorts.Match(udpPorts(s.octets)) {
		r.ltp(segment{octets: s.octets[udpHeaderLen:], length: s.length - udpHeaderLen})
	}
}

func udpPorts(b []byte) (src, dst uint16) {
	return binary.BigEndian.Uint16(b), binary.BigEndian.Uint16(b[2:])
}

func (r *report) udpHeader(s segment) (header object, ok bool) {
	b := s.octets
	if len(b) < udpHeaderLen || int(binary.BigEndian.Uint16(b[4:])) != s.length {
		r.unreadable("UDP", s)
		return nil, false
	}
	verdict := absent
	if field := binary.BigEndian.Uint16(b[6:]); field != 0 {
		verdict = r.verdict("UDP", s, field)
	} else if s.packet != nil && s.packet.IsV6() {
		r.problem("UDP over IPv6 needs a checksum") // RFC 8200 8.1
	}
	src, dst := udpPorts(b)
	return object{{"src_port", src}, {"dst_port", dst}, {"length", s.length - udpHeaderLen}, {"checksum", verdict}}, true
}
