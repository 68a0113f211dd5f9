package engine

import (
	"encoding/binary"
	"fmt"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

const (
	protocolICMPv4 = 1
	protocolICMPv6 = 58

	icmpHeaderLen = 8
	// quotedTCPLen is the least of a segment that a message quotes: its ports and sequence number.
	quotedTCPLen = 8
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
		return "a packet is too big for the path; lower the route's MTU"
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

// onICMP gives an error message to the connection whose segment it quotes.
func (e *Engine) onICMP(p ip.Packet) {
	fixedHeaderLen, classify := ipv4HeaderLen, classifyICMPv4
	if p.IsV6() {
		fixedHeaderLen, classify = ipv6HeaderLen, classifyICMPv6
	}
	message := p.Payload()
	if len(message) < icmpHeaderLen+fixedHeaderLen || !icmpValid(p) {
		e.stats.Foreign++
		return
	}
	kind, code := message[0], message[1]
	meaning := classify(kind, code)
	quoted := ip.Packet(message[icmpHeaderLen:]) // cut short, so not for ip.Parse
	if meaning == icmpIgnored || quoted.IsV6() != p.IsV6() || len(quoted) < quoted.HeaderLen()+quotedTCPLen {
		e.stats.Foreign++
		return
	}
	e.stats.ICMPErrors++
	src, dst := quoted.Endpoints()
	header := quoted.Payload()
	local := netip.AddrPortFrom(src, binary.BigEndian.Uint16(header))
	remote := netip.AddrPortFrom(dst, binary.BigEndian.Uint16(header[2:]))
	seq := binary.BigEndian.Uint32(header[4:])
	c := e.conns[pair{local, remote}]
	if c != nil && quoted.Protocol() == ip.TCP {
		c.onICMP(meaning, code, seq)
	}
}

// onICMP believes a message only if it quotes a sequence number in flight, and lets it end
// only a handshake (RFC 5927).
func (c *Conn) onICMP(meaning icmpError, code uint8, seq uint32) {
	at := c.snd.offset(seq)
	if at < c.snd.acked-1 || at > c.snd.nxt {
		return
	}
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
