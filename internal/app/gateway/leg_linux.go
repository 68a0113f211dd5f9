package gateway

import (
	"io"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// leg is the side of a relay that crosses the link. No method blocks, and the exported ones behave
// as those of engine.Conn do.
type leg interface {
	io.ReadWriter
	Writable() int
	CloseWrite() error
	Err() error
	Info() engine.Info

	// advance acts on what has happened since the relay was last served.
	advance()
	// established says that the handshake is over.
	established() bool
	// delivered says that the other end has acknowledged all that was written, and any FIN.
	delivered() bool
	// closed says that the leg, with both of its streams ended, owes the other end nothing.
	closed() bool
	// ending sorts the error of Err.
	ending() ending
}

// ends names a connection of the endpoint.
type ends struct{ local, remote netip.AddrPort }

// satelliteLeg is a connection of the endpoint.
type satelliteLeg struct{ *engine.Conn }

func (satelliteLeg) advance() {}

func (l satelliteLeg) established() bool {
	return l.State() != engine.SynSent && l.State() != engine.SynReceived && l.State() != engine.Requested
}

func (l satelliteLeg) delivered() bool {
	return l.Info().Unacknowledged == 0 && l.State() != engine.FinWait1
}

func (l satelliteLeg) closed() bool {
	return l.State() == engine.Closed || l.State() == engine.TimeWait
}

func (l satelliteLeg) ending() ending { return endingOf(l.Err()) }

func (g *gateway) useSatellite(r *relay, conn *engine.Conn) {
	g.dropLeg(r)
	r.leg = satelliteLeg{conn}
	g.byConn[conn] = r
}

func (g *gateway) usePlain(r *relay, l *plainLeg) {
	g.dropLeg(r)
	r.leg = l
	g.byPlainFD[l.fd] = r
}

// dropLeg resets a relay's leg, if it has one that has not finished.
func (g *gateway) dropLeg(r *relay) {
	switch l := r.leg.(type) {
	case satelliteLeg:
		if g.byEnds[r.ends] == r { // a new connection may have taken the ends of one in TIME-WAIT
			delete(g.byEnds, r.ends)
		}
		delete(g.byConn, l.Conn)
		l.Abort()
	case *plainLeg:
		delete(g.byPlainFD, l.fd)
		l.fd.Close()
	}
}

func (r *relay) isPlain() bool {
	_, is := r.leg.(*plainLeg)
	return is
}

// onEstablished follows the end of a leg's handshake.
func (g *gateway) onEstablished(r *relay) {
	r.established = true
	r.noteMove(g.now)
	info := r.leg.Info()
	switch {
	case r.isPlain():
		g.reportBypass(r)
	case info.Features&engine.SCPS != 0:
		r.toGateway = true
		r.ends = ends{info.Local, info.Remote}
		g.byEnds[r.ends] = r
		r.peer.watch.Hear(g.now)
	}
}
