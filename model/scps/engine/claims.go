package engine

import (
	"encoding/binary"
	"net/netip"
	"slices"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// portsLen is the octets that the two ports take at the start of a TCP header.
const portsLen = 4

// Claims says whether an IP packet is the engine's, and changes nothing. It is for a host that
// steers more than the engine's own traffic to it, and passes the rest on. Receive counts a packet
// that is not claimed as Foreign, and never answers it.
//
// The engine claims any packet to one of Config.Addresses. With Config.Transparent it also claims:
//   - a segment of one of its connections, or an ICMP error that quotes one;
//   - any TCP packet from an address under a Route.Prefix;
//   - a compressed segment from a route or a network, or an ICMP error that quotes one sent there;
//   - a SYN without ACK, from a network, that has the SCPS Capabilities option.
func (e *Engine) Claims(packet []byte) bool {
	p, err := ip.Parse(packet)
	return err == nil && e.claims(p, e.connOf(p))
}

// claims takes a packet and its connection, if it has one.
func (e *Engine) claims(p ip.Packet, c *Conn) bool {
	src, dst := p.Endpoints()
	switch {
	case c != nil || slices.Contains(e.config.Addresses, dst):
		return true
	case !e.config.Transparent:
		return false
	}
	switch p.Protocol() {
	case ip.TCP:
		isFromPeer := longestMatch(e.listed, src) != nil
		return isFromPeer || isSCPSRequest(p) && e.networks.route(src) != nil
	case ip.Compressed:
		return e.route(src) != nil
	case icmpFor(p):
		return e.claimsICMP(p)
	}
	return false
}

// connOf returns the connection that a packet names, or nil. The packet may yet prove damaged.
func (e *Engine) connOf(p ip.Packet) *Conn {
	if p.Transport() != status.OK {
		return nil
	}
	src, dst := p.Endpoints()
	header := p.Payload()
	switch {
	case p.Protocol() == ip.TCP && len(header) >= portsLen:
		from, to := socketsOf(p)
		return e.conns[pair{local: to, remote: from}]
	case p.Protocol() == ip.Compressed && len(header) > 0:
		return e.contexts.inbound[label{local: dst, remote: src, id: header[0]}]
	}
	return nil
}

// socketsOf needs a TCP packet that is long enough to hold its ports.
func socketsOf(p ip.Packet) (from, to netip.AddrPort) {
	src, dst := p.Endpoints()
	header := p.Payload()
	srcPort, dstPort := binary.BigEndian.Uint16(header), binary.BigEndian.Uint16(header[2:])
	return netip.AddrPortFrom(src, srcPort), netip.AddrPortFrom(dst, dstPort)
}

// isSCPSRequest says that a TCP packet opens a connection, and offers SCPS-TP.
func isSCPSRequest(p ip.Packet) bool {
	var h scps.TCP
	err := h.Parse(p.Payload())
	if err != nil || p.Transport() != status.OK || h.Flags&(scps.SYN|scps.ACK) != scps.SYN {
		return false
	}
	_, found := scps.FindCapabilities(h.Options)
	return found
}

func (e *Engine) claimsICMP(p ip.Packet) bool {
	quoted, _ := quotedByError(p)
	if quoted == nil {
		return false
	}
	from, to := socketsOf(quoted)
	switch quoted.Protocol() {
	case ip.TCP:
		return e.conns[pair{local: from, remote: to}] != nil
	case ip.Compressed: // it has no ports
		return e.routeInUse(to.Addr()) != nil
	}
	return false
}

// mayUse says whether a connection may have this local address.
func (e *Engine) mayUse(local netip.Addr) bool {
	return slices.Contains(e.config.Addresses, local) || e.config.Transparent && isOrdinaryHost(local)
}
