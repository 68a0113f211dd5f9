package cause

import (
	"fmt"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// A trait is something that a request may have, with the key that would keep such requests
// from a core.
type trait struct {
	text string // follows "only"
	key  string
	has  func(*vectors.Vector) bool
}

// traitsOf returns groups of traits. Of each, only the first that holds is named, since it
// implies or rules out those after it.
func traitsOf(c Core) [][]trait {
	groups := [][]trait{c.lengthTraits()}
	if c.Block == block.Checksum || c.Block == block.CRC16 {
		groups = append(groups, []trait{{"with an initial value", "request.argument", func(v *vectors.Vector) bool { return v.Request.Arg != 0 }}})
	}
	if coremap.TakesIP(c.Block) {
		groups = append(groups, ipTraits(), protocolTraits())
	}
	var ops []trait
	for _, op := range c.Block.Ops {
		ops = append(ops, trait{"in the operation " + op.Name, "limits.operations", func(v *vectors.Vector) bool { return v.Request.Op == op.Code }})
	}
	unsuccessful := trait{"for requests that do not succeed", "limits.errors", func(v *vectors.Vector) bool { return v.Status != status.OK }}
	return append(groups, ops, []trait{unsuccessful})
}

func (c Core) lengthTraits() []trait {
	const key = "limits.multiple-of"
	traits := []trait{{"at odd lengths", key, func(v *vectors.Vector) bool { return len(v.Request.Data)%2 == 1 }}}
	if c.Lanes > 2 {
		partial := func(v *vectors.Vector) bool { return c.streamed(len(v.Request.Data))%c.Lanes != 0 }
		traits = append(traits, trait{fmt.Sprintf("when the last beat has fewer than %d octets", c.Lanes), key, partial})
	}
	return traits
}

// streamed returns how many octets go to the core's data port, for a request of that many.
func (c Core) streamed(length int) int {
	if c.Map == nil || c.Map.Request == nil {
		return length
	}
	return length - c.Map.Request.From + c.Map.Request.Prefix
}

// inPacket makes a condition on a request from one on its IP packet, if it has one.
func inPacket(holds func(ip.Packet) bool) func(*vectors.Vector) bool {
	return func(v *vectors.Vector) bool {
		p, err := ip.Parse(v.Request.Data)
		return err == nil && holds(p)
	}
}

func ipTraits() []trait {
	const plainHeader = 20
	return []trait{
		{"over IPv6", "limits.ip", inPacket(ip.Packet.IsV6)},
		{"with IPv4 options", "limits.ip-options", inPacket(func(p ip.Packet) bool { return !p.IsV6() && p.HeaderLen() > plainHeader })},
		{"over IPv4", "limits.ip", inPacket(func(p ip.Packet) bool { return !p.IsV6() })},
	}
}

func protocolTraits() (traits []trait) {
	add := func(name string, protocol uint8) {
		traits = append(traits, trait{"for " + name, "limits.protocols", inPacket(func(p ip.Packet) bool { return p.Protocol() == protocol })})
	}
	add("TCP", ip.TCP)
	add("UDP", ip.UDP)
	add("compressed headers", ip.Compressed)
	return traits
}
