package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
)

// keepAlive finds out whether a silent peer is still there (RFC 9293 3.8.4).
type keepAlive struct {
	aliveTimer  timer.Timer
	silentSince time.Duration // the first probe that has had no answer, if later than heardAt
}

func (c *Conn) startKeepAlive() {
	if c.options.KeepAlive > 0 {
		c.aliveTimer.Fire = c.onKeepAlive
		c.start(&c.aliveTimer, c.options.KeepAlive)
	}
}

func (c *Conn) onKeepAlive() {
	idle := c.options.KeepAlive
	interval := max(c.rto(), idle/4)
	switch left := c.heardAt + idle - c.now(); {
	case left > 0:
		c.start(&c.aliveTimer, left)
		return
	case c.awaitsAnswer() || c.route.Availability != Up: // the retry timer is in charge
		c.silentSince = never
		c.start(&c.aliveTimer, idle)
		return
	case c.silentSince <= c.heardAt:
		c.silentSince = c.now()
	case c.now()-c.silentSince >= c.options.GiveUp+finalTries*interval:
		c.abort(ErrTimeout)
		return
	}
	c.probeDue, c.plainNext = true, true
	c.start(&c.aliveTimer, interval)
	c.update()
}
