package gateway

import (
	"time"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

const (
	shutdownTick   = 20 * time.Millisecond
	farewellPeriod = time.Second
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
	quietAt time.Duration // when no connection that has ended is owed any more

	nextFarewell time.Duration
}

// stayFor follows the end of any connection, since its reset or its last ACK may be lost, or may
// wait for the link's rate. A peer that missed it would hold on until it gave up, and then drop
// what its reader had yet to take. Either is sent again after each timeout.
func (s *shutdown) stayFor(now, timeout time.Duration) { s.quietAt = max(s.quietAt, now+timeout*5/2) }

func (g *gateway) stepShutdown(stop, hurry bool) {
	s := &g.shutdown
	if s.phase == serving && (stop || hurry) {
		s.phase, s.since = draining, g.now
		g.closeListeners()
		g.log.Info("draining", "connections", len(g.byFD), "for", g.config.Limits.Drain.String())
		g.notify("STOPPING=1")
	}
	if s.phase != serving && g.now >= s.nextFarewell {
		s.nextFarewell = g.now + farewellPeriod
		g.sayFarewell()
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
		if sent && (hurry || g.now >= s.quietAt) || waited >= flushTime || hurry && waited >= hurriedFlushTime {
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
		}
	}
}

func (g *gateway) cutAll() {
	for _, r := range g.byFD {
		g.end(r, endedShutdown, nil)
	}
}
