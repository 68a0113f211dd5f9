package tconssim

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/tcons"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

const fileVersion = 1

// Read reads a description. A mistake in it is reported with its line.
func Read(path string) (*Network, error) { return decode(textfile.ReadYAML(path)) }

// Parse is Read for a file's contents.
func Parse(name string, b []byte) (*Network, error) { return decode(textfile.ParseYAML(name, b)) }

// builder is a Network with what has been claimed so far.
type builder struct {
	*Network
	routing          []routing // by node
	messages, octets int       // in all flows
	owners           map[subnetworkSlot]string
}

func decode(root *textfile.Node, err error) (*Network, error) {
	if err != nil {
		return nil, err
	}
	b := &builder{
		Network: &Network{
			duration: time.Hour, ttl: 16, queue: 64, timeout: 100 * time.Millisecond, retries: 8,
			shared: node.Network{MTU: 256, Window: 8},
		},
		owners: map[subnetworkSlot]string{},
	}
	err = textfile.Versioned(fileVersion,
		textfile.Optional("duration", textfile.Into(&b.duration, timeFrom(time.Nanosecond))),
		textfile.Optional("mtu", textfile.Into(&b.shared.MTU, text.SizeIn(32, 9216))),
		textfile.Optional("ttl", textfile.Into(&b.ttl, text.WholeIn(1, 255))),
		textfile.Optional("queue", textfile.Into(&b.queue, text.WholeIn(1, 4096))),
		textfile.Optional("guaranteed", textfile.Mapping(
			textfile.Optional("timeout", textfile.Into(&b.timeout, timeFrom(time.Microsecond))),
			textfile.Optional("retries", textfile.Into(&b.retries, text.WholeIn(1, 255))),
			textfile.Optional("window", textfile.Into(&b.shared.Window, text.WholeIn(1, 1024))),
		)),
		textfile.Optional("schedule", textfile.Mapping(
			textfile.Required("slot", textfile.Into(&b.shared.Schedule.Slot, text.DurationIn(time.Microsecond, time.Minute))),
			textfile.Required("slots", textfile.Into(&b.shared.Schedule.Slots, text.WholeIn(1, maxSlots))),
		)),
		textfile.Required("subnetworks", textfile.EachEntry(maxSubnetworks, b.readSubnetwork)),
		textfile.Required("nodes", b.readNodes),
		textfile.Required("flows", textfile.EachEntry(maxFlows, b.readFlow)),
	)(root)
	if err != nil {
		return nil, err
	}
	if len(b.flows) == 0 {
		return nil, root.At("flows").Errorf("there must be at least one flow")
	}
	return b.Network, nil
}

// readNamed reads an entry's name, and then its fields.
func readNamed(e textfile.Entry, name *string, fields ...textfile.Field) error {
	if err := textfile.Into(name, newName)(e.Key); err != nil {
		return err
	}
	return textfile.Mapping(fields...)(e.Value)
}

func (b *builder) readSubnetwork(e textfile.Entry) error {
	s := subnetwork{channel: linksim.Channel{Unchecked: true}} // to find damage is left to the checks of TCONS
	c := &s.channel
	err := readNamed(e, &s.name,
		textfile.Required("type", textfile.Into(&s.medium, medium)),
		textfile.Required("rate", textfile.Into(&c.Rate, text.RateIn(minRate, maxRate))),
		textfile.Optional("delay", textfile.Into(&c.Delay, timeFrom(0))),
		textfile.Optional("loss", textfile.Into(&c.Loss, chance)),
		textfile.Optional("corruption", textfile.Into(&c.Corrupt, chance)),
		textfile.Optional("reordering", textfile.Into(&c.Reorder, chance)),
		textfile.Optional("jitter", textfile.Into(&c.Jitter, timeFrom(0))),
	)
	if err != nil {
		return err
	}
	if c.Reorder > 0 && c.Jitter == 0 {
		return e.Value.At("reordering").Errorf("this needs a jitter, the most by which a frame is late")
	}
	b.subnetworks = append(b.subnetworks, s)
	return nil
}

// readNodes also completes what needs every node: the routes, and each sub-network's stations.
func (b *builder) readNodes(n *textfile.Node) error {
	if err := textfile.EachEntry(maxNodes, b.readNode)(n); err != nil {
		return err
	}
	for i, r := range b.routing {
		if err := b.readRoutes(i, r); err != nil {
			return err
		}
	}
	for _, s := range b.subnetworks {
		b.shared.Subnets = append(b.shared.Subnets, b.subnet(s))
	}
	return nil
}

