package stimulus

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

func sums(f frame, send sender) {
	p := f.wire
	send("packet", block.Request{Op: block.OpSum, Data: p})
	pseudo := checksum.Pseudo(p, p.Protocol(), len(p.Payload()))
	send("segment", block.Request{Op: block.OpSum, Arg: pseudo, Data: p.Payload()})
}

func verifyAndFill(f frame, send sender) {
	var flags uint8
	if f.mitre {
		flags = block.FlagMITRE
	}
	send("verify", block.Request{Op: block.OpVerify, Flags: flags, Data: f.wire})
	send("fill", block.Request{Op: block.OpFill, Flags: flags, Data: spoiled(f.wire)})
}

// spoiled returns a copy of p with wrong checksums, so that a block cannot pass
// by leaving them as they are.
func spoiled(p ip.Packet) ip.Packet {
	const ipv4Field, tcpField, udpField = 10, 16, 6
	p = slices.Clone(p)
	if !p.IsV6() {
		p[ipv4Field] ^= 0x55
	}
	segment, at := p.Payload(), len(p)
	var h scps.Compressed
	switch {
	case p.Protocol() == ip.TCP:
		at = tcpField
	case p.Protocol() == ip.UDP:
		at = udpField
	case p.Protocol() == ip.Compressed && h.Parse(segment) == nil:
		at = h.Len() - 2
	}
	if at < len(segment) {
		segment[at] ^= 0x55
	}
	return p
}
