package node

import (
	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// buffer is an application's memory, which is the node's until a notice returns it.
type buffer struct {
	about  Notice
	data   []byte // its capacity is the room
	expiry timer.Timer
}

// buffers are used in the order of their registration (TCONS 3.2.1).
type buffers struct {
	queue   []*buffer
	emptied func() // may be nil
}

func (n *Node) register(in *buffers, about Notice, memory []byte) (ID, error) {
	if n.buffers >= n.config.Buffers {
		return 0, ErrFull
	}
	n.buffers++
	about.Request = n.newID()
	b := &buffer{about: about, data: memory[:0:len(memory)]}
	in.queue = append(in.queue, b)
	if wait := n.config.ReceiveTimeout; wait > 0 {
		// All wait equally long, so the one that expires is the first.
		n.startTimer(&b.expiry, n.now+wait, func() { n.release(n.claim(in), ErrTimeout) })
	}
	return about.Request, nil
}

// claim takes the first buffer, of at least one.
func (n *Node) claim(from *buffers) *buffer {
	b := shift(&from.queue)
	n.timers.Stop(&b.expiry)
	if len(from.queue) == 0 && from.emptied != nil {
		from.emptied()
	}
	return b
}

// fill reports whether there was room.
func (b *buffer) fill(data []byte) bool {
	if len(data) > cap(b.data)-len(b.data) {
		return false
	}
	b.data = append(b.data, data...)
	return true
}

// release returns a claimed buffer to its application.
func (n *Node) release(b *buffer, err error) {
	n.buffers--
	kind := Received
	b.about.Data = b.data
	if err != nil {
		kind, b.about.Data = ReceiveFailed, b.data[:0]
	}
	n.notify(kind, b.about, err)
}

func (n *Node) returnBuffers(from *buffers, err error) {
	for len(from.queue) > 0 {
		n.release(n.claim(from), err)
	}
}

// deliver takes a message that is one PDU, and will not be sent again.
func (n *Node) deliver(to *buffers, p *tcons.PDU, stats *DatagramStats) {
	if to == nil || len(to.queue) == 0 {
		stats.NoBuffer++
		return
	}
	b := n.claim(to)
	b.about.Remote, b.about.Priority = pairOf(p).remote, p.Priority
	if !b.fill(p.Data) {
		stats.TooLong++
		n.release(b, ErrTooLong)
		return
	}
	stats.Delivered++
	n.release(b, nil)
}
