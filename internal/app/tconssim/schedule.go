package tconssim

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

func (p *parser) schedule(n *textfile.Node) {
	f, s := p.fields(n, "slot", "slots"), &p.shared.Schedule
	f.need("slot", "slots")
	s.Slot, s.Slots = f.time("slot", time.Second, time.Microsecond), f.whole("slots", 1, 1, maxSlots)
	if s.Slot > time.Minute {
		p.fail(f.place("slot"), "%v is past the limit of a minute", s.Slot)
	}
}

// ends returns the SAPs of a best-effort or scheduled flow, which has a port to itself.
func (n *Network) ends(i int, w *flow) (source, destination node.SAP) {
	port := uint16(i + 1)
	return node.SAP{Address: n.nodes[w.from].address, Port: port}, node.SAP{Address: n.nodes[w.to].address, Port: port}
}

// channel adds a flow to the schedule, and returns its latency bound.
func (p *parser) channel(f fields, i int, w *flow, path []hop) time.Duration {
	if p.shared.Schedule.Slots == 0 {
		p.fail(f.place("service"), "a scheduled flow needs a schedule at the top of the file")
	}
	f.need("slots")
	slots := map[int][]int{}
	for _, e := range f.entries("slots", maxSubnetworks) {
		s := p.find(e.Key, "sub-network", p.subnetworkNames)
		if !slices.ContainsFunc(path, func(h hop) bool { return h.subnetwork == s }) {
			p.fail(e.Key, "the routes do not take this flow over %s", text.Quote(p.subnetworkNames[s]))
		}
		slots[s] = p.claim(e.Value, s, w.name)
	}
	c := node.Channel{Size: w.size, Depth: f.whole("depth", 1, 1, 256)}
	c.Source, c.Destination = p.ends(i, w)
	var names []string // the services know sub-networks only by number
	for _, h := range path {
		name := text.Quote(p.subnetworkNames[h.subnetwork])
		if len(slots[h.subnetwork]) == 0 {
			p.fail(f.place("slots"), "this flow crosses %s, and has no slot there", name)
		}
		c.Hops = append(c.Hops, node.Hop{Subnet: h.subnetwork, To: p.nodes[h.to].address, Slots: slots[h.subnetwork]})
		names = append(names, fmt.Sprintf("sub-network %d,", h.subnetwork), name+",")
	}
	if p.err != nil {
		return 0
	}
	// No other channel has these slots, so none bears on the bound.
	alone := p.shared
	alone.Schedule.Channels = []node.Channel{c}
	bound, err := alone.Bound(0)
	if part := new(node.PartError); errors.As(err, &part) {
		err = part.Err
	}
	if err != nil {
		p.fail(f.place("slots"), "%s", strings.NewReplacer(names...).Replace(err.Error()))
	}
	p.shared.Schedule.Channels = append(p.shared.Schedule.Channels, c)
	return bound
}

// claim gives a flow the slots that n lists.
func (p *parser) claim(n *textfile.Node, subnetwork int, flow string) (slots []int) {
	for _, item := range p.list(n, maxSlots) {
		slot, err := textfile.Parse(item, wholeIn(0, p.shared.Schedule.Slots-1))
		p.keep(err)
		if owner, taken := p.owners[[2]int{subnetwork, slot}]; taken {
			p.fail(item, "slot %d already belongs to %s", slot, text.Quote(owner))
		}
		p.owners[[2]int{subnetwork, slot}], slots = flow, append(slots, slot)
	}
	return slots
}
