package engine

import (
	"encoding/binary"
	"fmt"
	"math"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	protocolICMPv4 = 1
	protocolICMPv6 = 58

	icmpHeaderLen = 8
	// quotedLen is the least of a segment that a message quotes: its ports and sequence number.
	quotedLen = 8
	// leastPathMTU4 keeps a forged message from making packets tiny.
	leastPathMTU4 = 256
)

// The types and codes of error message (RFC 792, RFC 4443).
const (
	icmp4Unreachable      = 3
	icmp4TimeExceeded     = 11
	icmp4ParameterProblem = 12

	icmp4NoProtocol          = 2
	icmp4NoPort              = 3
	icmp4FragmentationNeeded = 4

	icmp6Unreachable      = 1
	icmp6TooBig           = 2
	icmp6TimeExceeded     = 3
	icmp6ParameterProblem = 4

	icmp6NoPort = 4
)

// icmpError is what an error message means, in either version. Source Quench has no meaning
// (RFC 6633).
type icmpError uint8

const (
	icmpIgnored icmpError = iota
	icmpTooBig
	icmpUnreachable
	icmpRefused // by the peer itself: a hard error (RFC 1122 4.2.3.9)
	icmpTimeExceeded
	icmpParameterProblem
)

func classifyICMPv4(kind, code uint8) icmpError {
	switch {
	case kind == icmp4Unreachable && code == icmp4FragmentationNeeded:
		return icmpTooBig
	case kind == icmp4Unreachable && (code == icmp4NoProtocol || code == icmp4NoPort):
		return icmpRefused
	case kind == icmp4Unreachable:
		return icmpUnreachable
	case kind == icmp4TimeExceeded:
		return icmpTimeExceeded
	case kind == icmp4ParameterProblem:
		return icmpParameterProblem
	}
	return icmpIgnored
}

func classifyICMPv6(kind, code uint8) icmpError {
	switch {
	case kind == icmp6TooBig:
		return icmpTooBig
	case kind == icmp6Unreachable && code == icmp6NoPort:
		return icmpRefused
	case kind == icmp6Unreachable:
		return icmpUnreachable
	case kind == icmp6TimeExceeded:
		return icmpTimeExceeded
	case kind == icmp6ParameterProblem:
		return icmpParameterProblem
	}
	return icmpIgnored
}

func (m icmpError) describe(code uint8) string {
	switch m {
	case icmpTooBig:
		return "a packet is too big for the path, whose MTU is less than can be used"
	case icmpTimeExceeded:
		return "time exceeded"
	case icmpParameterProblem:
		return "parameter problem"
	}
	return fmt.Sprintf("destination unreachable, code %d", code)
}

func icmpFor(p ip.Packet) uint8 {
	if p.IsV6() {
		return protocolICMPv6
	}
	return protocolICMPv4
}

// quotedByError returns the packet in an ICMP error, with at least quotedLen of its payload, and
// what the error means. It returns nil for any other message.
func quotedByError(p ip.Packet) (ip.Packet, icmpError) {
	fixedHeaderLen, classify := ipv4HeaderLen, classifyICMPv4
	if p.IsV6() {
		fixedHeaderLen, classify = ipv6HeaderLen, classifyICMPv6
	}
	message := p.Payload()
	if p.Transport() != status.OK || len(message) < icmpHeaderLen+fixedHeaderLen {
		return nil, icmpIgnored
	}
	kind, code := message[0], message[1]
	meaning := classify(kind, code)
	quoted := ip.Packet(message[icmpHeaderLen:]) // cut short, so not for ip.Parse
	if meaning == icmpIgnored || quoted.IsV6() != p.IsV6() || len(quoted) < quoted.HeaderLen()+quotedLen {
		return nil, icmpIgnored
	}
	return quoted, meaning
}

// onICMP gives an error message to the connection whose segment it quotes.
func (e *Engine) onICMP(p ip.Packet) {
	quoted, meaning := quotedByError(p)
	if quoted == nil || !icmpValid(p) {
		e.stats.Foreign++
		return
	}
	e.stats.ICMPErrors++
	c := e.senderOf(quoted)
	if c == nil {
		return
	}
	if mtu := usableMTU(p, quoted); meaning == icmpTooBig && mtu != 0 {
		c.onTooBig(mtu)
	} else if quoted.Protocol() == ip.TCP {
		code := p.Payload()[1]
		c.onICMP(meaning, code)
	}
}

// usableMTU returns the MTU in a message that says a packet was too big, or zero if it is less
// than can be believed (RFC 8201 4). A router from before RFC 1191 gives none.
func usableMTU(p, quoted ip.Packet) int {
	const mtuAt = 4
	mtu := int(min(binary.BigEndian.Uint32(p.Payload()[mtuAt:]), math.MaxUint16))
	if p.IsV6() {
		return mtuIfAtLeast(mtu, safeMTU6)
	}
	mtu = int(binary.BigEndian.Uint16(p.Payload()[mtuAt+2:]))
	if mtu == 0 {
		const totalLengthAt = 2
		_, to := quoted.Endpoints()
		return fallbackSize(int(binary.BigEndian.Uint16(quoted[totalLengthAt:])), to)
	}
	return mtuIfAtLeast(mtu, leastPathMTU4)
}

func mtuIfAtLeast(mtu, least int) int {
	if mtu < least {
		return 0
	}
	return mtu
}

// senderOf returns the connection that has a quoted segment in flight, or nil. Anyone can send an
// error, so it must show that its sender has seen the segment (RFC 5927 4.1).
func (e *Engine) senderOf(quoted ip.Packet) *Conn {
	from, to := socketsOf(quoted)
	switch quoted.Protocol() {
	case ip.TCP:
		c := e.conns[pair{local: from, remote: to}]
		if c != nil && c.hasInFlight(binary.BigEndian.Uint32(quoted.Payload()[portsLen:])) {
			return c
		}
	case ip.Compressed:
		return e.senderOfCompressed(from.Addr(), to.Addr(), quoted.Payload())
	}
	return nil
}

// senderOfCompressed needs the whole header, which a router may leave out. Loss then finds the MTU.
func (e *Engine) senderOfCompressed(local, remote netip.Addr, header []byte) *Conn {
	var h scps.Compressed
	r := e.routeInUse(remote)
	if r == nil || h.Parse(header) != nil || h.Bits&scps.BitS == 0 {
		return nil
	}
	for _, c := range r.conns {
		sameHosts := c.pair.local.Addr() == local && c.pair.remote.Addr() == remote
		if sameHosts && c.compression.compresses && c.compression.outboundID == h.ID && c.hasInFlight(h.Seq) {
			return c
		}
	}
	return nil
}

func (c *Conn) hasInFlight(seq uint32) bool {
	at := c.snd.offset(seq)
	return at >= c.snd.acked-1 && at <= c.snd.nxt
}

// onICMP lets a message end only a handshake (RFC 5927).
func (c *Conn) onICMP(meaning icmpError, code uint8) {
	c.warn(fmt.Errorf("%w: %s", ErrUnreachable, meaning.describe(code)))
	if meaning == icmpRefused && c.phase == SynSent {
		c.fail(c.trouble)
	}
}

func icmpValid(p ip.Packet) bool {
	message := p.Payload()
	var pseudoHeaderSum uint16 // ICMPv4 has none
	if p.IsV6() {
		pseudoHeaderSum = checksum.Pseudo(p, protocolICMPv6, len(message))
	}
	return checksum.HeaderValid(p) && checksum.Sum(message, pseudoHeaderSum) == 0xffff
}
