package node

import (
	"time"

	"github.com/perigee-hdl/perigee/model/tcons"
)

// Send sends a message on an established connection or an open channel (TCONS 3.3.2.6,
// 3.4.2.2). ErrFull means that too many wait.
//
// On a connection the message must not be empty, and data is the node's until the one
// Confirmed or SendFailed notice that follows. On a channel it is copied, and none follows.
func (n *Node) Send(now time.Duration, on ID, priority uint8, data []byte) (ID, error) {
	if err := n.begin(now); err != nil {
		return 0, err
	}
	priority, err := n.priority(priority)
	if err != nil {
		return 0, err
	}
	if ch := n.open[on]; ch != nil {
		return n.sendScheduled(ch, priority, data)
	}
	if c := n.byID[on]; c != nil && c.state == established {
		return n.sendGuaranteed(c, priority, data)
	}
	return 0, ErrNotOpen
}

// Post registers a buffer for one message on an established connection or an open channel.
// The buffer is the node's until a Received or ReceiveFailed notice returns it. A guaranteed
// message that is too long for it ends the connection, which is how the sender learns.
func (n *Node) Post(now time.Duration, on ID, buffer []byte) (ID, error) {
	if err := n.begin(now); err != nil {
		return 0, err
	}
	if ch := n.open[on]; ch != nil {
		if ch.source {
			return 0, invalid("only a channel's destination receives")
		}
		return n.register(&ch.buffers, ch.pair.about(tcons.Scheduled, on, 0), buffer)
	}
	c := n.byID[on]
	if c == nil || c.state != established {
		return 0, ErrNotOpen
	}
	id, err := n.register(&c.buffers, c.about(0), buffer)
	n.resume(c)
	return id, err
}

// Close ends a connection, a channel or a listen at once; success is the confirmation (TCONS
// 3.3.3.3). Buffers and unconfirmed guaranteed messages come back with ErrClosed. A listen's
// connections outlive it.
func (n *Node) Close(now time.Duration, id ID) error {
	n.Advance(now)
	if ch := n.open[id]; ch != nil {
		n.closeChannel(ch)
		return nil
	}
	if c := n.byID[id]; c != nil {
		n.sendClose(c)
		n.end(c, ErrClosed)
		return nil
	}
	for k, listen := range n.listens {
		if listen == id {
			delete(n.listens, k)
			return nil
		}
	}
	return ErrNotOpen
}
