package stimulus

import (
	"net/netip"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

type flow struct{ src, dst netip.AddrPort }

// flows gives each direction of a connection a slot. When they run out, the one
// that was given out longest ago is taken back.
type flows struct {
	slots  map[flow]uint16
	owners []flow
	next   int
}

func newFlows(contexts int) *flows {
	return &flows{slots: map[flow]uint16{}, owners: make([]flow, contexts)}
}

// slot also reports whether the caller has to open it.
func (t *flows) slot(p ip.Packet, tcp *scps.TCP) (slot uint16, fresh bool) {
	src, dst := p.Endpoints()
	f := flow{netip.AddrPortFrom(src, tcp.SrcPort), netip.AddrPortFrom(dst, tcp.DstPort)}
	if slot, ok := t.slots[f]; ok {
		return slot, false
	}
	slot, t.next = uint16(t.next), (t.next+1)%len(t.owners)
	delete(t.slots, t.owners[slot])
	t.slots[f], t.owners[slot] = slot, f
	return slot, true
}

// tcpOf returns p's TCP header, or one of zeros.
func tcpOf(p ip.Packet) (tcp scps.TCP, ok bool) {
	ok = p.Protocol() == ip.TCP && p.Transport() == status.OK && tcp.Parse(p.Payload()) == nil
	return tcp, ok
}

// option returns the value of the first option of that kind and length, or nil.
func option(tcp *scps.TCP, kind uint8, length int) []byte {
	for o, rest, _ := scps.NextOption(tcp.Options); o != nil; o, rest, _ = scps.NextOption(rest) {
		if o[0] == kind && len(o) == length {
			return o[2:]
		}
	}
	return nil
}
