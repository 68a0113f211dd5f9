package engine

import (
	"errors"

	"github.com/perigee-hdl/perigee/model/scps"
)

// recordOption is the Record Boundary option with its padding.
var recordOption = [...]byte{scps.KindNOP, scps.KindNOP, scps.KindRecordBoundary, scps.RecordBoundaryLen}

// WriteRecord is Write, and if it takes all of p, p's last octet ends a record (3.3.1). If it
// does not, call it again with the rest. A peer that has answered as plain TCP gives ErrNoSCPS.
func (c *Conn) WriteRecord(p []byte) (int, error) {
	switch {
	case len(p) == 0:
		return 0, errors.New("a record needs an octet to end in")
	case c.phase == Established && !c.has(SCPS):
		return 0, ErrNoSCPS
	}
	return c.write(p, true)
}

// ReadRecord is Read, but stops at the end of a record, and says if it did.
func (c *Conn) ReadRecord(p []byte) (n int, endsRecord bool, err error) { return c.read(p, true) }

// cutAtRecord shortens a new segment so that a record's last octet can only be its last
// (3.3.1.3.4), with room left for the option.
func (c *Conn) cutAtRecord(end int64) (_ int64, cut bool) {
	end, cut = c.out.recordEnd(c.nxt, end)
	if cut {
		end = min(end, c.nxt+c.unit-int64(len(recordOption)))
	}
	return end, cut
}

func (c *Conn) appendRecordBoundary(options []byte, end int64) []byte {
	if _, found := c.out.recordEnd(end-1, end); found && c.has(SCPS) {
		return append(options, recordOption[:]...)
	}
	return options
}
