package engine

import (
	"math"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

// snackUnit returns the unit of the SNACKs that travel to the end which announced that MSS.
// MITRE's implementation takes it from that MSS alone, and adds what a compressed header saves.
func (c *Conn) snackUnit(mss int) int64 {
	const saved, savedWithStamps = 12, 4
	switch compressed := c.has(Compression) && c.has(Decompression); {
	case c.route.Dialect != compress.MITRE:
		return c.unit
	case compressed && c.has(Timestamps):
		mss += savedWithStamps
	case compressed:
		mss += saved
	case c.has(Timestamps):
		mss -= stampSpace
	}
	return int64(min(mss, math.MaxUint16))
}

// placeHole makes up for how MITRE's implementation rounds: the offset goes down and the size
// does not grow to match, so the hole starts at some piece within the first unit named.
func (c *Conn) placeHole(start, end, ack, unit int64) (int64, int64) {
	p := c.pieceAbove(start)
	if c.route.Dialect != compress.MITRE || p == nil || start == ack {
		return start, end
	}
	shift := max(unit-c.unit, 0)
	if p.start < start && p.end < start+unit {
		shift += p.end - start
	}
	return start, end + shift
}

// repeatsSYNNumber knows the ACKs of MITRE's implementation after it has sent its SYN twice. They
// bear the SYN's sequence number until it sends data.
func (c *Conn) repeatsSYNNumber(s *segment, start int64) bool {
	return c.route.Dialect == compress.MITRE && start == -1 && c.rcvNxt == 0 && !s.is(scps.RST)
}
