package gateway

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"syscall"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
)

// acceptPause follows a failure such as EMFILE, which would only come again at once.
const acceptPause = 100 * time.Millisecond

// listener takes connections from the ground.
type listener struct {
	fd          sock.FD
	forward     *config.Forward // nil if it intercepts
	readable    bool
	pausedUntil time.Duration
}

func (g *gateway) openListeners() error {
	for _, at := range g.config.Intercept {
		fd, err := g.listen("intercept", at, nil)
		if err != nil {
			return err
		}
		if err := fd.Transparent(); err != nil {
			g.log.Warn("TPROXY needs CAP_NET_ADMIN; only REDIRECT will work", "intercept", at, "error", err)
		}
	}
	for _, f := range g.config.Forwards {
		if _, err := g.listen("forward", f.Listen, &f); err != nil {
			return err
		}
	}
	return nil
}

func (g *gateway) listen(what string, at netip.AddrPort, f *config.Forward) (sock.FD, error) {
	fd, err := sock.Listen(at, g.config.Limits.SocketBuffer)
	if err != nil {
		return fd, listenError(what, at, err)
	}
	g.listeners = append(g.listeners, &listener{fd: fd, forward: f})
	g.policy.Listeners = append(g.policy.Listeners, fd.Local())
	return fd, g.poller.Watch(fd)
}

func listenError(what string, at netip.AddrPort, err error) error {
	remedy := ""
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		remedy = "; stop what listens there ('ss -ltnp' names it), or choose another port"
	case errors.Is(err, syscall.EADDRNOTAVAIL):
		remedy = "; the address must be on one of the host's interfaces, and that must be up"
	case errors.Is(err, os.ErrPermission):
		remedy = "; a port below 1024 needs CAP_NET_BIND_SERVICE"
	}
	return fmt.Errorf("%s %s: %w%s", what, at, err, remedy)
}

func (g *gateway) closeListeners() {
	for _, l := range g.listeners {
		l.fd.Close()
	}
	g.listeners = nil
}

func (g *gateway) accept(l *listener) {
	for i := 0; i < batch && l.readable && g.now >= l.pausedUntil; i++ {
		fd, client, err := l.fd.Accept()
		switch {
		case err == nil:
			if !g.admit(fd, client, l.forward) {
				fd.Close()
			}
		case errors.Is(err, sock.ErrAgain):
			l.readable = false
		case !errors.Is(err, syscall.ECONNABORTED):
			l.pausedUntil = g.now + acceptPause
			g.warn(&g.counts.acceptErrors, "cannot accept; connections wait", "listener", l.fd.Local(), "error", err)
		}
	}
}

// admit opens the satellite side of a connection that the kernel has already accepted
// (I-PEP 3.2.1, hop by hop).
func (g *gateway) admit(fd sock.FD, client netip.AddrPort, f *config.Forward) bool {
	if f == nil {
		f = g.intercept(client, fd.Destination())
		if f == nil {
			return false
		}
	}
	if g.full() {
		g.refuse(refusedLimit, client)
		return false
	}
	options := f.Peer.Options
	options.Target = f.Target
	remote := netip.AddrPortFrom(f.Peer.Address, f.Port)
	conn, err := g.engine.Dial(netip.AddrPort{}, remote, options)
	if err != nil {
		g.refuse(refusedLimit, client, "error", err)
		return false
	}
	r := &relay{peer: g.peers[f.Peer.Address], conn: conn, fd: fd, from: ground, client: client, target: f.Target}
	if !r.target.IsValid() {
		r.target = remote
	}
	g.begin(r)
	return true
}

// intercept returns the way to a destination, or nil.
func (g *gateway) intercept(client, to netip.AddrPort) *config.Forward {
	switch p := g.config.PeerFor(to.Addr()); {
	case g.policy.Listens(to):
		g.refuse(refusedDirect, client, "target", to)
	case p == nil:
		g.refuse(refusedNoPeer, client, "target", to)
	default:
		return &config.Forward{Peer: p, Port: p.Port, Target: to}
	}
	return nil
}
