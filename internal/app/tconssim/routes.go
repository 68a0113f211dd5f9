package tconssim

import (
	"fmt"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

// routing is a node's keys that may name nodes further down the file. An absent one is nil.
type routing struct{ routes, gateway *textfile.Node }

// readRoutes fills a node's table. Its own entries win over its neighbours, and those over its gateway.
func (b *builder) readRoutes(from int, r routing) error {
	table := b.nodes[from].routes
	if r.gateway != nil {
		h, err := b.readHop(from, r.gateway)
		if err != nil {
			return err
		}
		for to := range b.nodes {
			table[to] = h
		}
		delete(table, from)
	}
	for to := range b.nodes {
		if h, ok := b.neighbour(from, to); ok {
			table[to] = h
		}
	}
	return textfile.EachEntry(maxNodes, func(route textfile.Entry) error {
		to, err := textfile.Parse(route.Key, b.nodeNamed)
		if err != nil {
			return err
		}
		if to == from {
			return route.Key.Errorf("a node needs no route to itself")
		}
		table[to], err = b.readHop(from, route.Value)
		return err
	})(r.routes)
}

// readHop reads the name of a neighbour.
func (b *builder) readHop(from int, name *textfile.Node) (hop, error) {
	next, err := textfile.Parse(name, b.nodeNamed)
	if err != nil {
		return hop{}, err
	}
	h, ok := b.neighbour(from, next)
	if !ok {
		return hop{}, name.Errorf("%s is not a neighbour of %s on any sub-network", b.quotedNode(next), b.quotedNode(from))
	}
	return h, nil
}

// path follows the routing tables.
func (n *Network) path(from, to int) ([]hop, error) {
	var path []hop
	for here := from; here != to; {
		h, ok := n.nodes[here].routes[to]
		switch {
		case !ok:
			return nil, fmt.Errorf("%s has no route to %s; give it a route or a gateway", n.quotedNode(here), n.quotedNode(to))
		case len(path) == len(n.nodes):
			return nil, fmt.Errorf("the routes to %s form a loop through %s", n.quotedNode(to), n.quotedNode(here))
		}
		path = append(path, h)
		here = h.to
	}
	return path, nil
}
