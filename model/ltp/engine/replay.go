package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
)

const maxRemembered = 1 << 14

// replayCache remembers closed receptions, so that a late or replayed segment does not open
// one again and deliver its block twice (9.2). Entries lapse, because a peer that restarts
// may use its numbers again.
type replayCache struct {
	until map[ID]time.Duration
	order fifo.Queue[ID]
}

func (c *replayCache) add(id ID, until time.Duration) {
	if _, known := c.until[id]; !known {
		if c.order.Len() == maxRemembered {
			oldest, _ := c.order.Pop()
			delete(c.until, oldest)
		}
		c.order.Push(id)
	}
	c.until[id] = until
}

func (c *replayCache) has(id ID, now time.Duration) bool { return now < c.until[id] }
