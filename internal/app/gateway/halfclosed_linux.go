package gateway

import (
	"errors"
	"time"
)

var errGaveWay = errors.New("it gave way to a new connection, at limits.connections")

const (
	// slowReaderLimits is how many times limits.half-closed a connection may stand still while a
	// reader may have yet to take its data. Even that must end, since the host that has finished
	// is no longer probed, and may have gone.
	slowReaderLimits = 30
	// leastIdle keeps a connection that is merely closing from giving way to a new one.
	leastIdle = time.Second
)

// activity says how long a relay has stood still.
type activity struct {
	movedAt time.Duration
	// drained says that all which had moved was found delivered, at drainedAt.
	drained   bool
	drainedAt time.Duration
}

func (a *activity) noteMove(now time.Duration) {
	a.movedAt = now
	a.drained = false
}

func (r *relay) isHalfClosed() bool {
	if r.ended[ground] && r.ended[satellite] {
		return false
	}
	return r.ended[ground] || r.ended[satellite] || r.finished
}

// holdsData says that something has yet to be acknowledged, on either side.
func (r *relay) holdsData() bool {
	delivered, err := r.fd.Delivered()
	unread := r.finished && !r.ended[satellite]
	return !delivered || err != nil || unread || r.held != nil || !r.leg.delivered()
}

// limitHalfClosed resets a half-closed relay that has stood still for too long.
func (g *gateway) limitHalfClosed(r *relay) {
	if !r.drained && !r.holdsData() {
		r.drained = true
		r.drainedAt = g.now
	}
	// The peer acknowledges a stream that its own reader has yet to take, and a reset would drop
	// that. Only the gateway that passes the end on to a host can tell.
	peerMayHoldData := r.toGateway && !r.ended[ground]
	limit := g.config.Limits.HalfClosed
	idle := r.drained && !peerMayHoldData && g.now-r.drainedAt >= limit
	if idle || g.now-r.movedAt >= slowReaderLimits*limit {
		g.end(r, endedHalfClosed, nil)
	}
}

// makeRoom says whether there may be one more connection. At the limit, the half-closed one that
// has been idle longest gives way.
func (g *gateway) makeRoom() bool {
	if len(g.byFD) < g.config.Limits.Connections {
		return true
	}
	var idlest *relay
	idleSince := g.now - leastIdle
	for _, r := range g.byFD {
		if r.isHalfClosed() && r.drained && r.drainedAt <= idleSince {
			idlest, idleSince = r, r.drainedAt
		}
	}
	if idlest == nil {
		return false
	}
	g.end(idlest, endedHalfClosed, errGaveWay)
	return true
}
