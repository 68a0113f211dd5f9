package engine

import (
	"cmp"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/scps"
)

// corruption is the response to loss that is known not to be congestion (3.4.2.6 to 3.4.2.8).
type corruption struct {
	corruptedUntil         time.Duration // corrupted_path_time
	commitAt               time.Duration // cwnd_commit_time
	prevCwnd, prevSsthresh int64

	tellTimer timer.Timer
	tellDue   bool
	toldAt    time.Duration
}

// Corrupted reports that a link on the route to a peer is damaging packets, as its modem may
// know. For its CorruptionAge, loss does not slow the route's connections, and each tells its peer.
func (e *Engine) Corrupted(peer netip.Addr) error {
	return e.signal(peer, func(r *route) { r.Corrupted = e.now }, (*Conn).heedCorruption)
}

// routeCorruptedUntil is when the route's last report of corruption ages out (5.2.2.9).
func (c *Conn) routeCorruptedUntil() time.Duration {
	return c.route.Corrupted + cmp.Or(c.route.CorruptionAge, 2*c.rtt())
}

func (c *Conn) heedCorruption() {
	c.corruptedUntil = max(c.corruptedUntil, c.routeCorruptedUntil())
	if c.has(SCPS) && !c.tellTimer.Running() && !c.tellDue && c.corruptedUntil >= c.now() {
		c.tellTimer.Fire = c.onTellDue
		c.engine.timers.Start(&c.tellTimer, max(c.now(), c.toldAt+c.rtt()))
	}
}

func (c *Conn) lossIsCongestion() bool {
	return !c.route.LossIsCorruption && c.corruptedUntil < c.now()
}

func (c *Conn) saveWindow() {
	c.commitAt, c.prevCwnd, c.prevSsthresh = c.now()+c.rto(), c.cwnd, c.ssthresh
}

// onCorruptionOption takes back a cut that is recent enough to have been for corruption.
func (c *Conn) onCorruptionOption() {
	if c.corruptedUntil < c.now() && c.commitAt > c.now() {
		c.cwnd, c.ssthresh, c.commitAt = max(c.cwnd, c.prevCwnd), max(c.ssthresh, c.prevSsthresh), c.now()
	}
	c.corruptedUntil = max(c.corruptedUntil, c.now()+2*c.rtt())
}

func (c *Conn) onTellDue() {
	if c.now() < c.routeCorruptedUntil() {
		c.tellDue = true
		c.owe()
		c.update()
	}
}

func (c *Conn) appendCorruption(options []byte) []byte {
	if !c.tellDue || c.phase != Established {
		return options
	}
	c.tellDue, c.toldAt = false, c.now()
	c.start(&c.tellTimer, c.rtt())
	return append(options, scps.KindCorruption, scps.CorruptionLen)
}
