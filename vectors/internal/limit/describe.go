package limit

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Describe puts the limits in words. It leaves out those that mean nothing to b, unless
// there are no others.
func (l *Limits) Describe(b *block.Block) string {
	var parts []string
	add := func(applies bool, format string, args ...any) {
		if applies {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	opName := func(code uint8) string {
		op, known := b.Op(code)
		if !known {
			return strconv.Itoa(int(code))
		}
		return op.Name
	}
	hasFlags := false
	for _, op := range b.Ops {
		hasFlags = hasFlags || len(op.Flags) > 0
	}
	canRefuse := len(b.Statuses()) > 1

	add(len(l.Ops) > 0 && canRefuse, "the operation %s", anyOf(l.Ops, opName))
	add(l.NoFlags && hasFlags, "no flags")
	add(l.NoArgument && b != block.IPChecksum, "an argument of zero")
	add(l.MinPacket > 0 && l.MinPacket == l.MaxPacket, "exactly %s", octets(l.MinPacket))
	add(l.MinPacket > 0 && l.MinPacket != l.MaxPacket, "at least %s", octets(l.MinPacket))
	add(l.MaxPacket > 0 && l.MinPacket != l.MaxPacket, "at most %s", octets(l.MaxPacket))
	add(l.Step > 1 && l.Remainder == 0, "a multiple of %d octets", l.Step)
	add(l.Step > 1 && l.Remainder != 0, "a multiple of %d octets, plus %d", l.Step, l.Remainder)
	add(len(l.IP) > 0, "IPv%s", anyOf(l.IP, strconv.Itoa))
	add(l.NoIPOptions, "no IP options")
	add(len(l.Protocols) > 0, "the protocol %s", anyOf(l.Protocols, protocolName))
	add(len(l.Statuses) > 0 && canRefuse, "the status %s", anyOf(l.Statuses, status.Status.String))
	add(l.ResponseLen > 0, "a response of %s", octets(l.ResponseLen))
	add(l.Computes == IPHeaderChecksum, "only the IPv4 header's checksum")
	add(l.Computes == TransportChecksum, "only the transport checksum")
	fills := l.AllowsOp(block.OpFill)
	add(l.Computes != BothChecksums && fills && !l.AnyOldChecksum, "zero in that field")
	add(len(parts) == 0 && l.Bound(), "only the block's own operation and flags")
	return strings.Join(parts, "; ")
}

func octets(n int) string {
	if n == 1 {
		return "1 octet"
	}
	return fmt.Sprintf("%d octets", n)
}

func anyOf[T any](items []T, name func(T) string) string {
	var names []string
	for _, item := range items {
		names = append(names, name(item))
	}
	return strings.Join(names, " or ")
}

func protocolName(number uint8) string {
	switch number {
	case ip.TCP:
		return "tcp"
	case ip.UDP:
		return "udp"
	case ip.Compressed:
		return "compressed"
	}
	return strconv.Itoa(int(number))
}
