package gateway

import (
	"net/netip"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// sort gives a packet from the TUN device to the endpoint, unless it is plain traffic that the
// host has steered here, a probe, or a stranger's request.
func (g *gateway) sort(packet []byte) {
	p, err := ip.Parse(packet)
	if err != nil {
		g.giveToEndpoint(packet) // to be counted
		return
	}
	from, to := p.Endpoints()
	// The kernel's own multicast on the device has nowhere to be passed on to.
	if to.IsGlobalUnicast() && !g.engine.Claims(packet) {
		g.counts.passedOn++
		g.sendAside(packet)
		return
	}
	var h scps.TCP
	isTCP := p.Protocol() == ip.TCP && p.Transport() == status.OK && h.Parse(p.Payload()) == nil
	isRequest := isTCP && h.Flags&(scps.SYN|scps.ACK) == scps.SYN
	sender := g.byAddress[from]
	switch {
	case sender != nil:
		if !isRequest { // which a peer sends even if it cannot hear this gateway
			sender.watch.Hear(g.now)
		}
		consumed := isTCP && g.isEndpoint(to) && g.takeProbing(sender, p, &h)
		if consumed {
			return
		}
	case isRequest && g.isEndpoint(to):
		// Even a host behind a peer gets no answer. A mistyped peer is hard to find without the log.
		g.counts.strangersPackets++
		g.refuse(refusedStranger, netip.AddrPortFrom(from, h.SrcPort))
		return
	case isTCP:
		g.hearSegment(ends{netip.AddrPortFrom(to, h.DstPort), netip.AddrPortFrom(from, h.SrcPort)}, &h)
	case p.Protocol() == ip.Compressed:
		g.hearCompressed(from)
	}
	g.giveToEndpoint(packet)
}

func (g *gateway) giveToEndpoint(packet []byte) {
	g.checkDevice(g.engine.Receive(g.now, packet))
	g.takeNews()
}
