package tconssim

import (
	"errors"
	"time"

	"github.com/perigee-hdl/perigee/model/tcons"
	"github.com/perigee-hdl/perigee/model/tcons/node"
)

// station is a node and the applications on it.
type station struct {
	*node.Node
	sim   *simulation
	index int

	posted    map[node.ID]func(node.Notice) // what to do when a buffer comes back
	callers   map[int]*caller               // by destination
	calls     map[node.ID]*caller           // by connection
	answerers map[uint16]*answerer          // by the source's address
}

func newStation(sim *simulation, index int, c node.Config) (*station, error) {
	n, err := node.New(c)
	if err != nil {
		return nil, err
	}
	_, err = n.Listen(listenPort, node.SAP{})
	return &station{
		Node: n, sim: sim, index: index, posted: map[node.ID]func(node.Notice){},
		callers: map[int]*caller{}, calls: map[node.ID]*caller{}, answerers: map[uint16]*answerer{},
	}, err
}

func (s *station) now() time.Duration { return s.sim.net.Now() }

func (s *station) Receive(now time.Duration, medium, from int, frame []byte) error {
	err := s.Node.Receive(now, medium, uint16(from), frame)
	s.takeNotices() // another frame may arrive at this instant, and need the buffer
	return err
}

func (s *station) Transmit(now time.Duration, medium int, dst []byte) ([]byte, int, error) {
	frame, to, err := s.Node.Transmit(now, medium, dst)
	return frame, int(to), err
}

func (s *station) takeNotices() {
	for n, ok := s.Notice(); ok; n, ok = s.Notice() {
		switch {
		case n.Kind == node.Received || n.Kind == node.ReceiveFailed:
			returned := s.posted[n.Request]
			delete(s.posted, n.Request)
			returned(n)
		case n.Kind == node.Established:
			s.answer(n)
		case s.calls[n.Connection] != nil:
			s.calls[n.Connection].note(n)
		}
	}
}

// keepPosted registers a buffer, and again each time that it comes back, until its
// connection has ended.
func (s *station) keepPosted(flow int, buffer []byte, post func([]byte) (node.ID, error)) {
	id, err := post(buffer)
	if err != nil {
		if !errors.Is(err, node.ErrNotOpen) {
			s.sim.keep(err)
		}
		return
	}
	s.posted[id] = func(n node.Notice) {
		if n.Kind == node.Received {
			s.sim.ledger.deliver(s.now(), s.index, flow, n.Data)
		}
		s.keepPosted(flow, buffer, post)
	}
}

func (s *station) receiveDatagrams(i int) {
	f := &s.sim.flows[i]
	source, destination := s.sim.ends(i, f)
	post := func(b []byte) (node.ID, error) { return s.PostFrom(s.now(), destination.Port, source, b) }
	if f.service == tcons.Scheduled {
		channel, err := s.OpenChannel(source, destination)
		s.sim.keep(err)
		post = func(b []byte) (node.ID, error) { return s.Post(s.now(), channel, b) }
	}
	s.keepPosted(i, make([]byte, f.size), post)
}

func (s *station) datagramSender(i int) func(messageID) {
	f := &s.sim.flows[i]
	source, destination := s.sim.ends(i, f)
	send := func(b []byte) (node.ID, error) { return s.SendTo(s.now(), source.Port, destination, f.priority, b) }
	if f.service == tcons.Scheduled {
		channel, err := s.OpenChannel(source, destination)
		s.sim.keep(err)
		send = func(b []byte) (node.ID, error) { return s.Send(s.now(), channel, f.priority, b) }
	}
	return func(id messageID) {
		_, err := send(s.sim.ledger.contents(id))
		if refusal(err) {
			s.sim.ledger.fail(id)
		} else {
			s.sim.keep(err)
		}
	}
}

// refusal reports whether err is a result of the simulation, and no reason to end it.
func refusal(err error) bool {
	return errors.Is(err, node.ErrFull) || errors.Is(err, node.ErrNoRoute) || errors.Is(err, node.ErrQuiet)
}
