package convert

import (
	"bytes"
	"slices"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

// maxConnections bounds the table. Past it the longest idle one is forgotten.
const maxConnections = 1 << 16

// hosts is two addresses, the lower first.
type hosts struct {
	addresses [2][16]byte
	v6        bool
}

// key names a connection. Its end 0 has the lower address, or else the lower port.
type key struct {
	hosts
	ports [2]uint16
}

// keyOf returns the key for a source address followed by a destination, and
// which end the source is.
func keyOf(addresses []byte, srcPort, dstPort uint16) (k key, from int) {
	src, dst := addresses[:len(addresses)/2], addresses[len(addresses)/2:]
	order := bytes.Compare(src, dst)
	if order > 0 || order == 0 && srcPort > dstPort {
		from = 1
	}
	k.v6 = len(src) == len(k.addresses[0])
	copy(k.addresses[from][:], src)
	copy(k.addresses[1-from][:], dst)
	k.ports[from], k.ports[1-from] = srcPort, dstPort
	return k, from
}

// reading is whose connection ID a compressed header carries.
type reading uint8

const (
	unknownID reading = iota
	ownID             // ccsds and mitre
	peerID            // ipep
)

// pair is what the connections between two hosts share. A compressed header has
// no ports, so within a pair each host's IDs are distinct.
type pair struct {
	hosts
	sameHost    bool
	reading     reading // the last that a header left no doubt about
	connections int
	holders     []*connection // those with an ID
	strays      idSet         // IDs seen in compressed headers that have no connection
}

// end is one end of a connection, and the direction that it sends in.
type end struct {
	offer  scps.Capabilities
	opened bool // by a SYN or by the contexts file
	sound  bool // that SYN's checksums were right
	fin    bool
	isn    uint32
	early  bool   // its SYN-ACK answers a SYN that the capture has not had yet
	synAck uint32 // the ACK number of that

	shadow compress.Context
	known  uint16 // BitS and BitA: the shadow's numbers that can stand in for those that a header leaves out
	missed bool   // it has sent numbers that the capture does not show
	placed bool   // the shadow's Seq has been known at some time
	loaded bool   // slot holds the shadow, unless another end took it
	slot   uint16
}

type connection struct {
	ends    [2]end
	used    uint64 // table.clock at its last packet
	reading reading
	reset   bool
	foreign bool // the input to compress has compressed headers for it
	minted  bool // compress chose one of its IDs
	pinned  bool // from the contexts file, and never forgotten

	ports        [2]uint16
	pair         *pair
	newer, older *connection
}

func (c *connection) closed() bool   { return c.reset || c.ends[0].fin && c.ends[1].fin }
func (c *connection) halfOpen() bool { return !c.ends[0].opened || !c.ends[1].opened }

func (c *connection) noteFlags(from int, fin, rst bool) {
	c.ends[from].fin = c.ends[from].fin || fin
	c.reset = c.reset || rst
}

// table follows connections. Compress and decompress feed it the same SYNs and
// touch it in the same order, so they agree on who holds each ID.
type table struct {
	connections map[key]*connection
	pairs       map[hosts]*pair
	ring        connection // ring.older is the most recently used
	room        int
	clock       uint64
	blindAt     uint64 // clock at the last segment that may belong to any connection
}

func newTable(room int) *table {
	t := &table{connections: map[key]*connection{}, pairs: map[hosts]*pair{}, room: room}
	t.ring.newer, t.ring.older = &t.ring, &t.ring
	return t
}

func (t *table) touch(c *connection) {
	if c.used < t.blindAt {
		c.forget()
	}
	t.clock++
	c.used = t.clock
	if c.pinned {
		return
	}
	if c.newer != nil {
		c.newer.older, c.older.newer = c.older, c.newer
	}
	c.newer, c.older = &t.ring, t.ring.older
	c.newer.older, c.older.newer = c, c
}

// find returns k's connection, or nil.
func (t *table) find(k key) *connection {
	c := t.connections[k]
	if c != nil {
		t.touch(c)
	}
	return c
}

// obtain returns k's connection, new if need be.
func (t *table) obtain(k key, pinned bool) *connection {
	if c := t.find(k); c != nil {
		return c
	}
	switch {
	case pinned:
	case t.room > 0:
		t.room--
	default:
		t.forget(t.ring.newer)
	}
	p := t.pairs[k.hosts]
	if p == nil {
		p = &pair{hosts: k.hosts, sameHost: k.addresses[0] == k.addresses[1]}
		t.pairs[k.hosts] = p
	}
	p.connections++
	c := &connection{ports: k.ports, pair: p, pinned: pinned, used: t.clock}
	t.connections[k] = c
	t.touch(c)
	return c
}

func (t *table) forget(c *connection) {
	c.newer.older, c.older.newer = c.older, c.newer
	c.release()
	delete(t.connections, key{c.pair.hosts, c.ports})
	c.pair.connections--
	if c.pair.connections == 0 {
		delete(t.pairs, c.pair.hosts)
	}
	c.newer, c.older = nil, nil // a slot may still point at c
}

// noteStray records the ID of a compressed header that has no connection. An
// entry with ports of zero keeps the pair in the table.
func (t *table) noteStray(addresses []byte, id uint8) {
	k, _ := keyOf(addresses, 0, 0)
	hosts := t.obtain(k, false).pair
	if id != 0 {
		hosts.strays.add(id)
	}
}

// release gives up both of c's IDs.
func (c *connection) release() {
	c.ends[0].offer, c.ends[1].offer = scps.Capabilities{}, scps.Capabilities{}
	if i := slices.Index(c.pair.holders, c); i >= 0 {
		c.pair.holders = slices.Delete(c.pair.holders, i, i+1)
	}
}

// rival returns another connection to which the host of end from gave this ID.
func (c *connection) rival(from int, id uint8) *connection {
	for _, other := range c.pair.holders {
		hasID := other.ends[from].offer.ID == id || c.pair.sameHost && other.ends[1-from].offer.ID == id
		if other != c && hasID {
			return other
		}
	}
	return nil
}

// announce records an end's Capabilities. A host that uses an ID again has
// finished with the connection that had it.
func (c *connection) announce(from int, offer scps.Capabilities) {
	e := &c.ends[from]
	if offer.ID == 0 {
		offer.ID = e.offer.ID
	}
	if offer.ID != e.offer.ID {
		if old := c.rival(from, offer.ID); old != nil {
			old.release()
		}
		if e.offer.ID == 0 && c.ends[1-from].offer.ID == 0 {
			c.pair.holders = append(c.pair.holders, c)
		}
	}
	e.offer = offer
}
