package node

import (
	"bytes"
	"fmt"
	"time"

	"github.com/perigee-hdl/perigee/model/tcons"
)

// channel is a node's part in a Channel: its source, a router, or its destination.
type channel struct {
	id       ID // zero unless open
	pair     pair
	source   bool
	size     int
	hops     int
	capacity uint64 // octets a second

	link     *link // nil at the destination
	to       uint16
	depth    int
	queue    []*entry
	rate     uint64 // zero unless below the capacity
	nextSend time.Duration

	buffers buffers
}

func (n *Node) addChannels() {
	s, self := n.config.Network.Schedule, n.config.Address
	for _, c := range s.Channels {
		slots := len(c.Hops[0].Slots)
		ch := &channel{
			pair: pair{c.Destination.Port, c.Source}, size: c.Size, hops: len(c.Hops),
			capacity: uint64(c.Size) * uint64(slots) * uint64(time.Second) / (uint64(s.Slot) * uint64(s.Slots)),
			// A router is at most an epoch behind, and a slot at each end of it.
			depth: slots + 2,
		}
		if c.Source.Address == self {
			ch.source = true
			ch.pair = pair{c.Source.Port, c.Destination}
			ch.depth = c.Depth
		}
		from := c.Source.Address
		for _, h := range c.Hops {
			if from == self {
				ch.link = n.links[h.Subnet]
				ch.to = ch.link.Stations[h.To]
				for _, slot := range h.Slots {
					ch.link.owners[slot] = ch
				}
			}
			from = h.To
		}
		if ch.link != nil || c.Destination.Address == self {
			n.channels[[2]SAP{c.Source, c.Destination}] = ch
		}
	}
}

// OpenChannel opens this node's end of the schedule's channel between two SAPs (TCONS
// 3.4.2.1), for Send at the source or Post at the destination. No PDU is exchanged.
func (n *Node) OpenChannel(source, destination SAP) (ID, error) {
	ch := n.channels[[2]SAP{source, destination}]
	switch {
	case ch == nil || !ch.source && ch.link != nil:
		return 0, invalid("no channel from %v to %v ends at node %d", source, destination, n.config.Address)
	case ch.id != 0:
		return 0, ErrInUse
	}
	ch.id = n.newID()
	n.open[ch.id] = ch
	return ch.id, nil
}

// SetRate asks for a channel's source to be held to so many octets of data a second, and
// returns the rate granted, which is at most what its slots carry (TCONS 3.4.2.5). Zero asks
// for all of that. Send refuses a message that comes too soon.
func (n *Node) SetRate(channel ID, rate uint64) (uint64, error) {
	ch := n.open[channel]
	switch {
	case ch == nil || !ch.source:
		return 0, ErrNotOpen
	case rate == 0 || rate >= ch.capacity:
		ch.rate, ch.nextSend = 0, 0
		return ch.capacity, nil
	}
	ch.rate = rate
	return rate, nil
}

func (n *Node) sendScheduled(ch *channel, priority uint8, data []byte) (ID, error) {
	switch {
	case !ch.source:
		return 0, invalid("only a channel's source sends")
	case len(data) > ch.size:
		return 0, fmt.Errorf("%w: the channel's size is %d octets", ErrTooLong, ch.size)
	case len(ch.queue) >= ch.depth || n.now < ch.nextSend:
		n.stats.Scheduled.Refused++
		return 0, ErrFull
	}
	if ch.rate != 0 {
		ch.nextSend = n.now + time.Duration(uint64(len(data))*uint64(time.Second)/ch.rate)
	}
	e := &entry{pdu: n.newPDU(tcons.Scheduled, ch.pair, priority), to: ch.to}
	e.pdu.Data = bytes.Clone(data)
	e.pdu.TTL = max(e.pdu.TTL, uint8(ch.hops))
	ch.push(e)
	n.stats.Scheduled.Sent++
	return n.newID(), nil
}

func (ch *channel) push(e *entry) {
	ch.queue = append(ch.queue, e)
	ch.link.scheduledWaiting++
}

// closeChannel leaves accepted messages to their slots.
func (n *Node) closeChannel(ch *channel) {
	n.returnBuffers(&ch.buffers, ErrClosed)
	delete(n.open, ch.id)
	ch.id, ch.rate, ch.nextSend = 0, 0, 0
}

// channelOf returns nil if the schedule does not provide for p here.
func (n *Node) channelOf(p *tcons.PDU) *channel {
	ch := n.channels[[2]SAP{{p.Source, p.SourcePort}, {p.Destination, p.DestinationPort}}]
	if ch == nil || ch.source || len(p.Data) > ch.size {
		n.stats.Scheduled.NoChannel++
		return nil
	}
	return ch
}

func (n *Node) onScheduled(p *tcons.PDU) {
	if ch := n.channelOf(p); ch != nil {
		n.deliver(&ch.buffers, p, &n.stats.Scheduled.DatagramStats)
	}
}

func (n *Node) forwardScheduled(framed []byte) {
	p, err := tcons.Parse(framed)
	if err != nil {
		n.stats.Network.Malformed++
		return
	}
	ch := n.channelOf(&p)
	switch {
	case ch == nil:
	case len(ch.queue) >= ch.depth:
		n.stats.Scheduled.Overrun++
	default:
		ch.push(&entry{framed: framed, to: ch.to})
		n.stats.Network.Forwarded++
	}
}

// scheduledLane returns the lane of scheduled PDUs if it has a frame for this moment.
func (n *Node) scheduledLane(l *link) *lane {
	if len(l.owners) == 0 {
		return nil
	}
	lane, end := &l.lanes[scheduledLane], l.timetable.slotEnd(n.now)
	if lane.entry != nil {
		if end == l.usedSlot && n.now+l.frameCrossing(len(lane.rest)) < end {
			return lane
		}
		// The medium was slower than described. Going on would take another channel's time.
		lane.entry, lane.rest = nil, nil
		n.stats.Scheduled.Overrun++
	}
	ch := l.owners[l.timetable.index(n.now)]
	if ch == nil || len(ch.queue) == 0 {
		return nil
	}
	if end == l.usedSlot || n.now+l.crossing(ch.queue[0].size()) >= end {
		return nil
	}
	l.usedSlot = end
	l.scheduledWaiting--
	n.load(lane, shift(&ch.queue))
	return lane
}
