package tconssim

import (
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/tcons"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

// Read reads a description. A mistake in it is reported with its line.
func Read(path string) (*Network, error) { return decode(textfile.ReadYAML(path)) }

// Parse is Read for a file's contents.
func Parse(name string, b []byte) (*Network, error) { return decode(textfile.ParseYAML(name, b)) }

// parser builds a Network.
type parser struct {
	reader
	*Network
	subnetworkNames, nodeNames, flowNames []string
	messages, octets                      int
	owners                                map[[2]int]string // the flow that has a slot, by sub-network and slot
}

func decode(root *textfile.Node, err error) (*Network, error) {
	if err != nil {
		return nil, err
	}
	p := &parser{Network: &Network{}, owners: map[[2]int]string{}}
	p.version(root)
	f := p.fields(root, "version", "duration", "mtu", "ttl", "queue", "guaranteed", "schedule", "subnetworks", "nodes", "flows")
	f.need("version", "subnetworks", "nodes", "flows")
	p.duration = f.time("duration", time.Hour, 1)
	p.shared.MTU = f.whole("mtu", 256, 32, 9216)
	p.ttl = f.whole("ttl", 16, 1, 255)
	p.queue = f.whole("queue", 64, 1, 4096)
	g := p.fields(f.values["guaranteed"], "timeout", "retries", "window")
	p.timeout = g.time("timeout", 100*time.Millisecond, time.Microsecond)
	p.retries = g.whole("retries", 8, 1, 255)
	p.shared.Window = g.whole("window", 8, 1, 1024)
	if f.has("schedule") {
		p.schedule(f.place("schedule"))
	}

	subnetworks, nodes, flows := f.entries("subnetworks", maxSubnetworks), f.entries("nodes", maxNodes), f.entries("flows", maxFlows)
	if len(flows) == 0 {
		p.fail(f.place("flows"), "there must be at least one flow")
	}
	p.subnetworkNames, p.nodeNames, p.flowNames = p.names(subnetworks), p.names(nodes), p.names(flows)
	for _, pass := range []struct {
		entries []textfile.Entry
		read    func(int, textfile.Entry)
	}{{subnetworks, p.subnetwork}, {nodes, p.node}, {nodes, p.routes}, {subnetworks, p.share}, {flows, p.flow}} {
		for i, e := range pass.entries {
			if p.err == nil {
				pass.read(i, e)
			}
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.Network, nil
}

// version is read before the rest, since a later version may have other keys.
func (p *parser) version(root *textfile.Node) {
	entries, _ := root.Entries() // fields reports a root of the wrong shape
	for _, e := range entries {
		key, _ := e.Key.Text()
		if _, err := textfile.Key(key, []string{"version"}); err != nil {
			continue
		}
		v, err := e.Value.Uint(32)
		if p.keep(err); v != 1 {
			p.fail(e.Value, "this release reads version 1, not %d", v)
		}
	}
}

func (p *parser) names(entries []textfile.Entry) (names []string) {
	for _, e := range entries {
		names = append(names, p.name(e.Key))
	}
	return names
}

func (p *parser) subnetwork(i int, e textfile.Entry) {
	f := p.fields(e.Value, "type", "rate", "delay", "loss", "corruption", "reordering", "jitter")
	f.need("type", "rate")
	s := subnetwork{
		name:   p.subnetworkNames[i],
		medium: node.Medium(f.choice("type", "spacewire", "can", "mil-std-1553")),
		channel: linksim.Channel{
			Rate: value(f, "rate", minRate, parseRate), Delay: f.time("delay", 0, 0), Jitter: f.time("jitter", 0, 0),
			Loss: f.chance("loss"), Corrupt: f.chance("corruption"), Reorder: f.chance("reordering"),
			Unchecked: true, // to find damage is left to the checks of TCONS
		},
	}
	if s.channel.Reorder > 0 && s.channel.Jitter == 0 {
		p.fail(f.place("reordering"), "this needs a jitter, the most by which a frame is late")
	}
	p.subnetworks = append(p.subnetworks, s)
}

// share follows the nodes, since it needs their addresses.
func (p *parser) share(i int, _ textfile.Entry) {
	p.shared.Subnets = append(p.shared.Subnets, p.subnet(p.subnetworks[i]))
}

var nodeKeys = []string{"address", "subnetworks", "routes", "gateway"}

func (p *parser) node(i int, e textfile.Entry) {
	f := p.fields(e.Value, nodeKeys...)
	f.need("address", "subnetworks")
	n := host{name: p.nodeNames[i], address: uint16(f.whole("address", 1, 1, 0xfffe)), routes: map[int]hop{}}
	for _, other := range p.nodes {
		if other.address == n.address {
			p.fail(f.place("address"), "%d is already the address of %s", n.address, text.Quote(other.name))
		}
	}
	for _, item := range p.list(f.values["subnetworks"], maxSubnetworks) {
		s := p.find(item, "sub-network", p.subnetworkNames)
		if slices.Contains(n.on, s) {
			p.fail(item, "this sub-network is named twice")
		}
		if p.err != nil {
			return
		}
		n.on, p.subnetworks[s].nodes = append(n.on, s), append(p.subnetworks[s].nodes, i)
	}
	if len(n.on) == 0 {
		p.fail(f.place("subnetworks"), "a node must be on at least one sub-network")
	}
	p.nodes = append(p.nodes, n)
}

// routes fills a node's table: from its own entries, then its neighbours, then its gateway.
func (p *parser) routes(i int, e textfile.Entry) {
	f, table := p.fields(e.Value, nodeKeys...), p.nodes[i].routes
	via := func(n *textfile.Node) hop {
		next := p.find(n, "node", p.nodeNames)
		h, ok := p.neighbour(i, next)
		if !ok {
			p.fail(n, "%s is not a neighbour of %s on any sub-network", text.Quote(p.nodeNames[next]), text.Quote(p.nodeNames[i]))
		}
		return h
	}
	if f.has("gateway") {
		h := via(f.place("gateway"))
		for to := range p.nodes {
			table[to] = h
		}
		delete(table, i)
	}
	for to := range p.nodes {
		if h, ok := p.neighbour(i, to); ok {
			table[to] = h
		}
	}
	for _, route := range f.entries("routes", maxNodes) {
		to := p.find(route.Key, "node", p.nodeNames)
		if table[to] = via(route.Value); to == i {
			p.fail(route.Key, "a node needs no route to itself")
		}
	}
}

func (p *parser) flow(i int, e textfile.Entry) {
	f := p.fields(e.Value, "service", "from", "to", "priority", "size", "count", "start", "interval", "slots", "depth")
	f.need("service", "from", "to", "size")
	w := flow{
		name:     p.flowNames[i],
		service:  tcons.Service(f.choice("service", "best-effort", "guaranteed", "scheduled")),
		from:     p.find(f.place("from"), "node", p.nodeNames),
		to:       p.find(f.place("to"), "node", p.nodeNames),
		priority: uint8(f.whole("priority", 0, 0, tcons.MaxPriority)),
		size:     f.whole("size", minSize, minSize, maxSize),
		count:    f.whole("count", 1, 1, maxMessages),
		start:    f.time("start", 0, 0),
		interval: f.time("interval", 0, 0),
	}
	p.messages += w.count
	p.octets += min(w.count, maxOctets/w.size+1) * w.size // without overflow in 32 bits
	switch room := p.shared.MTU - w.service.Overhead(); {
	case w.from == w.to:
		p.fail(f.place("to"), "a flow must join two nodes")
	case w.service != tcons.Guaranteed && w.size > room:
		p.fail(f.place("size"), "an mtu of %d leaves %d octets for a %v message; only guaranteed ones are segmented", p.shared.MTU, room, w.service)
	case p.messages > maxMessages:
		p.fail(f.place("count"), "the flows have more than the limit of %d messages", maxMessages)
	case p.octets > maxOctets:
		p.fail(f.place("count"), "the flows have more than the limit of %d MiB", maxOctets>>20)
	case w.start > p.duration || w.interval > 0 && time.Duration(w.count-1) > (p.duration-w.start)/w.interval:
		p.fail(e.Key, "the last message of %s would come after the duration of %v", text.Quote(w.name), p.duration)
	}
	if p.err != nil {
		return
	}
	path := p.path(f.place("to"), w.from, w.to)
	switch {
	case w.service == tcons.Scheduled:
		w.bound = p.channel(f, i, &w, path)
	case f.has("slots"):
		p.fail(f.place("slots"), "only a scheduled flow has slots")
	case f.has("depth"):
		p.fail(f.place("depth"), "only a scheduled flow has a depth")
	case w.service == tcons.Guaranteed: // its acknowledgments need a way back
		p.path(f.place("from"), w.to, w.from)
	}
	p.flows = append(p.flows, w)
}

// path follows the routing tables.
func (p *parser) path(at *textfile.Node, from, to int) (path []hop) {
	for here := from; here != to; here = path[len(path)-1].to {
		h, ok := p.nodes[here].routes[to]
		switch {
		case !ok:
			p.fail(at, "%s has no route to %s; give it a route or a gateway", text.Quote(p.nodeNames[here]), text.Quote(p.nodeNames[to]))
			return nil
		case len(path) == len(p.nodes):
			p.fail(at, "the routes to %s form a loop through %s", text.Quote(p.nodeNames[to]), text.Quote(p.nodeNames[here]))
			return nil
		}
		path = append(path, h)
	}
	return path
}
