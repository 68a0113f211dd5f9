package gateway

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/host"
	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// batch is the packets, or new connections, that are taken from one source before the others
// get their turn.
const batch = 64

// run serves until the shutdown is over, and closes the gateway.
func (g *gateway) run(ctx context.Context, controls Controls) error {
	defer g.close()
	var wakers sync.WaitGroup
	defer wakers.Wait()
	g.mu.Lock()
	defer g.mu.Unlock()
	over := make(chan struct{})
	defer close(over)
	for _, signal := range []<-chan struct{}{ctx.Done(), controls.Hurry} {
		wakers.Go(func() {
			select {
			case <-signal:
				g.poller.Wake()
			case <-over:
			}
		})
	}
	go g.rereadOnHangup(controls, over) // not waited for, since a read may block for ever

	g.log.Info("ready", "endpoint", g.config.Endpoint.Addresses, "tun", g.config.Endpoint.TUN,
		"device", g.config.Device.URI, "metrics", g.metrics.address())
	g.notify("READY=1")
	for g.shutdown.phase != stopped {
		if err := g.turn(ctx.Done(), controls.Hurry); err != nil {
			g.log.Error("cannot go on", "error", err)
			g.cutAll()
			return fmt.Errorf("%w: %w", ErrStopped, err)
		}
	}
	g.log.Info("stopped")
	return nil
}

func (g *gateway) notify(state string) {
	if err := host.Notify(state); err != nil {
		g.log.Warn("cannot tell the service manager", "state", state, "error", err)
	}
}

// turn waits for work, and gives each kind a bounded share.
func (g *gateway) turn(stop, hurry <-chan struct{}) error {
	timeout := g.wakeAt() - time.Since(g.began)
	g.mu.Unlock()
	events, err := g.poller.Wait(timeout)
	g.mu.Lock()
	if err != nil {
		return err
	}
	// No descriptor is closed until every event is noted, so none can be taken for another's.
	for _, e := range events {
		g.note(e)
	}
	g.engine.Advance(g.clock())
	if err := g.receive(); err != nil {
		return err
	}
	g.reload()
	for _, l := range g.listeners {
		g.accept(l)
	}
	g.takeNews()
	g.due, g.done = g.done[:0], g.due
	for _, r := range g.done {
		r.due = false
		g.serve(r)
	}
	clear(g.done)
	g.tick()
	g.stepShutdown(isClosed(stop), isClosed(hurry))
	g.transmit()
	g.takeNews()
	return nil
}

func (g *gateway) clock() time.Duration {
	g.now = time.Since(g.began)
	return g.now
}

func (g *gateway) wakeAt() time.Duration {
	if len(g.due) > 0 || g.link.busy() {
		return 0
	}
	at := g.nextTick
	if deadline, ok := g.engine.Deadline(); ok {
		at = min(at, deadline)
	}
	for _, l := range g.listeners {
		if l.readable {
			at = min(at, l.pausedUntil)
		}
	}
	if g.shutdown.phase != serving {
		at = min(at, g.now+shutdownTick)
	}
	return at
}

func (g *gateway) note(e sock.Event) {
	if r := g.byFD[e.FD]; r != nil {
		r.note(e)
		g.schedule(r)
	} else if r := g.byPlainFD[e.FD]; r != nil {
		r.leg.(*plainLeg).note(e)
		g.schedule(r)
	} else if e.FD == g.link.fd {
		g.link.note(e)
	} else if i := slices.IndexFunc(g.listeners, func(l *listener) bool { return l.fd == e.FD }); i >= 0 {
		g.listeners[i].readable = true
	}
}

func (g *gateway) schedule(r *relay) {
	if !r.due {
		r.due, g.due = true, append(g.due, r)
	}
}

func (g *gateway) takeNews() {
	for c := g.engine.Ready(); c != nil; c = g.engine.Ready() {
		if r := g.byConn[c]; r != nil {
			g.schedule(r)
		} else if c.State() == engine.Requested {
			g.answer(c)
		}
	}
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
