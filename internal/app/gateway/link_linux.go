package gateway

import (
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
)

// link is the TUN device.
type link struct {
	fd                 sock.FD
	readable, writable bool
	more               bool   // the endpoint may have a packet that can go now
	packet             []byte // one that the device has not yet taken
}

func (g *gateway) openLink(f *os.File) (err error) {
	if g.link.fd, err = sock.Take(f); err != nil {
		return err
	}
	g.link.writable = true
	return g.poller.Watch(g.link.fd)
}

func (l *link) note(e sock.Event) {
	l.readable, l.writable = l.readable || e.Readable || e.Broken, l.writable || e.Writable
}

func (l *link) busy() bool { return l.readable || l.more && l.writable }

func (g *gateway) receive() error {
	for i := 0; i < batch && g.link.readable; i++ {
		n, err := g.link.fd.Read(g.scratch)
		switch {
		case errors.Is(err, sock.ErrAgain):
			g.link.readable = false
		case err != nil:
			return fmt.Errorf("read %s, which may have been deleted: %w", g.config.Endpoint.TUN, err)
		case n == 0:
			return fmt.Errorf("%s has closed", g.config.Endpoint.TUN)
		default:
			g.clock()
			g.sort(g.scratch[:n])
		}
	}
	return nil
}

// sendAside writes a packet that is not the endpoint's. If the device has no room, it is lost.
func (g *gateway) sendAside(packet []byte) {
	_, err := g.link.fd.Write(packet)
	if err != nil && !errors.Is(err, sock.ErrAgain) {
		g.warn(&g.counts.tunErrors, "cannot write to the TUN device", "error", err)
	}
}

func (g *gateway) transmit() {
	l := &g.link
	l.more = true
	for i := 0; i < batch && l.writable; i++ {
		if len(l.packet) == 0 {
			var err error
			if l.packet, err = g.engine.Transmit(g.clock(), l.packet); err != nil {
				l.packet = l.packet[:0]
				g.checkDevice(err)
				return
			}
			l.more = len(l.packet) > 0
			if !l.more {
				return
			}
		}
		_, err := l.fd.Write(l.packet)
		l.writable = !errors.Is(err, sock.ErrAgain)
		if !l.writable {
			return
		}
		l.packet = l.packet[:0]
		if err != nil { // to the endpoint, one more packet lost
			g.warn(&g.counts.tunErrors, "cannot write to the TUN device", "error", err)
		}
	}
}

// checkDevice follows the endpoint, which resets every connection if an answer is impossible.
func (g *gateway) checkDevice(err error) {
	if err != nil && !g.device.Rejected(err) {
		g.logSome(slog.LevelError, &g.counts.modelErrors, "the endpoint has rejected an answer of the model; every connection is reset", "error", err)
	}
}
