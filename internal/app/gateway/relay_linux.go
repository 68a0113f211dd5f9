package gateway

import (
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
)

// relay joins a ground socket to a leg. Either both streams end in good order, or both sides are
// reset.
type relay struct {
	peer           *peer
	from           side
	client, target netip.AddrPort
	via            netip.AddrPort // the peer's port that takes a connection from the ground
	toService      bool           // that port is itself the target
	dscp           uint8
	began          time.Duration

	due, over bool

	fd sock.FD
	socketState
	connecting bool // the socket waits for the target to accept

	leg         leg
	established bool
	toGateway   bool // the leg's other end is SCPS-TP
	ends        ends // of the leg, if toGateway
	triedPlain  bool
	bypassAt    time.Duration // the earliest that a plain leg may be tried

	held   []byte // read from the leg, and not yet taken by the socket
	octets [sides]uint64
	ended  [sides]bool // the FIN has been passed on to that side
	activity
	slowReader bool // it has been reported as one
}

// socketState is what the poller has told of a socket.
type socketState struct {
	readable, writable, broken bool
	finished                   bool // the other end has sent its FIN
	unprobed                   bool // keep-alives have been stopped
}

func (s *socketState) note(e sock.Event) {
	s.readable, s.writable = s.readable || e.Readable, s.writable || e.Writable
	s.finished, s.broken = s.finished || e.Finished, s.broken || e.Broken
}

// stopProbingIfFinished is needed because a host forgets a socket a minute after its program has
// closed it. A probe would then draw a reset, and cut off a stream that is whole but still on its way.
func (s *socketState) stopProbingIfFinished(fd sock.FD) error {
	if !s.finished || s.unprobed {
		return nil
	}
	s.unprobed = true
	return fd.StopKeepAlive()
}

// begin takes a relay that has its socket and its leg.
func (g *gateway) begin(r *relay) {
	r.began = g.now
	r.noteMove(g.now)
	g.byFD[r.fd] = r
	r.peer.begun[r.from]++
	r.peer.open++
	g.log.Debug("connection begun", "peer", r.peer.Name, "from", r.from.String(), "client", r.client, "target", r.target)
	if err := g.poller.Watch(r.fd); err != nil {
		g.end(r, r.blame(), err)
	}
}

// awaitsLeg says that a client's connection has yet to be answered from across the link.
func (r *relay) awaitsLeg() bool { return r.from == ground && !r.established }

// serve does what can be done now. A failure on either side is acted on first, whatever is
// blocked or closed, and what is buffered is dropped (I-PEP 3.2.1).
func (g *gateway) serve(r *relay) {
	if r.over {
		return
	}
	r.leg.advance()
	if r.wasTurnedAway() {
		r.bypassAt = g.now
		g.tryBypass(r)
	}
	if !r.established && r.leg.Err() == nil && r.leg.established() {
		g.onEstablished(r)
	}
	var err error
	switch {
	case r.leg.Err() != nil:
	case r.broken:
		err = r.fd.Err()
	case r.connecting && !r.writable, r.awaitsLeg():
	default:
		err = g.move(r)
	}
	switch failure := r.leg.Err(); {
	case failure != nil && r.plainWentUnanswered():
		g.returnToPeer(r)
	case failure != nil:
		g.end(r, g.blameLeg(r), failure)
	case err != nil:
		g.end(r, r.blame(), err)
	case r.ended[ground] && r.ended[satellite] && r.leg.closed():
		g.endIfDelivered(r)
	default:
		g.noteSlowReader(r)
	}
}

// endIfDelivered keeps the socket until the host has everything. The kernel would give up on a
// slow reader of a closed one, and its memory would count against no limit.
func (g *gateway) endIfDelivered(r *relay) {
	delivered, err := r.fd.Delivered()
	switch {
	case err != nil:
		g.end(r, r.blame(), err)
	case delivered:
		g.end(r, endedClosed, nil)
	}
}

// blameLeg names the ending when the leg fails. The endpoint sees only the one connection's
// silence, while the peer may have been heard on others.
func (g *gateway) blameLeg(r *relay) ending {
	why := r.leg.ending()
	peerAnswers := r.peer.watch.Silence(g.now) < r.peer.Options.GiveUp/2
	if why == endedPeerSilent && r.established && peerAnswers {
		return endedStalled
	}
	return why
}

// blame names the ending when the socket fails.
func (r *relay) blame() ending {
	if r.connecting {
		return endedTargetFailed
	}
	return endedGroundReset
}

// end resets whichever side has not finished.
func (g *gateway) end(r *relay, why ending, cause error) {
	info := r.leg.Info()
	g.dropLeg(r)
	g.shutdown.stayFor(g.now, info.RTO)
	r.fd.Close()
	g.hold(r, nil)
	delete(g.byFD, r.fd)
	r.over = true
	r.peer.open--
	g.report(r, info, why, cause)
}
