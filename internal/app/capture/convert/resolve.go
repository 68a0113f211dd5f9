package convert

import (
	"cmp"
	"slices"

	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	// near is how far a header's numbers may be from a connection's and still
	// count as evidence for it.
	near = 1 << 24
	// margin is how many times nearer one connection must be than the next.
	margin = 16
	// slack is added to the nearer distance. SYN and FIN each take a number, so
	// among ends whose numbers almost agree the nearest may be the wrong one.
	slack = 16
)

// match is a direction that a compressed header may belong to.
type match struct {
	conn     *connection
	from     int
	reading  reading // unknownID if both ends announced the same ID
	distance uint64
}

// resolve finds the direction that a compressed header belongs to (SCPS-TP 3.6.4
// a), under one reading of its ID or under either. It never guesses.
func (t *table) resolve(addresses []byte, h *scps.Compressed, only reading) (match, reason) {
	var space [4]match
	matches := t.matches(space[:0], addresses, h, only)
	if len(matches) == 0 {
		return match{}, noContext
	}
	hosts := matches[0].conn.pair
	m, ok := hosts.choose(matches, only)
	if !ok {
		for _, m := range matches { // one of them has now missed these numbers
			m.conn.ends[m.from].forget(h.Bits & bothNumbers)
		}
		return match{}, ambiguous
	}
	if e := &m.conn.ends[m.from]; !e.opened {
		e.forget(bothNumbers)
		hosts.strays.add(h.ID)
		return match{}, noContext
	}
	if m.reading != unknownID && m.conn.reading == unknownID {
		m.conn.reading, hosts.reading = m.reading, m.reading
	}
	m.conn.noteFlags(m.from, h.Bits&scps.BitFIN != 0, h.Bits&scps.BitRST != 0)
	t.touch(m.conn)
	return m, converted
}

// matches appends the directions that a header's ID fits. An ID that fits none is
// noted as a stray.
func (t *table) matches(matches []match, addresses []byte, h *scps.Compressed, only reading) []match {
	k, side := keyOf(addresses, 0, 0)
	if hosts := t.pairs[k.hosts]; hosts != nil && h.ID != 0 {
		matches = hosts.candidates(matches, side, h, only)
	}
	if len(matches) == 0 {
		t.noteStray(addresses, h.ID)
	}
	return matches
}

// candidates includes an end whose SYN is missing, so that a header of its own
// which carries its peer's ID is not taken for the peer's.
func (p *pair) candidates(matches []match, side int, h *scps.Compressed, only reading) []match {
	for _, c := range p.holders {
		if c.ends[0].offer.ID != h.ID && c.ends[1].offer.ID != h.ID {
			continue
		}
		allowed := cmp.Or(only, c.reading)
		for from := range c.ends {
			own := c.ends[from].offer.ID == h.ID && allowed != peerID
			peer := c.ends[1-from].offer.ID == h.ID && allowed != ownID
			fitsID := own || peer
			fitsHost := from == side || p.sameHost
			if !fitsID || !fitsHost {
				continue
			}
			m := match{conn: c, from: from, distance: c.distance(from, h)}
			if !peer {
				m.reading = ownID
			} else if !own {
				m.reading = peerID
			}
			matches = append(matches, m)
		}
	}
	return matches
}

// distance returns how far a header's numbers are from where the two ends have
// got to. With nothing to compare it is near, which is no evidence. For an end whose
// SYN is missing it is then zero: that end may be anywhere, so no other is nearer.
func (c *connection) distance(from int, h *scps.Compressed) uint64 {
	var sum uint64
	compared := false
	compare := func(bit uint16, number uint32, e *end) {
		if h.Bits&bit != 0 && (e.known&scps.BitS != 0 || e.placed) {
			sum, compared = sum+uint64(min(number-e.shadow.Seq, e.shadow.Seq-number)), true
		}
	}
	compare(scps.BitS, h.Seq, &c.ends[from])
	compare(scps.BitA, h.Ack, &c.ends[1-from])
	if !compared && c.ends[from].opened {
		return near
	}
	return sum
}

// choose goes by sequence numbers, and then by how the pair's other connections
// read their IDs.
func (p *pair) choose(matches []match, only reading) (match, bool) {
	fits := func(m match) bool {
		settled := only != unknownID || m.conn.reading != unknownID
		contradictsPair := m.reading != unknownID && p.reading != unknownID && m.reading != p.reading
		return settled || !contradictsPair
	}
	if len(matches) == 1 {
		return matches[0], fits(matches[0]) || matches[0].distance < near
	}
	slices.SortFunc(matches, func(a, b match) int { return cmp.Compare(a.distance, b.distance) })
	best, second := matches[0], matches[1]
	if best.distance < near && (best.distance+slack)*margin < second.distance {
		return best, true
	}
	var chosen match
	count := 0
	for _, m := range matches {
		if fits(m) {
			chosen = m
			count++
		}
	}
	return chosen, count == 1
}
