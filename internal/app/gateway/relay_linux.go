package gateway

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

const (
	chunk         = 32 << 10 // the most that one read moves, and so the most that a relay holds
	chunksPerTurn = 8
)

// relay joins a ground socket to a connection of the endpoint. Either both streams end in good
// order, or both sides are reset.
type relay struct {
	peer           *peer
	conn           *engine.Conn
	fd             sock.FD
	from           side
	client, target netip.AddrPort
	began          time.Duration

	due, over bool

	// What is known of the socket.
	connecting, readable, writable, broken, finished, probed bool

	held   []byte // read from the endpoint, and not yet taken by the socket
	octets [sides]uint64
	ended  [sides]bool // the FIN has been passed on to that side
}

func (g *gateway) full() bool { return len(g.byFD) >= g.config.Limits.Connections }

func (g *gateway) begin(r *relay) {
	r.began, r.probed = g.now, true
	g.byFD[r.fd], g.byConn[r.conn] = r, r
	r.peer.begun[r.from]++
	r.peer.open++
	g.log.Debug("connection begun", "peer", r.peer.Name, "from", r.from.String(), "client", r.client, "target", r.target)
	if err := g.poller.Watch(r.fd); err != nil {
		g.end(r, r.blame(), err)
	}
}

func (r *relay) note(e sock.Event) {
	r.readable, r.writable = r.readable || e.Readable, r.writable || e.Writable
	r.finished, r.broken = r.finished || e.Finished, r.broken || e.Broken
}

// serve does what can be done now. A failure on either side is acted on first, whatever is
// blocked or closed, and what is buffered is dropped (I-PEP 3.2.1).
func (g *gateway) serve(r *relay) {
	if r.over {
		return
	}
	var err error
	switch {
	case r.conn.Err() != nil:
	case r.broken:
		err = r.fd.Err()
	case r.connecting && !r.writable:
	default:
		err = g.move(r)
	}
	if failure := r.conn.Err(); failure != nil {
		g.end(r, endingOf(failure), failure)
		return
	}
	if err == nil && r.ended[ground] && r.ended[satellite] && (r.conn.State() == engine.Closed || r.conn.State() == engine.TimeWait) {
		// The socket is kept until the host has everything. The kernel would give up on a slow
		// reader of a closed one, and its memory would count against no limit.
		var delivered bool
		delivered, err = r.fd.Delivered()
		if delivered && err == nil {
			g.end(r, endedClosed, nil)
		}
	}
	if err != nil {
		g.end(r, r.blame(), err)
	}
}

// blame names the ending when the socket fails.
func (r *relay) blame() ending {
	if r.connecting {
		return endedTargetFailed
	}
	return endedGroundReset
}

func (g *gateway) move(r *relay) error {
	if r.connecting {
		if err := cmp.Or(r.fd.Connected(), r.conn.Accept(r.peer.Options)); err != nil {
			return err
		}
		r.connecting = false
	}
	// A host forgets a socket a minute after its program has closed it. A probe would then draw
	// a reset, and cut off a stream that is whole but still on its way.
	if r.finished && r.probed {
		r.probed = false
		if err := r.fd.StopKeepAlive(); err != nil {
			return err
		}
	}
	if err := g.toSatellite(r); err != nil {
		return err
	}
	return g.toGround(r)
}

func (g *gateway) toSatellite(r *relay) error {
	for range chunksPerTurn {
		if !r.readable || r.ended[satellite] {
			return nil
		}
		room := min(r.conn.Writable(), chunk)
		if room == 0 {
			return nil
		}
		n, err := r.fd.Read(g.scratch[:room])
		switch {
		case errors.Is(err, sock.ErrAgain):
			r.readable = false
			return nil
		case err != nil:
			return err
		case n == 0:
			r.ended[satellite] = true
			return r.conn.CloseWrite()
		}
		taken, err := r.conn.Write(g.scratch[:n])
		if taken < n {
			return cmp.Or(err, io.ErrShortWrite)
		}
		r.count(satellite, n)
	}
	g.schedule(r)
	return nil
}

func (g *gateway) toGround(r *relay) error {
	for range chunksPerTurn {
		if r.ended[ground] || !r.writable && r.held != nil {
			return nil
		}
		data := r.held
		if data == nil {
			n, err := r.conn.Read(g.scratch[:chunk])
			switch {
			case errors.Is(err, io.EOF):
				r.ended[ground] = true
				return r.fd.CloseWrite()
			case err != nil || n == 0:
				return err
			}
			data = g.scratch[:n]
		}
		n, err := r.fd.Write(data)
		if err != nil && !errors.Is(err, sock.ErrAgain) {
			return err
		}
		r.count(ground, n)
		r.writable = err == nil
		g.hold(r, data[n:])
	}
	g.schedule(r)
	return nil
}

func (g *gateway) hold(r *relay, rest []byte) {
	g.counts.held += len(rest) - len(r.held)
	switch {
	case len(rest) == 0:
		r.held = nil
	case r.held == nil:
		r.held = bytes.Clone(rest)
	default:
		r.held = rest
	}
}

func (r *relay) count(to side, n int) {
	r.octets[to] += uint64(n)
	r.peer.octets[to] += uint64(n)
}

// end resets whichever side has not finished.
func (g *gateway) end(r *relay, why ending, cause error) {
	info := r.conn.Info()
	r.conn.Abort()
	g.shutdown.stayFor(g.now, info.RTO)
	r.fd.Close()
	g.hold(r, nil)
	delete(g.byFD, r.fd)
	delete(g.byConn, r.conn)
	r.over = true
	r.peer.open--
	g.report(r, info, why, cause)
}
