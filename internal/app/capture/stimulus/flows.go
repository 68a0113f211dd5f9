package stimulus

import (
	"net/netip"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// flow is one direction of a connection.
type flow struct{ src, dst netip.AddrPort }

func flowOf(p ip.Packet, tcp *scps.TCP) flow {
	src, dst := p.Endpoints()
	return flow{netip.AddrPortFrom(src, tcp.SrcPort), netip.AddrPortFrom(dst, tcp.DstPort)}
}

// tcpOf returns p's TCP header, or one of zeros.
func tcpOf(p ip.Packet) (tcp scps.TCP, ok bool) {
	ok = p.Protocol() == ip.TCP && p.Transport() == status.OK && tcp.Parse(p.Payload()) == nil
	return tcp, ok
}

// option returns the value of the first option of that kind and length, or nil.
func option(tcp *scps.TCP, kind uint8, length int) []byte {
	for o, rest, _ := scps.NextOption(tcp.Options); o != nil; o, rest, _ = scps.NextOption(rest) {
		if o[0] == kind && len(o) == length {
			return o[2:]
		}
	}
	return nil
}
