package engine

import (
	"encoding/binary"
	"time"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

const stampSpace = 2 + scps.TimestampsLen // with its padding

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

// stampLife is how long a timestamp can be compared with a new one (RFC 7323 5.5).
func (c *Conn) stampLife() time.Duration {
	if c.route.Dialect == compress.MITRE { // whose clock counts microseconds
		return 30 * time.Minute
	}
	return 24 * 24 * time.Hour
}

// isStale is PAWS: the segment may be from before the sequence numbers wrapped.
func (c *Conn) isStale(s *segment) bool {
	return c.has(Timestamps) && s.hasStamp && int32(s.tsVal-c.recent) < 0 && c.now()-c.recentAt < c.stampLife()
}

func (c *Conn) noteStamp(s *segment, start int64) {
	if s.hasStamp && !s.noSeq && start <= c.lastAckSent {
		c.recent, c.recentAt = s.tsVal, c.now()
	}
}

// measureEcho times an ACK for what was last sent at that time. An echo of an earlier sending may
// follow a lost ACK, and so include a whole timeout. It counts only if the ACK is far too quick to be
// for the last, since each timeout that is taken for a round trip makes the next one longer.
func (c *Conn) measureEcho(s *segment, sentAt time.Duration) {
	age, since := time.Duration(int32(c.clock()-s.tsEcr))*time.Millisecond, c.now()-sentAt
	switch {
	case !c.has(Timestamps) || !s.hasStamp || age < 0:
	case (age - since).Abs() <= time.Millisecond:
		c.measure(since)
	case since < c.minRTT/2 && age <= c.now()-c.openedAt:
		c.measure(age)
	}
}
