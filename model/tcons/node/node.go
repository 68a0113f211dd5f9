// Package node is a TCONS end system and router: the network and convergence layers, and
// the best-effort, guaranteed and scheduled services. It is deterministic and does no I/O:
// it takes frames and a time, and gives frames, notices and a deadline. Times count from
// the start of the schedule's first epoch. A Node is not safe for concurrent use.
// docs/tcons.md is the manual.
package node

import (
	"errors"
	"fmt"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// Errors, of calls and in notices.
var (
	ErrInvalid  = errors.New("invalid argument")
	ErrBusy     = errors.New("too many notices wait")
	ErrDevice   = errors.New("the device failed")
	ErrFull     = errors.New("no room")
	ErrNoRoute  = errors.New("no route")
	ErrTooLong  = errors.New("the message is too long")
	ErrInUse    = errors.New("already in use")
	ErrQuiet    = errors.New("a connection between these SAPs ended too recently")
	ErrNotOpen  = errors.New("not open")
	ErrClosed   = errors.New("closed")
	ErrTimeout  = errors.New("timed out")
	ErrNoAnswer = errors.New("the peer did not answer")
	ErrProtocol = errors.New("the peer broke the protocol")
	ErrConflict = errors.New("the schedule has a conflict")
)

// SAP is a service access point. Port 0 is the draft's null: a SAP that has it stands for any.
type SAP struct{ Address, Port uint16 }

func (s SAP) String() string { return fmt.Sprintf("%d:%d", s.Address, s.Port) }

// ID names a connection, an open channel, a listen or a request. A node gives none twice,
// and never zero.
type ID uint64

// DefaultPriority stands for Config.Priority.
const DefaultPriority = 255

// pair is a local port and a remote SAP.
type pair struct {
	port   uint16
	remote SAP
}

func pairOf(p *tcons.PDU) pair { return pair{p.DestinationPort, SAP{p.Source, p.SourcePort}} }

func (k pair) specific() bool { return k.port != 0 && k.remote.Port != 0 }

// Node is an end system, which also forwards what is addressed to others.
type Node struct {
	config  Config
	now     time.Duration
	lastID  ID
	fault   error
	stats   Stats
	timers  timer.Set
	notices []Notice
	scratch []byte

	links  []*link // by sub-network; nil where this node is no station
	routes []Route // narrowest first

	buffers     int
	registered  map[pair]*buffers
	listens     map[pair]ID
	connections map[pair]*connection // quiet ones included
	byID        map[ID]*connection
	channels    map[[2]SAP]*channel // by source and destination
	open        map[ID]*channel
}

// New returns a node. It keeps no slice or map of c.
func New(c Config) (*Node, error) {
	c, err := c.withDefaults()
	if err != nil {
		return nil, err
	}
	n := &Node{
		config:      c,
		links:       make([]*link, len(c.Network.Subnets)),
		registered:  map[pair]*buffers{},
		listens:     map[pair]ID{},
		connections: map[pair]*connection{},
		byID:        map[ID]*connection{},
		channels:    map[[2]SAP]*channel{},
		open:        map[ID]*channel{},
	}
	for i, s := range c.Network.Subnets {
		if _, ok := s.Stations[c.Address]; ok {
			n.links[i] = newLink(s, c.Network.Schedule.timetable(i))
		}
	}
	n.addChannels()
	if err := n.SetRoutes(c.Routes); err != nil {
		return nil, err
	}
	return n, nil
}

// Receive takes a frame, which it does not keep, from a physical address on a sub-network.
// A bad frame is only counted. The error is ErrBusy, if notices are not being taken, or
// wraps ErrInvalid or ErrDevice.
func (n *Node) Receive(now time.Duration, subnet int, from uint16, frame []byte) error {
	l, err := n.link(subnet)
	if err != nil {
		return err
	}
	if err := n.begin(now); err != nil {
		return err
	}
	n.stats.Convergence.Received++
	pdu, whole := n.reassemble(l, from, frame)
	if whole {
		n.onPDU(pdu)
	}
	return n.fault
}

// Transmit appends the next frame for a sub-network to dst, or nothing if none may go now,
// and returns the physical address that it is for. Call it whenever the medium is free: after
// a frame, after any other call, and at the deadline. The error wraps ErrInvalid or ErrDevice.
func (n *Node) Transmit(now time.Duration, subnet int, dst []byte) (frame []byte, to uint16, err error) {
	l, err := n.link(subnet)
	if err != nil {
		return dst, 0, err
	}
	n.Advance(now)
	if n.fault != nil {
		return dst, 0, n.fault
	}
	lane := n.scheduledLane(l)
	if lane == nil {
		lane = n.spareLane(l)
	}
	if lane == nil || n.fault != nil {
		return dst, 0, n.fault
	}
	n.stats.Convergence.Sent++
	e := lane.entry
	dst = l.fragment(dst, lane)
	if lane.entry == nil {
		n.stats.Network.Sent++
		if e.sent != nil {
			e.sent()
		}
	}
	return dst, e.to, nil
}

// Advance runs the timers that are due. Every call that takes a time does so first.
func (n *Node) Advance(now time.Duration) {
	n.now = min(max(n.now, now), endOfTime)
	n.timers.Run(n.now)
}

// Deadline says when to call Advance and Transmit next, if nothing else happens.
func (n *Node) Deadline() (at time.Duration, ok bool) {
	if n.fault != nil {
		return 0, false
	}
	at, ok = n.timers.Next()
	for _, l := range n.links {
		if l != nil && l.timetable.reserved != nil && l.waiting() {
			next := l.timetable.slotEnd(n.now)
			if !ok || next < at {
				at, ok = next, true
			}
		}
	}
	return at, ok
}

// begin starts a call that can lead to notices.
func (n *Node) begin(now time.Duration) error {
	n.Advance(now)
	if n.fault == nil && len(n.notices) >= maxNotices {
		return ErrBusy
	}
	return n.fault
}

func (n *Node) link(subnet int) (*link, error) {
	if subnet < 0 || subnet >= len(n.links) || n.links[subnet] == nil {
		return nil, invalid("node %d is no station of sub-network %d", n.config.Address, subnet)
	}
	return n.links[subnet], nil
}

func (n *Node) newID() ID {
	n.lastID++
	return n.lastID
}

func (n *Node) priority(p uint8) (uint8, error) {
	switch {
	case p == DefaultPriority:
		return n.config.Priority, nil
	case p > tcons.MaxPriority:
		return 0, invalid("priority %d is above %d", p, tcons.MaxPriority)
	}
	return p, nil
}

func (n *Node) newPDU(s tcons.Service, k pair, priority uint8) tcons.PDU {
	return tcons.PDU{
		Header: tcons.Header{
			Destination: k.remote.Address, Source: n.config.Address,
			TTL: n.config.TTL, Priority: priority, Service: s,
		},
		DestinationPort: k.remote.Port, SourcePort: k.port,
	}
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

// shift removes a queue's first element, and lets go of it.
func shift[T any](queue *[]T) T {
	first := (*queue)[0]
	clear((*queue)[:1])
	*queue = (*queue)[1:]
	return first
}

func (n *Node) startTimer(t *timer.Timer, at time.Duration, fire func()) {
	t.Fire = fire
	n.timers.Start(t, at)
}
