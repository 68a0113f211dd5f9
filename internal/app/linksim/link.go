// Package linksim joins protocol engines by a simulated link or network, in virtual time. It
// knows no protocol. The same seed gives the same run.
package linksim

import (
	"container/heap"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"
)

// Node is an engine at one end of a link.
type Node interface {
	Receive(now time.Duration, frame []byte) error
	// Transmit appends the next frame, or nothing. It is called only when the link is free.
	Transmit(now time.Duration, dst []byte) ([]byte, error)
	// Advance runs the timers that are due, and Deadline says when the next is.
	Advance(now time.Duration)
	Deadline() (at time.Duration, ok bool)
}

// Frame is a frame as it is sent. Data is valid only during the call that gets it.
type Frame struct {
	Time time.Duration
	From int // the node: 0 or 1
	Data []byte
}

// ErrBusy means that Run's time or steps ran out while there was more to do.
var ErrBusy = errors.New("the link has not fallen quiet")

// maxStill is the most steps at one instant, so that nodes that answer each other for ever
// on an instant link cannot hang a run.
const maxStill = 1 << 22

// Link is two nodes and a channel from each to the other.
type Link struct {
	Tap  func(Frame) // if set, sees each frame before the channel has harmed it
	Step func()      // if set, runs after anything has happened, as a client of the nodes would

	nodes  [2]Node
	from   [2]direction
	now    time.Duration
	events events
	count  uint64
	buffer []byte
}

// New returns a link at time zero. channels[i] carries what nodes[i] sends.
func New(seed uint64, nodes [2]Node, channels [2]Channel) (*Link, error) {
	l := &Link{nodes: nodes}
	for i, c := range channels {
		if err := c.check(); err != nil {
			return nil, fmt.Errorf("channel %d: %w", i, err)
		}
		l.from[i] = direction{Channel: c, random: rand.New(rand.NewPCG(seed, uint64(i)))}
	}
	return l, nil
}

// Now returns the virtual time.
func (l *Link) Now() time.Duration { return l.now }

// Counts returns the counts of what a node has sent.
func (l *Link) Counts(from int) Counts { return l.from[from].counts }

// At schedules an action, such as a request or a link state cue.
func (l *Link) At(at time.Duration, action func()) { l.schedule(event{at: at, action: action}) }

func (l *Link) schedule(e event) {
	l.count++
	e.order = l.count
	heap.Push(&l.events, &e)
}

// Run goes on until nothing is in flight, queued, scheduled or timed. Its error is a node's,
// or ErrBusy if that would be after the limit; it may then be called again.
func (l *Link) Run(limit time.Duration) error {
	for still := 0; still < maxStill; still++ {
		sent, err := l.transmit()
		if err != nil {
			return err
		}
		if !sent {
			next, ok := l.next()
			switch {
			case !ok:
				return nil
			case next > limit:
				return ErrBusy
			case next > l.now:
				l.now, still = next, 0
			}
			if err := l.happen(); err != nil {
				return err
			}
		}
		if l.Step != nil {
			l.Step()
		}
	}
	return ErrBusy
}

func (l *Link) transmit() (sent bool, err error) {
	for i, node := range l.nodes {
		if l.from[i].freeAt > l.now {
			continue
		}
		if l.buffer, err = node.Transmit(l.now, l.buffer[:0]); err != nil {
			return false, fmt.Errorf("node %d at %v: %w", i, l.now, err)
		}
		if len(l.buffer) == 0 {
			continue
		}
		sent = true
		if l.Tap != nil {
			l.Tap(Frame{l.now, i, l.buffer})
		}
		l.from[i].carry(l.now, l.buffer, func(at time.Duration, frame []byte) {
			l.schedule(event{at: at, from: i, frame: frame})
		})
	}
	return sent, nil
}

func (l *Link) next() (at time.Duration, ok bool) {
	consider := func(t time.Duration, set bool) {
		if set && (!ok || t < at) {
			at, ok = t, true
		}
	}
	if len(l.events) > 0 {
		consider(l.events[0].at, true)
	}
	for i, node := range l.nodes {
		consider(node.Deadline())
		consider(l.from[i].freeAt, l.from[i].freeAt > l.now)
	}
	return at, ok
}

// happen runs one event that is due or, with none, the nodes' timers.
func (l *Link) happen() error {
	if len(l.events) == 0 || l.events[0].at > l.now {
		for _, node := range l.nodes {
			node.Advance(l.now)
		}
		return nil
	}
	e := heap.Pop(&l.events).(*event)
	if e.action != nil {
		e.action()
		return nil
	}
	l.from[e.from].counts.Delivered++
	if err := l.nodes[1-e.from].Receive(l.now, e.frame); err != nil {
		return fmt.Errorf("node %d at %v: %w", 1-e.from, l.now, err)
	}
	return nil
}
