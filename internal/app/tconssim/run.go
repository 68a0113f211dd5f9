package tconssim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/tcons"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

const maxSteps = 100_000_000

// simulation is one run of a Network.
type simulation struct {
	*Network
	net      *linksim.Network
	stations []*station
	ledger   *ledger
	err      error // the first of a call that should not have failed
}

func (s *simulation) keep(err error) { s.err = cmp.Or(s.err, err) }

// Run simulates the network, with every node's blocks on one device. The same seed gives the
// same report.
func (n *Network) Run(ctx context.Context, seed uint64, d node.Device) (*Report, error) {
	s := &simulation{Network: n, ledger: newLedger(n.flows)}
	if err := s.build(seed, d); err != nil {
		return nil, err
	}
	steps := 0
	s.net.Step = func() error {
		for _, station := range s.stations {
			station.takeNotices()
		}
		steps++
		if steps > maxSteps {
			return fmt.Errorf("the run is past the limit of %d steps; shorten it, or lengthen its slots", maxSteps)
		}
		return cmp.Or(s.err, ctx.Err())
	}
	for i := range n.flows {
		s.startFlow(i)
	}
	err := s.net.Run(n.duration)
	if err != nil && !errors.Is(err, linksim.ErrBusy) {
		return nil, err
	}
	return s.report(seed, err == nil), nil
}

func (s *simulation) build(seed uint64, d node.Device) (err error) {
	var stations []linksim.Station
	for i, h := range s.nodes {
		c := node.Config{
			Address: h.address, Network: s.shared, Device: d, TTL: uint8(s.ttl),
			TransmitQueue: s.queue, ReceiveQueue: s.queue, QoS: node.QoS{Timeout: s.timeout, Retries: s.retries},
			Buffers: 1 << 16, Connections: 1 << 16,
		}
		for _, to := range slices.Sorted(maps.Keys(h.routes)) {
			address, hop := s.nodes[to].address, h.routes[to]
			c.Routes = append(c.Routes, node.Route{First: address, Last: address, Subnet: hop.subnetwork, Via: s.nodes[hop.to].address})
		}
		station, err := newStation(s, i, c)
		if err != nil {
			return fmt.Errorf("node %s: %w", h.name, err)
		}
		s.stations, stations = append(s.stations, station), append(stations, station)
	}
	var media []linksim.Medium
	for i, sub := range s.subnetworks {
		media = append(media, linksim.Medium{
			Channel: sub.channel, Stations: sub.nodes, Bus: sub.medium != node.SpaceWire, FrameTime: s.shared.Subnets[i].FrameTime,
		})
	}
	s.net, err = linksim.NewNetwork(seed, stations, media)
	return err
}

// startFlow readies both ends of a flow, and schedules its messages one at a time.
func (s *simulation) startFlow(i int) {
	f := &s.flows[i]
	from, to := s.stations[f.from], s.stations[f.to]
	var send func(messageID)
	if f.service == tcons.Guaranteed {
		to.expect(i)
		send = from.callerOf(f.to).send
	} else {
		to.receiveDatagrams(i)
		send = from.datagramSender(i)
	}
	var offer func()
	offer = func() {
		id := s.ledger.offer(i)
		send(id)
		if id.number()+1 < f.count {
			s.net.At(f.offeredAt(id.number()+1), offer)
		}
	}
	s.net.At(f.start, offer)
}

func (s *simulation) report(seed uint64, finished bool) *Report {
	r := &Report{Seed: seed, Time: s.net.Now(), Finished: finished, Flows: s.ledger.report()}
	if !finished {
		r.Time = s.duration
	}
	for i, sub := range s.subnetworks {
		c, load := s.net.Counts(i)
		r.Subnetworks = append(r.Subnetworks, SubnetworkReport{sub.name, c.Sent, c.Lost, c.Corrupted, c.Reordered, load})
	}
	for i, station := range s.stations {
		c := station.Stats()
		drops := map[string]uint64{
			"incomplete":   c.Convergence.Incomplete,
			"bad-header":   c.Network.BadHeader,
			"bad-crc":      c.Network.Damaged,
			"malformed":    c.Network.Malformed + c.BestEffort.TooLong + c.Scheduled.TooLong + c.Scheduled.NoChannel,
			"ttl-expired":  c.Network.Expired,
			"no-route":     c.Network.NoRoute,
			"queue-full":   c.Network.Overflow + c.BestEffort.Refused + c.Scheduled.Refused,
			"no-buffer":    c.BestEffort.NoBuffer + c.Scheduled.NoBuffer,
			"slot-overrun": c.Scheduled.Overrun,
		}
		maps.DeleteFunc(drops, func(_ string, n uint64) bool { return n == 0 })
		r.Nodes = append(r.Nodes, NodeReport{s.nodes[i].name, drops, c.Guaranteed.Retries})
	}
	return r
}
