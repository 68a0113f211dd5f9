package gateway

import (
	"time"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

const (
	shutdownTick = 20 * time.Millisecond
	// The most time that the resets are given to get out.
	flushTime, hurriedFlushTime = 5 * time.Second, time.Second
)

type phase uint8

const (
	serving phase = iota
	draining
	flushing
	stopped
)

type shutdown struct {
	phase   phase
	since   time.Duration // the phase began
	resets  uint64        // the endpoint's count, once each connection has sent its own
	repeats time.Duration // how long it takes to send them again, in case they were lost
}

func (g *gateway) stepShutdown(stop, hurry bool) {
	s := &g.shutdown
	if s.phase == serving && (stop || hurry) {
		s.phase, s.since = draining, g.now
		g.closeListeners()
		g.log.Info("draining", "connections", len(g.byFD), "for", g.config.Limits.Drain.String())
		g.notify("STOPPING=1")
	}
	switch waited := g.now - s.since; s.phase {
	case draining:
		if len(g.byFD) == 0 || hurry || waited >= g.config.Limits.Drain {
			s.phase, s.since = flushing, g.now
			g.planFlush()
			g.cutAll()
		}
	case flushing:
		sent := !g.link.more && g.engine.Stats().OutRsts >= s.resets
		if sent && (hurry || waited >= s.repeats) || waited >= flushTime || hurry && waited >= hurriedFlushTime {
			s.phase = stopped
		}
	}
}

func (g *gateway) planFlush() {
	s := &g.shutdown
	s.resets = g.engine.Stats().OutRsts
	for c := range g.byConn {
		if state := c.State(); state != engine.SynSent && state != engine.Closed && state != engine.TimeWait {
			s.resets++
			s.repeats = max(s.repeats, c.Info().RTO*5/2)
		}
	}
}

func (g *gateway) cutAll() {
	for _, r := range g.byFD {
		g.end(r, endedShutdown, nil)
	}
}
