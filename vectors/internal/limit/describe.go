package limit

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Describe lists the limits in words, for an error.
func (l *Limits) Describe(b *block.Block) string {
	opName := func(code uint8) string {
		op, known := b.Op(code)
		if !known {
			return decimal(code)
		}
		return op.Name
	}
	var parts []string
	for _, part := range []struct {
		applies bool
		words   string
	}{
		{len(l.Ops) > 0, "operation " + either(l.Ops, opName)},
		{l.NoFlags, "no flags"},
		{l.NoArgument, "no argument"},
		{l.MinPacket > 0, fmt.Sprintf("a length of at least %d", l.MinPacket)},
		{l.MaxPacket != 0, fmt.Sprintf("a length of at most %d", l.MaxPacket)},
		{l.Step > 0, fmt.Sprintf("a length of %d modulo %d", l.Remainder, l.Step)},
		{len(l.Statuses) > 0, "status " + either(l.Statuses, status.Status.String)},
		{l.ResponseLen != 0, fmt.Sprintf("a response of length %d", l.ResponseLen)},
		{len(l.IP) > 0, "IP version " + either(l.IP, strconv.Itoa)},
		{l.NoIPOptions, "no IP options"},
		{len(l.Protocols) > 0, "protocol " + either(l.Protocols, decimal)},
		{l.Computes == IPHeaderChecksum, "only the IPv4 header's checksum"},
		{l.Computes == TransportChecksum, "only the transport checksum"},
	} {
		if part.applies {
			parts = append(parts, part.words)
		}
	}
	return strings.Join(parts, "; ")
}

func decimal(code uint8) string { return strconv.Itoa(int(code)) }

func either[T any](list []T, name func(T) string) string {
	var names []string
	for _, item := range list {
		names = append(names, name(item))
	}
	return strings.Join(names, " or ")
}
