package tconssim

import (
	"errors"

	"github.com/perigee-hdl/perigee/model/tcons/node"
)

const (
	listenPort = 1
	firstPort  = 0x8000 // callers take the ports from here up, in turn
)

// caller sends all of a node's guaranteed flows to one destination, on one connection. After
// a failure it opens another for later messages, and never sends a message twice.
type caller struct {
	*station
	to         node.SAP
	attempts   uint16
	connection node.ID // zero if there is none
	open       bool
	waiting    []messageID
	sent       map[node.ID]messageID // until they are confirmed or have failed
}

func (s *station) callerOf(to int) *caller {
	if s.callers[to] == nil {
		sap := node.SAP{Address: s.sim.nodes[to].address, Port: listenPort}
		s.callers[to] = &caller{station: s, to: sap, sent: map[node.ID]messageID{}}
	}
	return s.callers[to]
}

func (c *caller) send(id messageID) {
	c.waiting = append(c.waiting, id)
	c.flush()
}

func (c *caller) flush() {
	if c.connection == 0 && len(c.waiting) > 0 {
		c.connect()
	}
	for c.open && len(c.waiting) > 0 {
		id := c.waiting[0]
		request, err := c.Send(c.now(), c.connection, c.sim.flows[id.flow()].priority, c.sim.ledger.contents(id))
		if err != nil {
			if !errors.Is(err, node.ErrFull) && !errors.Is(err, node.ErrNotOpen) { // a notice follows either
				c.sim.keep(err)
			}
			return
		}
		c.sent[request], c.waiting = id, c.waiting[1:]
	}
}

// connect takes a new port, so as not to wait for the last one's quiet time.
func (c *caller) connect() {
	c.attempts++
	id, err := c.Open(c.now(), firstPort|c.attempts, c.to, node.QoS{})
	switch {
	case err == nil:
		c.connection, c.calls[id] = id, c
	case refusal(err):
		c.giveUp()
	default:
		c.sim.keep(err)
	}
}

func (c *caller) giveUp() {
	for _, id := range c.waiting {
		c.sim.ledger.fail(id)
	}
	c.waiting = nil
}

func (c *caller) note(n node.Notice) {
	switch n.Kind {
	case node.Opened:
		c.open = true
	case node.Confirmed:
		c.sim.ledger.confirm(c.sent[n.Request])
		delete(c.sent, n.Request)
	case node.SendFailed:
		c.sim.ledger.fail(c.sent[n.Request])
		delete(c.sent, n.Request)
		return
	case node.OpenFailed:
		c.giveUp()
		fallthrough
	case node.Closed:
		delete(c.calls, c.connection)
		c.connection, c.open = 0, false
	}
	c.flush()
}

// answerer receives the guaranteed flows from one source.
type answerer struct {
	flow       int // the first, which takes the blame for data that names none
	largest    int
	priorities map[uint8]bool
	connection node.ID
	port       uint16 // the source's, on that connection
}

func (s *station) expect(i int) {
	f := &s.sim.flows[i]
	from := s.sim.nodes[f.from].address
	if s.answerers[from] == nil {
		s.answerers[from] = &answerer{flow: i, priorities: map[uint8]bool{}}
	}
	a := s.answerers[from]
	a.largest, a.priorities[f.priority] = max(a.largest, f.size), true
}

// answer takes a new connection. The service keeps order within one, so the source's older
// connection is closed, in case its Close was lost and its data is still on the way.
func (s *station) answer(n node.Notice) {
	a := s.answerers[n.Remote.Address]
	if a == nil || a.connection != 0 && int16((n.Remote.Port-a.port)<<1) < 0 {
		_ = s.Close(s.now(), n.Connection) // it may have ended already
		return
	}
	_ = s.Close(s.now(), a.connection) // likewise, or there was none
	a.connection, a.port = n.Connection, n.Remote.Port
	for range len(a.priorities) { // each may be in the middle of a message
		s.keepPosted(a.flow, make([]byte, a.largest), func(b []byte) (node.ID, error) { return s.Post(s.now(), n.Connection, b) })
	}
}
