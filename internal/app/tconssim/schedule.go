package tconssim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

// reservation is a flow's keys that only the scheduled service has. An absent one is zero.
type reservation struct {
	slots *textfile.Node // it is checked against the flow's path
	depth int
}

// subnetworkSlot is what one flow may own.
type subnetworkSlot struct{ subnetwork, slot int }

// ends returns the SAPs of a best-effort or scheduled flow, which has a port to itself.
func (n *Network) ends(i int, f *flow) (source, destination node.SAP) {
	port := uint16(i + 1)
	return node.SAP{Address: n.nodes[f.from].address, Port: port}, node.SAP{Address: n.nodes[f.to].address, Port: port}
}

// schedule gives the next flow, written at n, a channel and a latency bound.
func (b *builder) schedule(n *textfile.Node, f *flow, r reservation, path []hop) error {
	switch {
	case b.shared.Schedule.Slots == 0:
		return n.At("service").Errorf("a scheduled flow needs a schedule at the top of the file")
	case r.slots == nil:
		return n.Missing("slots")
	}
	hops, err := b.readSlots(r.slots, f.name, path)
	if err != nil {
		return err
	}
	c := node.Channel{Size: f.size, Depth: cmp.Or(r.depth, 1), Hops: hops}
	c.Source, c.Destination = b.ends(len(b.flows), f)
	f.bound, err = b.bound(c)
	if err != nil {
		return r.slots.Errorf("%w", err)
	}
	b.shared.Schedule.Channels = append(b.shared.Schedule.Channels, c)
	return nil
}

// readSlots gives a flow the slots that n lists for each sub-network of its path.
func (b *builder) readSlots(n *textfile.Node, flowName string, path []hop) ([]node.Hop, error) {
	slots := map[int][]int{} // by sub-network
	err := textfile.EachEntry(maxSubnetworks, func(e textfile.Entry) error {
		s, err := textfile.Parse(e.Key, b.subnetworkNamed)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(path, func(h hop) bool { return h.subnetwork == s }) {
			return e.Key.Errorf("the routes do not take this flow over %s", b.quotedSubnetwork(s))
		}
		slots[s], err = b.claim(e.Value, s, flowName)
		return err
	})(n)
	if err != nil {
		return nil, err
	}
	var hops []node.Hop
	for _, h := range path {
		if len(slots[h.subnetwork]) == 0 {
			return nil, n.Errorf("this flow crosses %s, and has no slot there", b.quotedSubnetwork(h.subnetwork))
		}
		hops = append(hops, node.Hop{Subnet: h.subnetwork, To: b.nodes[h.to].address, Slots: slots[h.subnetwork]})
	}
	return hops, nil
}

// claim gives a flow the slots of one sub-network that n lists.
func (b *builder) claim(n *textfile.Node, subnetwork int, flowName string) (slots []int, err error) {
	take := func(slot int) error {
		wanted := subnetworkSlot{subnetwork, slot}
		if owner, taken := b.owners[wanted]; taken {
			return fmt.Errorf("slot %d already belongs to %s", slot, text.Quote(owner))
		}
		b.owners[wanted] = flowName
		return nil
	}
	err = textfile.AppendTo(&slots, maxSlots, text.WholeIn(0, b.shared.Schedule.Slots-1).Where(take))(n)
	return slots, err
}

// bound returns a channel's latency bound. No other channel has its slots, so none bears on that.
func (n *Network) bound(c node.Channel) (time.Duration, error) {
	alone := n.shared
	alone.Schedule.Channels = []node.Channel{c}
	bound, err := alone.Bound(0)
	if err == nil {
		return bound, nil
	}
	var part *node.PartError
	if errors.As(err, &part) {
		err = part.Err
	}
	var names []string // the services know sub-networks only by number
	for _, h := range c.Hops {
		names = append(names, fmt.Sprintf("sub-network %d,", h.Subnet), n.quotedSubnetwork(h.Subnet)+",")
	}
	return 0, errors.New(strings.NewReplacer(names...).Replace(err.Error()))
}
