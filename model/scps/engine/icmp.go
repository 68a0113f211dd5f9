package engine

import (
	"encoding/binary"
	"fmt"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

const icmpHeaderLen = 8

func icmpFor(p ip.Packet) uint8 {
	if p.IsV6() {
		return 58
	}
	return 1
}

// icmpMeaning words an error message, and says if the peer itself has refused (RFC 1122
// 4.2.3.9, RFC 4443). Source Quench has no meaning (RFC 6633).
func icmpMeaning(v6 bool, kind, code uint8) (meaning string, hard bool) {
	switch {
	case !v6 && kind == 3 && code == 4, v6 && kind == 2:
		return "a packet is too big for the path; lower the route's MTU", false
	case !v6 && kind == 3, v6 && kind == 1:
		return fmt.Sprintf("destination unreachable, code %d", code), !v6 && (code == 2 || code == 3) || v6 && code == 4
	case !v6 && kind == 11, v6 && kind == 3:
		return "time exceeded", false
	case !v6 && kind == 12, v6 && kind == 4:
		return "parameter problem", false
	}
	return "", false
}

// onICMP believes a message only if it quotes a sequence number in flight, and lets it end
// only a handshake (RFC 5927).
func (e *Engine) onICMP(p ip.Packet) {
	m, fixed := p.Payload(), ipHeaderLen(netip.IPv4Unspecified())
	if p.IsV6() {
		fixed = ipHeaderLen(netip.IPv6Unspecified())
	}
	if len(m) < icmpHeaderLen+fixed || !icmpValid(p) {
		e.stats.Foreign++
		return
	}
	meaning, hard := icmpMeaning(p.IsV6(), m[0], m[1])
	quoted := ip.Packet(m[icmpHeaderLen:]) // cut short, so not for ip.Parse
	if meaning == "" || quoted.IsV6() != p.IsV6() || len(quoted) < quoted.HeaderLen()+8 {
		e.stats.Foreign++
		return
	}
	e.stats.ICMPErrors++
	src, dst := quoted.Endpoints()
	h := quoted.Payload()
	c := e.conns[pair{netip.AddrPortFrom(src, binary.BigEndian.Uint16(h)), netip.AddrPortFrom(dst, binary.BigEndian.Uint16(h[2:]))}]
	if c == nil || quoted.Protocol() != ip.TCP {
		return
	}
	if at := offsetOf(binary.BigEndian.Uint32(h[4:]), c.sndBase, c.acked); at < c.acked-1 || at > c.nxt {
		return
	}
	if c.trouble = fmt.Errorf("%w: %s", ErrUnreachable, meaning); hard && c.phase == SynSent {
		c.fail(c.trouble)
	}
	c.notify()
}

func icmpValid(p ip.Packet) bool {
	m, sum := p.Payload(), uint16(0)
	if p.IsV6() {
		sum = checksum.Sum(binary.BigEndian.AppendUint16([]byte{0, icmpFor(p)}, uint16(len(m))), checksum.Sum(p.Addresses(), 0))
	}
	return checksum.HeaderValid(p) && checksum.Sum(m, sum) == 0xffff
}
