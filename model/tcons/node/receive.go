package node

import (
	"bytes"

	"github.com/perigee-hdl/perigee/model/tcons"
)

// receiver is the inbound half of a stream.
//
// A segment that begins or ends a message is acknowledged only once it is in a buffer. So a
// confirmation means delivery, and a sender whose peer has no buffer stops within a window.
type receiver struct {
	next    uint32
	held    map[uint32]*tcons.PDU // within a window from next
	filling *buffer
}

func (n *Node) reply(p *tcons.PDU, t tcons.Type, length uint16) {
	r := n.control(pairOf(p), t, p.Priority)
	r.Seq, r.Length = p.Seq, length
	r.SOM, r.EOM = p.SOM, p.EOM
	n.answer(r)
}

// onDamaged takes a PDU of which only the headers are good (figure 3-13).
func (n *Node) onDamaged(p *tcons.PDU) {
	c := n.connections[pairOf(p)]
	takesData := c != nil && (c.state == established || c.state == halfOpen)
	if takesData && p.Type == tcons.Data && p.Length > 0 {
		n.stats.Guaranteed.NACKsSent++
		n.reply(p, tcons.NACK, p.Length)
	}
}

func (n *Node) onData(c *connection, p *tcons.PDU) {
	s, stats := c.stream(p.Priority), &n.stats.Guaranteed
	ahead := int32(p.Seq - s.next)
	switch {
	case p.Length == 0 || int(ahead) >= n.config.Network.Window:
		stats.Unexpected++
		return
	case ahead < 0: // figure 3-12
		stats.Duplicates++
		n.reply(p, tcons.ACK, p.Length)
		return
	case s.held[p.Seq] != nil:
		stats.Duplicates++
	case ahead == 0 && s.ready(c, p):
		if n.place(c, s, p) {
			n.reply(p, tcons.ACK, p.Length)
			n.drain(c, s)
		}
		return
	default:
		kept := *p
		kept.Data = bytes.Clone(p.Data)
		if s.held == nil {
			s.held = map[uint32]*tcons.PDU{}
		}
		s.held[p.Seq] = &kept
		stats.Waits++
	}
	if p.SOM || p.EOM {
		n.reply(p, tcons.NACK, 0) // no segment is empty, so this can mean "wait"
	} else {
		n.reply(p, tcons.ACK, p.Length)
	}
}

// ready reports whether the next segment in order need not wait for a buffer.
func (r *receiver) ready(c *connection, p *tcons.PDU) bool {
	return !p.SOM || r.filling != nil || len(c.buffers.queue) > 0
}

// place puts the next segment in its buffer, and reports whether the connection survived.
func (n *Node) place(c *connection, s *stream, p *tcons.PDU) bool {
	if p.SOM != (s.filling == nil) {
		n.stats.Guaranteed.Unexpected++
		n.abort(c, ErrProtocol)
		return false
	}
	if p.SOM {
		s.filling = n.claim(&c.buffers)
		s.filling.about.Priority = s.priority
	}
	if !s.filling.fill(p.Data) {
		n.abort(c, ErrTooLong)
		return false
	}
	s.next++
	if p.EOM {
		n.stats.Guaranteed.Delivered++
		n.release(s.filling, nil)
		s.filling = nil
	}
	return true
}

// drain places the held segments whose turn has come.
func (n *Node) drain(c *connection, s *stream) {
	for p := s.held[s.next]; p != nil && s.ready(c, p); p = s.held[s.next] {
		delete(s.held, p.Seq)
		if !n.place(c, s, p) {
			return
		}
		if p.SOM || p.EOM {
			n.reply(p, tcons.ACK, p.Length)
		}
	}
}

// resume offers a new buffer to the highest priority that waits for one.
func (n *Node) resume(c *connection) {
	for _, s := range c.streams {
		if c.state == established {
			n.drain(c, s)
		}
	}
}
