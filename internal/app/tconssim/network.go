// Package tconssim reads the description of a TCONS network and its traffic, and simulates
// it. docs/tcons.md has the format.
package tconssim

import (
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/tcons"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

// The limits of a description.
const (
	maxSubnetworks = 32
	maxNodes       = 64
	maxFlows       = 256
	maxSlots       = 1024
	maxName        = 64
	maxMessages    = 1_000_000 // in all flows
	maxOctets      = 256 << 20 // in all flows
	maxSize        = 1 << 20
	minSize        = 4 // a message starts with its number
	minRate        = 1e3
	maxRate        = 10e9
	maxTime        = 24 * time.Hour
)

// Network is a description that has been checked.
type Network struct {
	duration    time.Duration
	ttl         int
	queue       int
	timeout     time.Duration
	retries     int
	shared      node.Network // what all nodes agree on
	subnetworks []subnetwork
	nodes       []host
	flows       []flow
}

type subnetwork struct {
	name    string
	medium  node.Medium
	channel linksim.Channel
	nodes   []int
}

type host struct {
	name    string
	address uint16
	on      []int
	routes  map[int]hop // by destination
}

// hop is a step of a path.
type hop struct{ to, subnetwork int }

type flow struct {
	name            string
	service         tcons.Service
	from, to        int
	priority        uint8
	size, count     int
	start, interval time.Duration
	bound           time.Duration
}

func (f *flow) offeredAt(message int) time.Duration {
	return f.start + time.Duration(message)*f.interval
}

// offeredWithin reports whether the last message is offered by then. It divides, since that
// message's time may overflow.
func (f *flow) offeredWithin(limit time.Duration) bool {
	if f.start > limit {
		return false
	}
	return f.interval == 0 || time.Duration(f.count-1) <= (limit-f.start)/f.interval
}

// neighbour returns the hop over the first of from's sub-networks that to is on.
func (n *Network) neighbour(from, to int) (hop, bool) {
	for _, s := range n.nodes[from].on {
		if from != to && slices.Contains(n.nodes[to].on, s) {
			return hop{to, s}, true
		}
	}
	return hop{}, false
}

// overheads is what each medium adds to a frame, in octets' worth of time.
var overheads = [...]int{
	node.SpaceWire: 2, // the address and the end of packet
	node.CAN:       8, // an extended frame's fields and the gap after it
	node.MIL1553:   6, // the command and status words, the response time and the gap
}

// subnet describes a sub-network to the services. A node's place in the file is its physical
// address.
func (n *Network) subnet(s subnetwork) node.Subnet {
	subnet := node.Subnet{
		Medium: s.medium, Stations: map[uint16]uint16{}, Overhead: overheads[s.medium], Delay: s.channel.Delay,
		// An octet takes 10 bits on all three: a character, the most stuffing, half a word.
		Rate: s.channel.Rate * 8 / 10,
	}
	if s.channel.Reorder > 0 {
		subnet.Delay += s.channel.Jitter
	}
	for _, i := range s.nodes {
		subnet.Stations[n.nodes[i].address] = uint16(i)
	}
	return subnet
}
