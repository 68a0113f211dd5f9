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
	return field == 0 || field == Pseudo(p, p.Protocol(), len(p.Payload())) || field == Pseudo(p, p.Protocol(), 0)
}

// HeaderUnfinished reports whether an IPv4 header checksum was left for the network card.
func HeaderUnfinished(p ip.Packet) bool {
	return !p.IsV6() && binary.BigEndian.Uint16(p[10:]) == 0 && !checksum.HeaderValid(p)
}

// SetLength writes p's length into its IP header, and keeps an IPv4 header
// checksum as right, wrong or unfinished as it was.
func SetLength(p ip.Packet) {
	if p.IsV6() {
		binary.BigEndian.PutUint16(p[4:], uint16(len(p)-ipv6HeaderLen))
		return
	}
	sum := checksum.Update(binary.BigEndian.Uint16(p[10:]), binary.BigEndian.Uint16(p[2:]), uint16(len(p)))
	if HeaderUnfinished(p) {
		sum = 0
	}
	binary.BigEndian.PutUint16(p[2:], uint16(len(p)))
	binary.BigEndian.PutUint16(p[10:], sum)
}
