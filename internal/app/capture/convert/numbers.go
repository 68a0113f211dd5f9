package convert

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/scps"
)

// A compressed header may leave out the sequence number (S), or the ACK number and
// window (A). This file keeps track of whether a shadow can supply them.
//
// Whatever makes decompress forget or change a number behind the block's back also
// makes compress send both in the direction's next header. The two see the same
// skipped frames, so what compress writes never depends on one of them.

const bothNumbers = scps.BitS | scps.BitA

// numbers is what a segment carries of its direction's context.
type numbers struct {
	bits     uint16 // BitS and BitA say which are there
	seq, ack uint32
	window   uint16
}

func tcpNumbers(h *scps.TCP) numbers { return numbers{bothNumbers, h.Seq, h.Ack, h.Window} }

func compressedNumbers(h *scps.Compressed) numbers {
	return numbers{h.Bits & bothNumbers, h.Seq, h.Ack, h.Window}
}

// changes returns the bits of those of n's numbers that are not the shadow's.
func (e *end) changes(n numbers) (bits uint16) {
	if n.seq != e.shadow.Seq {
		bits |= scps.BitS
	}
	if n.ack != e.shadow.Ack || n.window != e.shadow.Window {
		bits |= scps.BitA
	}
	return bits & n.bits
}

// learn takes the numbers of a segment that the block does not see.
func (e *end) learn(n numbers) {
	if e.changes(n) != 0 {
		e.restart()
	}
	if n.bits&scps.BitS != 0 {
		e.shadow.Seq = n.seq
	}
	if n.bits&scps.BitA != 0 {
		e.shadow.Ack, e.shadow.Window = n.ack, n.window
	}
	e.known |= n.bits
}

// doubt notes a segment that may or may not have moved the context. What it would
// not have changed is still known.
func (e *end) doubt(n numbers) { e.forget(e.changes(n)) }

// forget notes that numbers have changed to values that the capture does not show.
func (e *end) forget(bits uint16) {
	if bits == 0 {
		return
	}
	e.placed = e.placed || e.known&scps.BitS != 0
	e.known &^= bits
	e.missed = true
	e.restart()
}

// restart has the block's slot opened again, so that it takes the shadow's numbers
// and the compressor's next header has them all.
func (e *end) restart() { e.loaded, e.shadow.Primed = false, false }

// forgetAll notes a segment that may belong to any connection. Each one forgets its
// numbers when it is next touched.
func (t *table) forgetAll() {
	t.clock++
	t.blindAt = t.clock
}

// forgetFrom notes a segment of which only the source and destination are known.
func (t *table) forgetFrom(addresses []byte) {
	k, side := keyOf(addresses, 0, 0)
	hosts := t.pairs[k.hosts]
	if hosts == nil {
		return
	}
	for _, c := range hosts.holders {
		c.ends[side].forget(bothNumbers)
		if hosts.sameHost {
			c.ends[1-side].forget(bothNumbers)
		}
	}
}

// forgetIDs notes a SYN whose connection ID is not in the capture. Headers with an
// ID that another connection had may now be the new connection's.
func (p *pair) forgetIDs() {
	for _, c := range slices.Clone(p.holders) {
		c.forget()
		if c.closed() {
			c.release()
		}
	}
}

func (c *connection) forget() {
	c.ends[0].forget(bothNumbers)
	c.ends[1].forget(bothNumbers)
}