func (b *builder) readNode(e textfile.Entry) error {
	h := host{routes: map[int]hop{}}
	var r routing
	notYetJoined := func(s int) error {
		if slices.Contains(h.on, s) {
			return errors.New("this sub-network is named twice")
		}
		return nil
	}
	err := readNamed(e, &h.name,
		textfile.Required("address", textfile.Into(&h.address, text.WholeIn[uint16](1, 0xfffe).Where(b.addressIsFree))),
		textfile.Required("subnetworks", textfile.AppendTo(&h.on, maxSubnetworks, text.Parser[int](b.subnetworkNamed).Where(notYetJoined))),
		textfile.Optional("routes", textfile.Later(&r.routes)),
		textfile.Optional("gateway", textfile.Later(&r.gateway)),
	)
	if err != nil {
		return err
	}
	if len(h.on) == 0 {
		return e.Value.At("subnetworks").Errorf("a node must be on at least one sub-network")
	}
	for _, s := range h.on {
		b.subnetworks[s].nodes = append(b.subnetworks[s].nodes, len(b.nodes))
	}
	b.nodes = append(b.nodes, h)
	b.routing = append(b.routing, r)
	return nil
}

func (b *builder) addressIsFree(address uint16) error {
	for i, other := range b.nodes {
		if other.address == address {
			return fmt.Errorf("%d is already the address of %s", address, b.quotedNode(i))
		}
	}
	return nil
}

func (b *builder) readFlow(e textfile.Entry) error {
	f := flow{count: 1}
	var r reservation
	err := readNamed(e, &f.name,
		textfile.Required("service", textfile.Into(&f.service, service)),
		textfile.Required("from", textfile.Into(&f.from, b.nodeNamed)),
		textfile.Required("to", textfile.Into(&f.to, b.nodeNamed)),
		textfile.Optional("priority", textfile.Into(&f.priority, text.WholeIn[uint8](0, tcons.MaxPriority))),
		textfile.Required("size", textfile.Into(&f.size, text.SizeIn(minSize, maxSize))),
		textfile.Optional("count", textfile.Into(&f.count, text.WholeIn(1, maxMessages))),
		textfile.Optional("start", textfile.Into(&f.start, timeFrom(0))),
		textfile.Optional("interval", textfile.Into(&f.interval, timeFrom(0))),
		textfile.Optional("slots", textfile.Later(&r.slots)),
		textfile.Optional("depth", textfile.Into(&r.depth, text.WholeIn(1, 256))),
	)
	if err != nil {
		return err
	}
	if err := b.admit(e, &f); err != nil {
		return err
	}
	if err := b.route(e.Value, &f, r); err != nil {
		return err
	}
	b.flows = append(b.flows, f)
	return nil
}

// admit counts a flow against the limits of a description.
func (b *builder) admit(e textfile.Entry, f *flow) error {
	b.messages += f.count
	b.octets += min(f.count, maxOctets/f.size+1) * f.size // without overflow in 32 bits
	room := b.shared.MTU - f.service.Overhead()
	switch {
	case f.from == f.to:
		return e.Value.At("to").Errorf("a flow must join two nodes")
	case f.service != tcons.Guaranteed && f.size > room:
		return e.Value.At("size").Errorf("an mtu of %d leaves %d octets for a %v message; only guaranteed ones are segmented", b.shared.MTU, room, f.service)
	case b.messages > maxMessages:
		return e.Value.At("count").Errorf("the flows have more than the limit of %d messages", maxMessages)
	case b.octets > maxOctets:
		return e.Value.At("count").Errorf("the flows have more than the limit of %d MiB", maxOctets>>20)
	case !f.offeredWithin(b.duration):
		return e.Key.Errorf("the last message of %s would come after the duration of %v", text.Quote(f.name), b.duration)
	}
	return nil
}

// route checks that the network can give a flow, written at n, its service.
func (b *builder) route(n *textfile.Node, f *flow, r reservation) error {
	path, err := b.path(f.from, f.to)
	switch {
	case err != nil:
		return n.At("to").Errorf("%w", err)
	case f.service == tcons.Scheduled:
		return b.schedule(n, f, r, path)
	case r.slots != nil:
		return r.slots.Errorf("only a scheduled flow has slots")
	case r.depth != 0:
		return n.At("depth").Errorf("only a scheduled flow has a depth")
	case f.service == tcons.Guaranteed: // its acknowledgments need a way back
		if _, err := b.path(f.to, f.from); err != nil {
			return n.At("from").Errorf("%w", err)
		}
	}
	return nil
}
