package capture

import (
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// RouteEnd returns the last address of an IPv4 source route that has hops to go
// (RFC 791 3.1), or nil. That is the packet's final destination, which stands in
// the pseudo-header in the place of the next hop.
func RouteEnd(p ip.Packet) []byte {
	if p.IsV6() || p.HeaderLen() == ipv4HeaderLen {
		return nil
	}
	const looseRoute, strictRoute = 131, 137
	const pointerAt, routeAt, addressLen = 2, 3, 4
	// IPv4's options are laid out like TCP's.
	for options := []byte(p[ipv4HeaderLen:p.HeaderLen()]); ; {
		option, rest, _ := scps.NextOption(options)
		if option == nil {
			return nil
		}
		if (option[0] == looseRoute || option[0] == strictRoute) && len(option) >= routeAt+addressLen {
			last := routeAt + ((len(option)-routeAt)/addressLen-1)*addressLen
			next := int(option[pointerAt]) - 1 // the pointer counts from 1
			if next > last {
				return nil
			}
			return option[last : last+addressLen]
		}
		options = rest
	}
}

// Pseudo is checksum.Pseudo with the final destination of a source route.
func Pseudo(p ip.Packet, protocol uint8, length int) uint16 {
	end := RouteEnd(p)
	if end == nil {
		return checksum.Pseudo(p, protocol, length)
	}
	source := p.Addresses()[:len(end)]
	return checksum.Sum(source, checksum.Sum(end, checksum.Add(uint16(protocol), uint16(length))))
}

// SegmentValid is checksum.SegmentValid with the final destination of a source route.
func SegmentValid(p ip.Packet, protocol uint8) bool {
	const valid = 0xffff
	return checksum.Sum(p.Payload(), Pseudo(p, protocol, len(p.Payload()))) == valid
}
