package engine

import (
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
)

// maxConnectionID is the highest, and also their number: zero is no ID.
const maxConnectionID = 255

// label names a connection ID between two hosts.
type label struct {
	local, remote netip.Addr
	id            uint8
}

func (p pair) label(id uint8) label { return label{p.local.Addr(), p.remote.Addr(), id} }

// retiredID is one that old segments may carry until some time.
type retiredID struct {
	label label
	until time.Duration
}

// contexts shares out the device's slots and the connection IDs among an engine's connections.
type contexts struct {
	free    []uint16
	taken   map[label]bool // the IDs that this end has announced
	retired fifo.Queue[retiredID]
	inbound map[label]*Conn // by the ID that the peer sends
	lastID  uint8
}

func newContexts(n int) contexts {
	x := contexts{taken: map[label]bool{}, inbound: map[label]*Conn{}}
	for i := range n {
		x.free = append(x.free, uint16(n-1-i))
	}
	return x
}

// reserve fails if the slots, or the IDs between the two hosts, have run out.
func (x *contexts) reserve(between pair, now time.Duration) (slot uint16, id uint8, ok bool) {
	for x.retired.Len() > 0 && x.retired.At(0).until <= now {
		old, _ := x.retired.Pop()
		delete(x.taken, old.label)
	}
	if len(x.free) == 0 {
		return 0, 0, false
	}
	for range maxConnectionID {
		x.lastID = x.lastID%maxConnectionID + 1
		l := between.label(x.lastID)
		if x.taken[l] {
			continue
		}
		x.taken[l] = true
		last := len(x.free) - 1
		slot = x.free[last]
		x.free = x.free[:last]
		return slot, l.id, true
	}
	return 0, 0, false
}

// release frees the slot now, and the ID at reuseAt.
func (x *contexts) release(slot uint16, own label, reuseAt time.Duration) {
	x.free = append(x.free, slot)
	x.retired.Push(retiredID{own, reuseAt})
}

// bind gives an ID's segments to a connection. The peer has done with any older use of the ID.
func (x *contexts) bind(l label, c *Conn) { x.inbound[l] = c }

// unbind leaves the ID alone if it has passed to a newer connection.
func (x *contexts) unbind(l label, c *Conn) {
	if x.inbound[l] == c {
		delete(x.inbound, l)
	}
}
