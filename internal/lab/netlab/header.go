package netlab

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/checksum"
)

const (
	ipv4HeaderLen = 20
	ipv6HeaderLen = 40
	notIP         = 255 // a protocol number that IANA reserves
	ecnField      = 0x03
)

func isIPv4(p []byte) bool { return len(p) >= ipv4HeaderLen && p[0]>>4 == 4 }
func isIPv6(p []byte) bool { return len(p) >= ipv6HeaderLen && p[0]>>4 == 6 }

func protocolOf(p []byte) uint8 {
	switch {
	case isIPv4(p):
		return p[9]
	case isIPv6(p):
		return p[6]
	}
	return notIP
}

// markCongestion sets Congestion Experienced, if the packet is ECN-capable (RFC 3168).
func markCongestion(p []byte) bool {
	switch {
	case isIPv4(p) && p[1]&ecnField != 0:
		before := binary.BigEndian.Uint16(p)
		p[1] |= ecnField
		binary.BigEndian.PutUint16(p[10:], checksum.Update(binary.BigEndian.Uint16(p[10:]), before, before|ecnField))
		return true
	case isIPv6(p) && p[1]&(ecnField<<4) != 0:
		p[1] |= ecnField << 4
		return true
	}
	return false
}
