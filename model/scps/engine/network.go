package engine

import (
	"fmt"
	"net/netip"
	"slices"
)

// Network is further addresses, of either family, that are reached by the route which covers
// Peer. They share that route's rate and state.
type Network struct {
	Prefix netip.Prefix
	Peer   netip.Addr
}

// networkTable finds a network's route with one look-up for each length of prefix in use,
// however many networks there are.
type networkTable struct {
	routes  map[netip.Prefix]*route
	lengths []int // ascending
}

func newNetworkTable(networks []Network, routes []*route) (networkTable, error) {
	t := networkTable{routes: make(map[netip.Prefix]*route, len(networks))}
	for _, n := range networks {
		prefix, r := n.Prefix.Masked(), longestMatch(routes, n.Peer)
		earlier := t.routes[prefix]
		switch {
		case !prefix.IsValid():
			return t, fmt.Errorf("a network behind %s has no prefix", n.Peer)
		case r == nil:
			return t, fmt.Errorf("network %s: %w: %s", n.Prefix, ErrNoRoute, n.Peer)
		case earlier != nil && earlier != r:
			return t, fmt.Errorf("network %s: it is given for two routes", n.Prefix)
		}
		t.routes[prefix] = r
		t.lengths = append(t.lengths, prefix.Bits())
	}
	slices.Sort(t.lengths)
	t.lengths = slices.Compact(t.lengths)
	return t, nil
}

// route returns the route of the longest prefix that covers an address, or nil.
func (t *networkTable) route(to netip.Addr) *route {
	for _, length := range slices.Backward(t.lengths) {
		if length > to.BitLen() {
			continue
		}
		prefix := netip.PrefixFrom(to, length).Masked()
		r := t.routes[prefix]
		if r != nil && covers(prefix, to) {
			return r
		}
	}
	return nil
}
