package ltpudp

import (
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

// maxGreenGaps bounds the reordering of green data. Past it, data counts as lost.
const maxGreenGaps = 1024

// A candidate is a session whose block may turn out to be the one to keep.
type candidate struct {
	id       engine.ID
	from     netip.AddrPort
	started  time.Time
	store    Store // nil once it has been committed or discarded
	progress func(int)
	failure  error // of the store

	first    int64 // the offset of the first write
	segments int   // written anywhere else, so that copies of one datagram count for nothing
	wrote    bool

	arrived *ltp.Received
	length  uint64 // zero until the end of the block is known
}

func newCandidate(id engine.ID, from netip.AddrPort, s Store, progress func(int)) *candidate {
	return &candidate{id: id, from: from, started: time.Now(), store: s, progress: progress, arrived: ltp.NewReceived(maxGreenGaps)}
}

// established reports whether the session is more than a stray datagram.
func (c *candidate) established() bool { return c.segments > 0 }

// weakerThan prefers the newer of equals, so that old strays cannot keep a sender out.
func (c *candidate) weakerThan(other *candidate) bool {
	return c.segments < other.segments || c.segments == other.segments && c.started.Before(other.started)
}

func (c *candidate) WriteAt(b []byte, offset int64) (int, error) {
	if c.store == nil {
		return len(b), nil // a repeat, after the block was whole
	}
	if !c.wrote {
		c.wrote, c.first = true, offset
	} else if offset != c.first {
		c.segments++
	}
	if c.progress != nil {
		c.progress(len(b))
	}
	n, err := c.store.WriteAt(b, offset)
	if err != nil && c.established() {
		c.failure = err
	}
	return n, err
}

// record takes a notice of data, and reports whether the block is now whole.
func (c *candidate) record(n engine.Notice) bool {
	_ = c.arrived.Add(n.Offset, n.Offset+n.Length) // a range that is refused stays a gap
	if n.EndOfBlock {
		c.length = n.Offset + n.Length
	}
	return c.length > 0 && c.arrived.Prefix() >= c.length
}

func (c *candidate) commit() error {
	store := c.store
	c.store = nil
	return store.Commit(int64(c.length))
}

func (c *candidate) discard() {
	if c.store != nil {
		c.store.Discard()
		c.store = nil
	}
}
