package capture

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// Unfinished reports whether a wrong TCP or UDP checksum is what a sending host
// leaves for its network card to complete: zero, or the sum of the pseudo-header
// with or without its length.
func Unfinished(p ip.Packet, field uint16) bool {
	return field == 0 || field == checksum.Pseudo(p, p.Protocol(), len(p.Payload())) ||
		field == checksum.Pseudo(p, p.Protocol(), 0)
}

// SetLength writes p's length into its IP header, and keeps an IPv4 header
// checksum as right or wrong as it was.
func SetLength(p ip.Packet) {
	if p.IsV6() {
		binary.BigEndian.PutUint16(p[4:], uint16(len(p)-ipv6HeaderLen))
		return
	}
	sum := checksum.Update(binary.BigEndian.Uint16(p[10:]), binary.BigEndian.Uint16(p[2:]), uint16(len(p)))
	binary.BigEndian.PutUint16(p[2:], uint16(len(p)))
	binary.BigEndian.PutUint16(p[10:], sum)
}
