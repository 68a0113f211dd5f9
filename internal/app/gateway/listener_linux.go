package gateway

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"slices"
	"syscall"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
)

// acceptPause follows a failure such as EMFILE, which would only come again at once.
const acceptPause = 100 * time.Millisecond

// entrance is a listener as the configuration describes it.
type entrance struct {
	at      netip.AddrPort
	forward *config.Forward // nil if it intercepts
}

func (e entrance) kind() string {
	if e.forward == nil {
		return "intercept"
	}
	return "forward"
}

func entrancesOf(c *config.Config) (all []entrance) {
	for _, at := range c.Intercept {
		all = append(all, entrance{at: at})
	}
	for _, f := range c.Forwards {
		all = append(all, entrance{at: f.Listen, forward: &f})
	}
	return all
}

// listener takes connections from the ground.
type listener struct {
	entrance
	fd          sock.FD
	readable    bool
	pausedUntil time.Duration
}

// openListeners gives each entrance a listener, and keeps those that are open already. It leaves
// the others open too, unless they hold a port that is needed, so that a failure can be undone.
func (g *gateway) openListeners(c *config.Config) error {
	missing, spare := g.matchListeners(c)
	for _, l := range spare {
		inTheWay := slices.ContainsFunc(missing, func(e entrance) bool { return e.at.Port() == l.at.Port() })
		if inTheWay {
			g.closeListener(l)
		}
	}
	for _, e := range missing {
		err := g.listen(e, c.Limits.SocketBuffer)
		if err != nil {
			return c.AtListener(e.at, listenError(e.kind(), e.at, err))
		}
	}
	return nil
}

// pruneListeners closes those that have no entrance, and gives the rest their size of buffer.
func (g *gateway) pruneListeners(c *config.Config) {
	_, spare := g.matchListeners(c)
	for _, l := range spare {
		g.closeListener(l)
	}
	for _, l := range g.listeners {
		_ = l.fd.SetBuffers(c.Limits.SocketBuffer) // the kernel takes any size, up to its ceiling
	}
}

// matchListeners points each listener at the entrance that it can serve, and returns what is left
// over on either side.
func (g *gateway) matchListeners(c *config.Config) (missing []entrance, spare []*listener) {
	spare = slices.Clone(g.listeners)
	for _, e := range entrancesOf(c) {
		i := slices.IndexFunc(spare, func(l *listener) bool { return l.at == e.at && l.kind() == e.kind() })
		if i < 0 {
			missing = append(missing, e)
			continue
		}
		spare[i].entrance = e
		spare = slices.Delete(spare, i, i+1)
	}
	return missing, spare
}

func (g *gateway) listen(e entrance, buffer int) error {
	fd, err := sock.Listen(e.at, buffer)
	if err != nil {
		return err
	}
	g.listeners = append(g.listeners, &listener{entrance: e, fd: fd})
	if e.forward == nil {
		if err := fd.Transparent(); err != nil {
			g.log.Warn("TPROXY needs CAP_NET_ADMIN; only REDIRECT will work", "intercept", e.at, "error", err)
		}
	}
	return g.poller.Watch(fd)
}

func (g *gateway) closeListener(l *listener) {
	l.fd.Close()
	g.listeners = slices.DeleteFunc(g.listeners, func(other *listener) bool { return other == l })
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
			admitted := g.admit(fd, client, l.forward)
			if !admitted {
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
