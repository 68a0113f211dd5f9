package node

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/model/tcons"
)

const (
	maxSlots = 4096
	maxHops  = 16
	maxDepth = 256
)

// Schedule divides time into epochs of equal slots, numbered from 0 (TCONS 5.1.2). With no
// channels, all time is spare.
type Schedule struct {
	Slot     time.Duration // at most a minute
	Slots    int           // in an epoch; at most 4,096
	Channels []Channel
}

// Channel carries one message a slot, one way, along a fixed path.
type Channel struct {
	Source, Destination SAP
	Size                int   // of the largest message; all that the SMTU allows
	Depth               int   // messages that may wait at the source; 1
	Hops                []Hop // from the source on, each with as many slots as the first
}

// Hop is a channel's crossing of one sub-network, which it has to itself in its slots.
type Hop struct {
	Subnet int
	To     uint16 // the onboard address of the next router, or of the destination
	Slots  []int
}

func (w Network) checkSchedule() error {
	s := w.Schedule
	if len(s.Channels) == 0 {
		return nil
	}
	if s.Slot <= 0 || s.Slot > time.Minute {
		return invalid("a slot must last from 1 ns to a minute")
	}
	if err := within("the number of slots", s.Slots, 1, maxSlots); err != nil {
		return err
	}
	owners, ends := map[[2]int]int{}, map[[2]SAP]int{}
	claim := func(i int, c Channel) error {
		if other, taken := ends[[2]SAP{c.Source, c.Destination}]; taken {
			return fmt.Errorf("%w: channel %d joins the same SAPs", ErrConflict, other)
		}
		ends[[2]SAP{c.Source, c.Destination}] = i
		for _, h := range c.Hops {
			for _, slot := range h.Slots {
				if other, taken := owners[[2]int{h.Subnet, slot}]; taken {
					return fmt.Errorf("%w: slot %d of sub-network %d already belongs to channel %d", ErrConflict, slot, h.Subnet, other)
				}
				owners[[2]int{h.Subnet, slot}] = i
			}
		}
		return nil
	}
	for i, c := range s.Channels {
		if err := cmp.Or(w.checkChannel(c), claim(i, c)); err != nil {
			return &PartError{Subnet: -1, Channel: i, Err: err}
		}
	}
	return nil
}

func (w Network) checkChannel(c Channel) error {
	if c.Source.Port == 0 || c.Destination.Port == 0 {
		return invalid("port 0 is reserved")
	}
	if err := cmp.Or(
		within("the size", c.Size, 1, w.SMTU-tcons.Scheduled.Overhead()),
		within("the depth", c.Depth, 1, maxDepth),
		within("the number of hops", len(c.Hops), 1, maxHops),
	); err != nil {
		return err
	}
	path := []uint16{c.Source.Address}
	for _, h := range c.Hops {
		if err := within("the sub-network", h.Subnet, 0, len(w.Subnets)-1); err != nil {
			return err
		}
		subnet := w.Subnets[h.Subnet]
		for _, address := range []uint16{path[len(path)-1], h.To} {
			if _, ok := subnet.Stations[address]; !ok {
				return invalid("node %d is no station of sub-network %d", address, h.Subnet)
			}
		}
		if slices.Contains(path, h.To) {
			return invalid("the path returns to node %d", h.To)
		}
		path = append(path, h.To)
		if len(h.Slots) == 0 || len(h.Slots) != len(c.Hops[0].Slots) {
			return invalid("every hop needs the same number of slots, and at least one")
		}
		for _, slot := range h.Slots {
			if err := within("a slot", slot, 0, w.Schedule.Slots-1); err != nil {
				return err
			}
		}
		if need := subnet.crossing(c.Size + tcons.Scheduled.Overhead()); need >= w.Schedule.Slot {
			return fmt.Errorf("%w: a message of %d octets takes %v on sub-network %d, and a slot must be longer", ErrConflict, c.Size, need, h.Subnet)
		}
	}
	if last := path[len(path)-1]; last != c.Destination.Address {
		return invalid("the path ends at node %d, and the destination is %d", last, c.Destination.Address)
	}
	return nil
}

// Bound returns the longest that a message can take from its acceptance by Send to its
// delivery, whatever other traffic there is.
func (w Network) Bound(channel int) (time.Duration, error) {
	if err := cmp.Or(w.Check(), within("the channel", channel, 0, len(w.Schedule.Channels)-1)); err != nil {
		return 0, err
	}
	s := w.withDefaults().Schedule
	c := s.Channels[channel]
	// A message is never later than if every slot before it had been used, so follow such a
	// load. A hop's backlog repeats one epoch after its arrivals do.
	perEpoch := len(c.Hops[0].Slots)
	ends := make([]int, perEpoch*(len(c.Hops)+2)+c.Depth) // of each message's latest slot
	var departures []int
	for _, h := range c.Hops {
		slots, turn := slices.Sorted(slices.Values(h.Slots)), 0
		start := func() int { return turn/perEpoch*s.Slots + slots[turn%perEpoch] }
		for i := range ends {
			for start() < ends[i] {
				turn++
			}
			ends[i] = start() + 1
			turn++
		}
		if departures == nil {
			departures = slices.Clone(ends)
		}
	}
	// At worst a message just misses a slot, and fills the source's queue.
	worst := 0
	for i := c.Depth; i < len(ends); i++ {
		worst = max(worst, ends[i]-(departures[i-c.Depth]-1))
	}
	return time.Duration(worst) * s.Slot, nil
}

// timetable is one sub-network's share of the schedule.
type timetable struct {
	slot     time.Duration
	reserved []bool // nil if no slot is
	spare    []int  // the number of spare slots in a row, from each slot on
	widest   int
}

func (s Schedule) timetable(subnet int) timetable {
	t := timetable{slot: s.Slot}
	for _, c := range s.Channels {
		for _, h := range c.Hops {
			if h.Subnet != subnet {
				continue
			}
			if t.reserved == nil {
				t.reserved, t.spare = make([]bool, s.Slots), make([]int, s.Slots)
			}
			for _, slot := range h.Slots {
				t.reserved[slot] = true
			}
		}
	}
	// Twice round, since a run can span the end of the epoch.
	for i := 2*len(t.spare) - 1; i >= 0; i-- {
		if at := i % s.Slots; !t.reserved[at] {
			t.spare[at] = t.spare[(at+1)%s.Slots] + 1
			t.widest = max(t.widest, t.spare[at])
		}
	}
	return t
}

func (t *timetable) index(now time.Duration) int {
	return int(int64(now/t.slot) % int64(len(t.reserved)))
}

func (t *timetable) slotEnd(now time.Duration) time.Duration { return now - now%t.slot + t.slot }

// clear reports whether the time from now on is spare for as long as need.
func (t *timetable) clear(now, need time.Duration) bool {
	return t.reserved == nil || need < time.Duration(t.spare[t.index(now)])*t.slot-now%t.slot
}

// everClear reports whether clear holds at the start of some slot.
func (t *timetable) everClear(need time.Duration) bool {
	return t.reserved == nil || need < time.Duration(t.widest)*t.slot
}
