package linksim

import (
	"container/heap"
	"fmt"
	"math/rand/v2"
	"time"
)

// Station is an engine on one or more of a Network's media. Stations and media are known by
// their places in the lists that NewNetwork was given.
type Station interface {
	Receive(now time.Duration, medium, from int, frame []byte) error
	// Transmit appends the next frame, or nothing, and names the station that it is for. It is
	// called only when the medium is free.
	Transmit(now time.Duration, medium int, dst []byte) (frame []byte, to int, err error)
	// Advance runs the timers that are due, and Deadline says when the next is.
	Advance(now time.Duration)
	Deadline() (at time.Duration, ok bool)
}

// Medium joins stations. Each sends on a channel of its own, as through a switch that never
// blocks, unless the medium is a bus.
type Medium struct {
	Channel
	Stations []int
	// Bus carries one frame at a time. Stations that have frames take turns.
	Bus bool
	// FrameTime, if set, replaces Rate, for a medium whose line code or framing takes time.
	FrameTime func(octets int) time.Duration
}

// wire is a channel and the stations that send on it.
type wire struct {
	direction
	medium  int
	senders []int
	turn    int
}

// Network is stations joined by media.
type Network struct {
	// Step, if set, runs after anything has happened, as a client of the stations would. Its
	// error ends the run.
	Step func() error

	stations []Station
	wires    []wire
	attached map[[2]int]bool // medium, station
	now      time.Duration
	events   events
	count    uint64
	buffer   []byte
	err      error // of the last arrival
}

// NewNetwork returns a network at time zero.
func NewNetwork(seed uint64, stations []Station, media []Medium) (*Network, error) {
	n := &Network{stations: stations, attached: map[[2]int]bool{}}
	for i, m := range media {
		if err := m.check(); err != nil {
			return nil, fmt.Errorf("medium %d: %w", i, err)
		}
		for place, s := range m.Stations {
			if s < 0 || s >= len(stations) || n.attached[[2]int{i, s}] {
				return nil, fmt.Errorf("medium %d: station %d is unknown or repeated", i, s)
			}
			n.attached[[2]int{i, s}] = true
			if place == 0 || !m.Bus {
				random := rand.New(rand.NewPCG(seed, uint64(i)<<32|uint64(place)))
				n.wires = append(n.wires, wire{direction: direction{Channel: m.Channel, random: random, frameTime: m.FrameTime}, medium: i})
			}
			w := &n.wires[len(n.wires)-1]
			w.senders = append(w.senders, s)
		}
	}
	return n, nil
}

// Now returns the virtual time.
func (n *Network) Now() time.Duration { return n.now }

// Counts returns the counts of all that was sent on a medium, and the share of the time so
// far for which its busiest channel was in use.
func (n *Network) Counts(medium int) (sum Counts, load float64) {
	for _, w := range n.wires {
		if w.medium != medium {
			continue
		}
		c := w.counts
		sum = Counts{
			sum.Sent + c.Sent, sum.Octets + c.Octets, sum.Lost + c.Lost, sum.Reordered + c.Reordered,
			sum.Duplicated + c.Duplicated, sum.Corrupted + c.Corrupted, sum.Delivered + c.Delivered,
		}
		if w.busy > 0 {
			load = max(load, float64(w.busy)/float64(max(n.now, w.freeAt)))
		}
	}
	return sum, load
}

// At schedules an action.
func (n *Network) At(at time.Duration, action func()) {
	n.count++
	heap.Push(&n.events, &event{at: at, order: n.count, action: action})
}

// Run is as Link's.
func (n *Network) Run(limit time.Duration) error {
	for still := 0; still < maxStill; still++ {
		sent, err := n.transmit()
		if err != nil {
			return err
		}
		if !sent {
			next, ok := n.next()
			switch {
			case !ok:
				return nil
			case next > limit:
				return ErrBusy
			case next > n.now:
				n.now, still = next, 0
			}
			if err := n.happen(); err != nil {
				return err
			}
		}
		if n.Step != nil {
			if err := n.Step(); err != nil {
				return err
			}
		}
	}
	return ErrBusy
}

func (n *Network) transmit() (sent bool, err error) {
	for i := range n.wires {
		w := &n.wires[i]
		for tried := 0; tried < len(w.senders) && w.freeAt <= n.now; tried++ {
			from, to := w.senders[w.turn], 0
			w.turn = (w.turn + 1) % len(w.senders)
			if n.buffer, to, err = n.stations[from].Transmit(n.now, w.medium, n.buffer[:0]); err != nil {
				return false, fmt.Errorf("station %d at %v: %w", from, n.now, err)
			}
			if len(n.buffer) == 0 {
				continue
			}
			if !n.attached[[2]int{w.medium, to}] {
				return false, fmt.Errorf("station %d at %v: station %d is not on medium %d", from, n.now, to, w.medium)
			}
			sent = true
			w.carry(n.now, n.buffer, func(at time.Duration, frame []byte) {
				n.At(at, func() {
					w.counts.Delivered++
					if err := n.stations[to].Receive(n.now, w.medium, from, frame); err != nil {
						n.err = fmt.Errorf("station %d at %v: %w", to, n.now, err)
					}
				})
			})
		}
	}
	return sent, nil
}

func (n *Network) next() (at time.Duration, ok bool) {
	consider := func(t time.Duration, set bool) {
		if set && (!ok || t < at) {
			at, ok = t, true
		}
	}
	if len(n.events) > 0 {
		consider(n.events[0].at, true)
	}
	for _, s := range n.stations {
		consider(s.Deadline())
	}
	for i := range n.wires {
		consider(n.wires[i].freeAt, n.wires[i].freeAt > n.now)
	}
	return at, ok
}

// happen runs every event that is due, then the timers. Nothing is sent in between, so a
// frame that arrives as a time slot opens can leave in that slot.
func (n *Network) happen() error {
	for n.err = nil; n.err == nil && len(n.events) > 0 && n.events[0].at <= n.now; {
		heap.Pop(&n.events).(*event).action()
	}
	for _, s := range n.stations {
		if at, ok := s.Deadline(); ok && at <= n.now {
			s.Advance(n.now)
		}
	}
	return n.err
}
