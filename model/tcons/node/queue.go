package node

import (
	"slices"
	"sort"

	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// class says which limit an entry counts against.
type class uint8

const (
	own      class = iota // Config.TransmitQueue
	transit               // Config.ReceiveQueue
	answer                // maxAnswers
	windowed              // its connection's window
	classes
)

// maxAnswers limits the ACKs and the like that wait for one sub-network. A retry makes
// up for one that is lost.
const maxAnswers = 1024

// entry is a PDU that waits for a sub-network.
type entry struct {
	pdu    tcons.PDU // only the header, if it is being forwarded
	framed []byte    // nil until one of this node's own starts to leave
	class  class
	to     uint16 // a physical address
	queue  *queue // nil once it has started to leave
	expiry timer.Timer
	sent   func() // called with the last frame
}

func (e *entry) size() int {
	if e.framed != nil {
		return len(e.framed)
	}
	return e.pdu.Service.Overhead() + len(e.pdu.Data)
}

// queue is in order of priority, then of arrival.
type queue struct {
	entries []*entry
	counts  [classes]int
}

func (q *queue) push(e *entry) {
	at := sort.Search(len(q.entries), func(i int) bool { return q.entries[i].pdu.Priority < e.pdu.Priority })
	q.entries = slices.Insert(q.entries, at, e)
	q.counts[e.class]++
	e.queue = q
}

// leave takes e out of its queue, if it is in one.
func (e *entry) leave() {
	q := e.queue
	if q == nil {
		return
	}
	if at := slices.Index(q.entries, e); at == 0 {
		shift(&q.entries)
	} else {
		q.entries = slices.Delete(q.entries, at, at+1)
	}
	q.counts[e.class]--
	e.queue = nil
}

// evict drops one of the forwarded PDUs of the lowest priority (TCONS 4.2.6).
func (q *queue) evict(rule Overflow) {
	var victim *entry
	for _, e := range slices.Backward(q.entries) {
		if e.class != transit {
			continue
		}
		if victim != nil && (rule == DropNewest || e.pdu.Priority > victim.pdu.Priority) {
			break
		}
		victim = e
	}
	victim.leave()
}

// spareLane returns the lane of unscheduled PDUs if it has a frame that will have arrived
// before the next reserved slot.
func (n *Node) spareLane(l *link) *lane {
	lane := &l.lanes[spareLane]
	if lane.entry != nil {
		if !l.timetable.clear(n.now, l.frameCrossing(len(lane.rest))) {
			return nil
		}
		return lane
	}
	if len(l.queue.entries) == 0 {
		return nil
	}
	e := l.queue.entries[0]
	if !l.timetable.clear(n.now, l.frameCrossing(e.size())) {
		return nil
	}
	e.leave()
	n.timers.Stop(&e.expiry)
	n.load(lane, e)
	return lane
}

func (n *Node) load(into *lane, e *entry) {
	if e.framed == nil {
		e.framed = n.frame(&e.pdu)
	}
	into.entry, into.rest = e, e.framed
}
