package node

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/tcons"
)

type message struct {
	about  Notice
	data   []byte
	cut    int // octets that have become segments
	expiry timer.Timer
}

type segment struct {
	awaited
	acked bool
	held  bool // the peer has it, and cannot place it yet
}

// sender is the outbound half of a stream.
type sender struct {
	messages []*message // unconfirmed
	whole    int        // how many of them are all in segments
	flight   []*segment // from the oldest that is unacknowledged
	seq      uint32     // of the next segment
}

func (n *Node) sendGuaranteed(c *connection, priority uint8, data []byte) (ID, error) {
	switch {
	case len(data) == 0:
		return 0, invalid("a guaranteed message cannot be empty")
	case c.messages >= n.config.Messages:
		return 0, ErrFull
	}
	s, m := c.stream(priority), &message{about: c.about(n.newID()), data: data}
	m.about.Priority = priority
	s.messages = append(s.messages, m)
	c.messages++
	n.stats.Guaranteed.Sent++
	if wait := n.config.SendTimeout; wait > 0 {
		// Giving up one message would leave a gap in the order.
		n.startTimer(&m.expiry, n.now+wait, func() { n.abort(c, ErrTimeout) })
	}
	n.fillWindow(c, s)
	return m.about.Request, nil
}

// fillWindow cuts segments, each as long as the MTU allows (TCONS 3.3.4.6).
func (n *Node) fillWindow(c *connection, s *stream) {
	room := n.config.Network.MTU - tcons.Guaranteed.Overhead()
	for len(s.flight) < n.config.Network.Window && s.whole < len(s.messages) {
		m := s.messages[s.whole]
		end := m.cut + min(room, len(m.data)-m.cut)
		p := n.control(c.pair, tcons.Data, s.priority)
		p.Seq = s.seq
		p.Data = m.data[m.cut:end]
		p.SOM = m.cut == 0
		p.EOM = end == len(m.data)
		m.cut = end
		s.seq++
		if p.EOM {
			s.whole++
		}
		g := &segment{awaited: awaited{pdu: p}}
		// Of the segments that the peer holds, the oldest is enough to learn whether it is alive.
		g.excused = func() bool { return g.held && g != s.flight[0] }
		s.flight = append(s.flight, g)
		n.attempt(c, &g.awaited)
	}
}

// onAnswer takes an ACK or a NACK.
func (n *Node) onAnswer(c *connection, p *tcons.PDU) {
	at, found := c.find(p.Priority)
	if !found {
		n.stats.Guaranteed.Unexpected++
		return
	}
	s := c.streams[at]
	i := slices.IndexFunc(s.flight, func(g *segment) bool { return g.pdu.Seq == p.Seq })
	if i < 0 || s.flight[i].acked {
		return // the answer to a duplicate
	}
	g := s.flight[i]
	switch {
	case p.Type == tcons.NACK && p.Length == 0:
		// An answer restores the retries. Even with none allowed, the sender must be able to ask again.
		g.held, g.retries = true, min(c.qos.Retries, 0)
	case int(p.Length) != len(g.pdu.Data) || p.SOM != g.pdu.SOM || p.EOM != g.pdu.EOM:
		n.stats.Guaranteed.Unexpected++
	case p.Type == tcons.NACK:
		n.stats.Guaranteed.NACKsReceived++
		n.hasten(c, &g.awaited)
	case p.SOM || p.EOM: // acknowledged only once placed, and so after all before it
		n.acknowledged(c, s, s.flight[:i+1])
	default:
		n.acknowledged(c, s, s.flight[i:i+1])
	}
}

func (n *Node) acknowledged(c *connection, s *stream, segments []*segment) {
	for _, g := range segments {
		g.acked = true
		n.settle(&g.awaited)
	}
	for len(s.flight) > 0 && s.flight[0].acked {
		if shift(&s.flight).pdu.EOM {
			s.whole--
			n.finish(c, shift(&s.messages), nil)
		}
	}
	n.fillWindow(c, s)
}

func (n *Node) finish(c *connection, m *message, err error) {
	n.timers.Stop(&m.expiry)
	c.messages--
	if err != nil {
		n.stats.Guaranteed.Failed++
		n.notify(SendFailed, m.about, err)
		return
	}
	n.stats.Guaranteed.Confirmed++
	n.notify(Confirmed, m.about, nil)
}
