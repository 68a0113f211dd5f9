package node

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// Route sends PDUs for the addresses from First to Last to a station of a sub-network. The
// narrowest route wins, and then the earliest. After the table comes a route to each station
// of the node's own sub-networks.
type Route struct {
	First, Last uint16
	Subnet      int
	Via         uint16 // an onboard address
}

// SetRoutes replaces the routing table, unless the new one is at fault. Queued PDUs keep
// their way, and retries take the new one.
func (n *Node) SetRoutes(routes []Route) error {
	for _, r := range routes {
		l, err := n.link(r.Subnet)
		if err != nil {
			return err
		}
		if _, ok := l.Stations[r.Via]; !ok || r.Via == n.config.Address {
			return invalid("node %d is no neighbour on sub-network %d", r.Via, r.Subnet)
		}
		if r.First > r.Last {
			return invalid("a route runs from %d down to %d", r.First, r.Last)
		}
	}
	n.routes = slices.Clone(routes)
	for i, l := range n.links {
		if l != nil {
			for _, station := range slices.Sorted(maps.Keys(l.Stations)) {
				n.routes = append(n.routes, Route{station, station, i, station})
			}
		}
	}
	slices.SortStableFunc(n.routes, func(a, b Route) int { return cmp.Compare(a.Last-a.First, b.Last-b.First) })
	return nil
}

// route finds the link and the physical address for an unscheduled PDU.
func (n *Node) route(destination uint16, size int) (*link, uint16, error) {
	at := slices.IndexFunc(n.routes, func(r Route) bool { return r.First <= destination && destination <= r.Last })
	if at < 0 || destination == n.config.Address {
		n.stats.Network.NoRoute++
		return nil, 0, fmt.Errorf("%w to node %d", ErrNoRoute, destination)
	}
	r := n.routes[at]
	l := n.links[r.Subnet]
	// A frame that can never go would block the queue for good.
	if !l.timetable.everClear(l.frameCrossing(size)) {
		n.stats.Network.NoRoute++
		return nil, 0, fmt.Errorf("%w: the spare slots of sub-network %d are too short for the frame", ErrNoRoute, r.Subnet)
	}
	return l, l.Stations[r.Via], nil
}

// enqueue routes an unscheduled PDU, and applies its class's overflow rule.
func (n *Node) enqueue(e *entry) error {
	l, to, err := n.route(e.pdu.Destination, e.size())
	if err != nil {
		return err
	}
	q := &l.queue
	switch {
	case e.class == own && q.counts[own] >= n.config.TransmitQueue:
		return ErrFull
	case e.class == answer && q.counts[answer] >= maxAnswers:
		n.stats.Network.Overflow++
		return ErrFull
	}
	e.to = to
	q.push(e)
	if q.counts[transit] > n.config.ReceiveQueue {
		q.evict(n.config.Overflow)
		n.stats.Network.Overflow++
	}
	return nil
}

// onPDU takes a PDU from the convergence layer. Its header only chooses the operation:
// nothing else is believed until tcons-check has passed it.
func (n *Node) onPDU(pdu []byte) {
	stats := &n.stats.Network
	stats.Received++
	h, err := tcons.ParseHeader(pdu)
	limit := n.config.Network.MTU
	if h.Service == tcons.Scheduled {
		limit = n.config.Network.SMTU
	}
	if len(pdu) > limit {
		stats.Malformed++
		return
	}
	passing := err == nil && h.Destination != n.config.Address
	framed, s := n.check(pdu, passing)
	switch {
	case n.fault != nil:
	case s == status.BadHeader, s == status.BadGuaranteedHeader:
		stats.BadHeader++
	case s == status.Expired:
		stats.Expired++
	case s.IsError():
		stats.Malformed++
	case passing:
		n.forward(h, framed, s == status.Damaged)
	default:
		n.dispatch(pdu, s == status.Damaged)
	}
}

func (n *Node) forward(h tcons.Header, framed []byte, damaged bool) {
	if damaged {
		n.stats.Network.Damaged++
	}
	switch {
	case damaged && h.Service != tcons.Guaranteed: // no NACK can come of it
	case h.Service == tcons.Scheduled:
		n.forwardScheduled(framed)
	case n.enqueue(&entry{pdu: tcons.PDU{Header: h}, framed: framed, class: transit}) == nil:
		n.stats.Network.Forwarded++
	}
}

func (n *Node) dispatch(pdu []byte, damaged bool) {
	p, err := tcons.Parse(pdu)
	switch {
	case damaged:
		n.stats.Network.Damaged++
		if err == nil && p.Service == tcons.Guaranteed {
			n.onDamaged(&p)
		}
	case err != nil || !pairOf(&p).specific():
		n.stats.Network.Malformed++
	case p.Service == tcons.BestEffort:
		n.onBestEffort(&p)
	case p.Service == tcons.Scheduled:
		n.onScheduled(&p)
	default:
		n.onGuaranteed(&p)
	}
}
