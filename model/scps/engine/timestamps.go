package engine

import (
	"encoding/binary"
	"time"

	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	stampSpace = 2 + scps.TimestampsLen // with its padding
	// stampLife is how long a timestamp can be compared with a new one (RFC 7323 5.5).
	stampLife = 24 * 24 * time.Hour
)

// timestamps is the Timestamps option and PAWS (RFC 7323).
type timestamps struct {
	stampBase uint32
	recent    uint32
	recentAt  time.Duration
}

func (c *Conn) clock() uint32 { return c.stampBase + uint32(c.now()/time.Millisecond) }

func (c *Conn) appendStamp(options []byte) []byte {
	options = binary.BigEndian.AppendUint32(append(options, scps.KindTimestamps, scps.TimestampsLen), c.clock())
	return binary.BigEndian.AppendUint32(options, c.recent)
}

// isStale is PAWS: the segment may be from before the sequence numbers wrapped.
func (c *Conn) isStale(s *segment) bool {
	return c.has(Timestamps) && s.hasStamp && int32(s.tsVal-c.recent) < 0 && c.now()-c.recentAt < stampLife
}

func (c *Conn) noteStamp(s *segment, start int64) {
	if s.hasStamp && !s.noSeq && start <= c.lastAckSent {
		c.recent, c.recentAt = s.tsVal, c.now()
	}
}

func (c *Conn) measureEcho(s *segment) {
	// An echo from before the connection began is not one of ours.
	age := time.Duration(int32(c.clock()-s.tsEcr)) * time.Millisecond
	if c.has(Timestamps) && s.hasStamp && age >= 0 && age <= c.now()-c.openedAt+time.Millisecond {
		c.measure(age + time.Millisecond)
	}
}
