package cause

import (
	"fmt"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// A Trait is something that a request may have, with what to say if only such requests fail.
type Trait struct {
	Cause report.Cause
	Has   func(*vectors.Vector) bool
}

// Suspects returns groups of traits that may lie behind the failure of a short suite. Of each
// group, only the first that holds should be named, since it implies or rules out the rest.
func (c Core) Suspects(short []vectors.Vector) [][]Trait {
	bare := c.Map.BareLength()
	lengths := []Trait{{c.tooShort(bare), func(v *vectors.Vector) bool { return len(v.Request.Data) <= bare }}}
	const fewVectors = 3
	for _, failed := range short[:min(len(short), fewVectors)] {
		length := len(failed.Request.Data)
		lengths = append(lengths, Trait{c.atLength(length), func(v *vectors.Vector) bool { return len(v.Request.Data) == length }})
	}
	for _, likelyLimit := range []int{32768, 16384, ip.MaxStored, 8192, 4096, 2048, 1500, 1024, 512, 256, 128, 64} {
		lengths = append(lengths, Trait{c.tooLong(likelyLimit), func(v *vectors.Vector) bool { return len(v.Request.Data) > likelyLimit }})
	}
	groups := c.traits()
	groups[0] = append(lengths, groups[0]...)
	return groups
}

// traits returns those that do not depend on a failure, in groups as for Suspects. The first is of lengths.
func (c Core) traits() [][]Trait {
	groups := [][]Trait{c.lengthTraits()}
	if c.Block == block.Checksum || c.Block == block.CRC16 {
		const key = "request.argument"
		initial := c.advise("only with an initial value", "if the core takes none, give the map a request with no "+key, key)
		groups = append(groups, []Trait{{initial, func(v *vectors.Vector) bool { return v.Request.Arg != 0 }}})
	}
	if coremap.TakesIP(c.Block) {
		groups = append(groups, c.ipTraits(), c.protocolTraits())
	}
	var ops []Trait
	for _, op := range c.Block.Ops {
		inOp := c.limit("only in the operation "+op.Name, "limits.operations")
		ops = append(ops, Trait{inOp, func(v *vectors.Vector) bool { return v.Request.Op == op.Code }})
	}
	unsuccessful := c.limit("only for requests that do not succeed", "limits.errors")
	return append(groups, ops, []Trait{{unsuccessful, func(v *vectors.Vector) bool { return v.Status != status.OK }}})
}

func (c Core) lengthTraits() []Trait {
	const key = "limits.multiple-of"
	traits := []Trait{{c.limit("only at odd lengths", key), func(v *vectors.Vector) bool { return len(v.Request.Data)%2 == 1 }}}
	if c.Lanes > 2 {
		partial := c.limit(fmt.Sprintf("only when the last beat has fewer than %d octets", c.Lanes), key)
		traits = append(traits, Trait{partial, func(v *vectors.Vector) bool { return c.streamed(len(v.Request.Data))%c.Lanes != 0 }})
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

func (c Core) ipTraits() []Trait {
	const plainHeader = 20
	return []Trait{
		{c.limit("only over IPv6", "limits.ip"), inPacket(ip.Packet.IsV6)},
		{c.limit("only with IPv4 options", "limits.ip-options"), inPacket(func(p ip.Packet) bool { return !p.IsV6() && p.HeaderLen() > plainHeader })},
		{c.limit("only over IPv4", "limits.ip"), inPacket(func(p ip.Packet) bool { return !p.IsV6() })},
	}
}

func (c Core) protocolTraits() (traits []Trait) {
	add := func(name string, protocol uint8) {
		traits = append(traits, Trait{c.limit("only for "+name, "limits.protocols"), inPacket(func(p ip.Packet) bool { return p.Protocol() == protocol })})
	}
	add("TCP", ip.TCP)
	add("UDP", ip.UDP)
	add("compressed headers", ip.Compressed)
	return traits
}
