package node

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// Medium is a kind of sub-network.
type Medium uint8

// The media.
const (
	SpaceWire Medium = iota // a PDU is one frame
	CAN                     // frames of up to 8 octets
	MIL1553                 // frames of up to 64 octets, in 16-bit words
)

// Subnet describes a sub-network.
type Subnet struct {
	Medium Medium
	// Stations is the address translation table: the physical address of each node on the
	// sub-network, by onboard address.
	Stations map[uint16]uint16
	// Fragment is the size of a full frame. Zero takes the medium's limit.
	Fragment int

	// The schedule relies on these.
	Rate     uint64        // bits a second; zero has no limit
	Overhead int           // what the medium adds to a frame, in octets' worth of time
	Delay    time.Duration // the most from the end of a frame until its node has it
}

// FrameTime returns how long a frame of so many octets holds the medium, rounded up.
func (s Subnet) FrameTime(octets int) time.Duration {
	bits := uint64(octets+s.Overhead) * 8
	if s.Rate == 0 || bits == 0 {
		return 0
	}
	return time.Duration((bits*uint64(time.Second)-1)/s.Rate + 1)
}

func (m Medium) largestFrame() int {
	switch m {
	case CAN:
		return 8
	case MIL1553:
		return 64
	}
	return 0
}

func (s Subnet) check() error {
	switch {
	case s.Medium > MIL1553:
		return invalid("medium %d is unknown", s.Medium)
	case s.Medium == SpaceWire && s.Fragment != 0:
		return invalid("SpaceWire has no fragments")
	case s.Medium == MIL1553 && s.Fragment%2 != 0:
		return invalid("a MIL-STD-1553 fragment is a whole number of words")
	case s.Medium != SpaceWire:
		if err := within("the fragment size", s.Fragment, 2, s.Medium.largestFrame()); err != nil {
			return err
		}
	}
	owners := map[uint16]uint16{}
	for _, address := range slices.Sorted(maps.Keys(s.Stations)) {
		physical := s.Stations[address]
		if other, taken := owners[physical]; taken {
			return invalid("nodes %d and %d share physical address %d", other, address, physical)
		}
		owners[physical] = address
	}
	return errors.Join(within("the overhead", s.Overhead, 0, 1024), interval("the delay", s.Delay))
}

// Network holds the parameters on which all nodes agree. A sub-network is known by its
// index in Subnets, and a channel by its index in Schedule.Channels.
type Network struct {
	MTU      int // of a best-effort or guaranteed PDU, headers and CRC included; 256
	SMTU     int // of a scheduled PDU; the MTU
	Window   int // segments in flight, for each priority of a connection; 8
	Subnets  []Subnet
	Schedule Schedule
}

func (w Network) withDefaults() Network {
	w.MTU, w.Window = cmp.Or(w.MTU, 256), cmp.Or(w.Window, 8)
	w.SMTU = cmp.Or(w.SMTU, w.MTU)
	w.Subnets = slices.Clone(w.Subnets)
	for i := range w.Subnets {
		s := &w.Subnets[i]
		s.Fragment = cmp.Or(s.Fragment, s.Medium.largestFrame())
	}
	w.Schedule.Channels = slices.Clone(w.Schedule.Channels)
	for i := range w.Schedule.Channels {
		c := &w.Schedule.Channels[i]
		c.Size, c.Depth = cmp.Or(c.Size, w.SMTU-tcons.Scheduled.Overhead()), cmp.Or(c.Depth, 1)
	}
	return w
}

// PartError is Check's complaint about one sub-network or channel. The other index is -1.
type PartError struct {
	Subnet, Channel int
	Err             error
}

func (e *PartError) Error() string {
	if e.Channel >= 0 {
		return fmt.Sprintf("channel %d: %v", e.Channel, e.Err)
	}
	return fmt.Sprintf("sub-network %d: %v", e.Subnet, e.Err)
}

func (e *PartError) Unwrap() error { return e.Err }

// Check says why New would refuse the network. The error wraps ErrInvalid or ErrConflict.
func (w Network) Check() error {
	w = w.withDefaults()
	if err := cmp.Or(
		within("the MTU", w.MTU, tcons.Guaranteed.Overhead()+1, ip.MaxPacket),
		within("the scheduled MTU", w.SMTU, tcons.Scheduled.Overhead()+1, ip.MaxPacket),
		within("the window", w.Window, 1, 1024),
	); err != nil {
		return err
	}
	for i, s := range w.Subnets {
		if err := s.check(); err != nil {
			return &PartError{Subnet: i, Channel: -1, Err: err}
		}
	}
	return w.checkSchedule()
}
