package node

import (
	"maps"
	"time"
)

// A fragment starts with one octet of these flags and a count. The draft leaves the format
// to each medium (TCONS 4.3.4).
const (
	firstFragment  = 0x80
	lastFragment   = 0x40
	paddedFragment = 0x20
	laneShift      = 4
	countMask      = 0x0f
)

// A slot can begin between two fragments of other traffic, so scheduled PDUs have a lane of
// their own, which is reassembled apart.
const (
	spareLane = iota
	scheduledLane
)

// lane is the PDU that is leaving.
type lane struct {
	number uint8
	entry  *entry
	rest   []byte
	// count runs on from one PDU to the next, so that the halves of two seldom join.
	count uint8
}

// partial is a PDU that is arriving.
type partial struct {
	data   []byte
	active bool
	header uint8 // of the latest fragment
}

// link is a node's attachment to a sub-network.
type link struct {
	Subnet
	timetable timetable
	queue     queue
	lanes     [2]lane
	partials  map[uint16]*[2]partial // by physical address, for stations only

	owners           map[int]*channel // of the slots in which this node sends
	usedSlot         time.Duration    // the end of the latest one that it used
	scheduledWaiting int
}

func newLink(s Subnet, t timetable) *link {
	s.Stations = maps.Clone(s.Stations)
	l := &link{Subnet: s, timetable: t, partials: map[uint16]*[2]partial{}, owners: map[int]*channel{}}
	l.lanes[scheduledLane].number = scheduledLane
	for _, physical := range s.Stations {
		l.partials[physical] = new([2]partial)
	}
	return l
}

func (l *link) waiting() bool {
	midPDU := l.lanes[spareLane].entry != nil || l.lanes[scheduledLane].entry != nil
	return midPDU || l.scheduledWaiting > 0 || len(l.queue.entries) > 0
}

// frameSize returns the size of the next frame, with so many octets of a PDU to go.
func (s Subnet) frameSize(rest int) int {
	if s.Medium == SpaceWire {
		return rest
	}
	size := min(1+rest, s.Fragment)
	if s.Medium == MIL1553 {
		size += size % 2
	}
	return size
}

// frameCrossing returns how long the next frame takes to arrive.
func (s Subnet) frameCrossing(rest int) time.Duration {
	return s.FrameTime(s.frameSize(rest)) + s.Delay
}

// crossing returns how long a whole PDU takes to arrive.
func (s Subnet) crossing(size int) time.Duration {
	full := 0
	if s.Medium != SpaceWire {
		full = (size - 1) / (s.Fragment - 1)
	}
	return time.Duration(full)*s.FrameTime(s.Fragment) + s.frameCrossing(size-full*(s.Fragment-1))
}

// fragment appends a lane's next frame, and empties the lane after the last.
func (l *link) fragment(dst []byte, from *lane) []byte {
	take := len(from.rest)
	if l.Medium == SpaceWire {
		dst = append(dst, from.rest...)
	} else {
		take = min(take, l.Fragment-1)
		header := from.number<<laneShift | from.count&countMask
		from.count++
		if len(from.rest) == len(from.entry.framed) {
			header |= firstFragment
		}
		if take == len(from.rest) {
			header |= lastFragment
		}
		padding := l.frameSize(take) - 1 - take
		if padding > 0 {
			header |= paddedFragment
		}
		dst = append(dst, header)
		dst = append(dst, from.rest[:take]...)
		dst = append(dst, make([]byte, padding)...)
	}
	from.rest = from.rest[take:]
	if len(from.rest) == 0 {
		from.entry, from.rest = nil, nil
	}
	return dst
}

// reassemble returns the PDU that a frame completes. It is good until the next frame.
func (n *Node) reassemble(l *link, from uint16, frame []byte) (pdu []byte, whole bool) {
	stats, partials := &n.stats.Convergence, l.partials[from]
	switch {
	case partials == nil:
		stats.Strangers++
		return nil, false
	case l.Medium == SpaceWire:
		return frame, true
	case len(frame) < 2 || len(frame) > l.Fragment:
		stats.BadFrames++
		return nil, false
	}
	header, data := frame[0], frame[1:]
	if header&paddedFragment != 0 {
		data = data[:len(data)-1]
	}
	p := &partials[header>>laneShift&1]
	switch {
	case header&firstFragment != 0:
		if p.active && header != p.header {
			stats.Incomplete++
		}
		p.data, p.active = p.data[:0], true
	case !p.active, header == p.header: // CAN repeats a frame after an error in its last bit
		stats.BadFrames++
		return nil, false
	case header&countMask != (p.header+1)&countMask,
		len(p.data)+len(data) > max(n.config.Network.MTU, n.config.Network.SMTU):
		// TCONS 4.3.3
		p.active = false
		stats.Incomplete++
		return nil, false
	}
	p.data = append(p.data, data...)
	p.header = header
	p.active = header&lastFragment == 0
	return p.data, !p.active
}
