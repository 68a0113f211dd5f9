package node

import (
	"cmp"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/tcons"
)

type state uint8

const (
	opening state = iota
	halfOpen
	established
	// No field tells one connection between two SAPs from the next (TCONS 3.3.4.2), so the
	// pair rests until the old one's PDUs are gone.
	quiet
)

type connection struct {
	id, listen ID // listen is zero if Open made it
	pair       pair
	qos        QoS
	state      state
	handshake  awaited
	rest       timer.Timer

	streams  []*stream // highest priority first
	messages int
	buffers  buffers
}

// stream is one priority of a connection, with its own sequence numbers each way.
type stream struct {
	priority uint8
	sender
	receiver
}

func (c *connection) find(priority uint8) (at int, found bool) {
	return slices.BinarySearchFunc(c.streams, priority, func(s *stream, p uint8) int { return cmp.Compare(p, s.priority) })
}

func (c *connection) stream(priority uint8) *stream {
	at, found := c.find(priority)
	if !found {
		c.streams = slices.Insert(c.streams, at, &stream{priority: priority})
	}
	return c.streams[at]
}

func (c *connection) about(request ID) Notice { return c.pair.about(tcons.Guaranteed, c.id, request) }

// Listen accepts connections, until Close: to a port from one SAP; with the zero SAP, from
// any; with port 0 as well, to any port. They take precedence in that order (TCONS 3.3.2.1).
func (n *Node) Listen(port uint16, from SAP) (ID, error) {
	k := pair{port, from}
	switch {
	case !k.specific() && from != SAP{}:
		return 0, invalid("a listen that names a source needs both ports")
	case n.listens[k] != 0:
		return 0, ErrInUse
	case len(n.listens) >= n.config.Connections:
		return 0, ErrFull
	}
	n.listens[k] = n.newID()
	return n.listens[k], nil
}

// Open starts a connection from a port. An Opened or OpenFailed notice follows.
func (n *Node) Open(now time.Duration, port uint16, to SAP, qos QoS) (ID, error) {
	if err := n.begin(now); err != nil {
		return 0, err
	}
	k := pair{port, to}
	qos, err := qos.or(n.config.QoS)
	if err != nil {
		return 0, err
	}
	old := n.connections[k]
	switch {
	case !k.specific():
		return 0, invalid("port 0 is reserved")
	case old != nil && old.state == quiet:
		return 0, ErrQuiet
	case old != nil:
		return 0, ErrInUse
	case len(n.connections) >= n.config.Connections:
		return 0, ErrFull
	}
	if _, _, err := n.route(to.Address, tcons.Guaranteed.Overhead()); err != nil {
		return 0, err
	}
	c := n.connect(k, qos, 0)
	n.shake(c, opening, tcons.Open)
	return c.id, nil
}

func (n *Node) connect(k pair, qos QoS, listen ID) *connection {
	c := &connection{id: n.newID(), listen: listen, pair: k, qos: qos}
	n.connections[k], n.byID[c.id] = c, c
	return c
}

func (n *Node) control(k pair, t tcons.Type, priority uint8) tcons.PDU {
	p := n.newPDU(tcons.Guaranteed, k, priority)
	p.Type = t
	return p
}

// answer sends a PDU that is not retried. One that finds no route or room is as good as lost.
func (n *Node) answer(p tcons.PDU) { _ = n.enqueue(&entry{pdu: p, class: answer}) }

func (n *Node) shake(c *connection, next state, t tcons.Type) {
	n.settle(&c.handshake)
	c.state, c.handshake = next, awaited{pdu: n.control(c.pair, t, tcons.MaxPriority)}
	n.attempt(c, &c.handshake)
}

func (n *Node) establish(c *connection) {
	n.settle(&c.handshake)
	c.state = established
	n.stats.Guaranteed.Opened++
	kind := Opened
	if c.listen != 0 {
		kind = Established
	}
	n.notify(kind, c.about(c.listen), nil)
}

// onGuaranteed is the state machine of TCONS 3.3.3.
func (n *Node) onGuaranteed(p *tcons.PDU) {
	k := pairOf(p)
	c := n.connections[k]
	switch {
	case c == nil && p.Type == tcons.Open:
		n.onOpen(k)
	case c == nil || c.state == quiet:
		n.stats.Guaranteed.Unexpected++
		if p.Type == tcons.Data || p.Type == tcons.Accept { // figure 3-15
			n.answer(n.control(k, tcons.Close, p.Priority))
		}
	case p.Type == tcons.Close:
		n.lose(c, ErrClosed)
	case p.Type == tcons.Open && c.state == opening: // figure 3-7
		n.shake(c, halfOpen, tcons.Accept)
	case p.Type == tcons.Open && c.state == halfOpen:
		n.hasten(c, &c.handshake)
	case p.Type == tcons.Accept:
		n.answer(n.control(k, tcons.Established, tcons.MaxPriority))
		if c.state != established {
			n.establish(c)
		}
	case p.Type == tcons.Open, c.state == opening:
		// These may belong to another connection between the same SAPs. An Accept would let the
		// peer start its sequence numbers again while this end kept its own.
		n.stats.Guaranteed.Unexpected++
	case p.Type == tcons.ACK, p.Type == tcons.NACK:
		n.onAnswer(c, p)
	default:
		// Data also shows that the Accept arrived, should Established be lost or late.
		if c.state == halfOpen {
			n.establish(c)
		}
		if p.Type == tcons.Data {
			n.onData(c, p)
		}
	}
}

func (n *Node) onOpen(k pair) {
	listen := cmp.Or(n.listens[k], n.listens[pair{port: k.port}], n.listens[pair{}])
	if listen == 0 || len(n.connections) >= n.config.Connections {
		n.stats.Guaranteed.Unexpected++
		n.answer(n.control(k, tcons.Close, tcons.MaxPriority))
		return
	}
	n.shake(n.connect(k, n.config.QoS, listen), halfOpen, tcons.Accept)
}

// sendClose uses the connection's lowest priority, so as not to overtake an ACK.
func (n *Node) sendClose(c *connection) {
	priority := uint8(tcons.MaxPriority)
	if len(c.streams) > 0 {
		priority = c.streams[len(c.streams)-1].priority
	}
	n.answer(n.control(c.pair, tcons.Close, priority))
}

// abort ends a connection that cannot go on, and tells both the peer and the application.
func (n *Node) abort(c *connection, why error) {
	n.sendClose(c)
	n.lose(c, why)
}

// lose ends a connection, and tells the application.
func (n *Node) lose(c *connection, why error) {
	kind, about := Closed, c.about(0)
	if c.state != established {
		kind, about = OpenFailed, c.about(c.listen)
		n.stats.Guaranteed.OpenFailures++
	}
	n.end(c, why)
	n.notify(kind, about, why)
}

func (n *Node) end(c *connection, why error) {
	n.settle(&c.handshake)
	for _, s := range c.streams {
		for _, g := range s.flight {
			n.settle(&g.awaited)
		}
		for _, m := range s.messages {
			n.finish(c, m, why)
		}
		if s.filling != nil {
			n.release(s.filling, why)
		}
	}
	n.returnBuffers(&c.buffers, why)
	c.state, c.streams = quiet, nil
	delete(n.byID, c.id)
	n.startTimer(&c.rest, n.now+n.config.Quiet, func() { delete(n.connections, c.pair) })
}
