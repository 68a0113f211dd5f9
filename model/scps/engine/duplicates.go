package engine

const (
	// A count is trusted once leastCounted duplicates in a row have agreed with the next SNACK, to
	// within countSlack and one part in countParts.
	leastCounted = 8
	countSlack   = 2
	countParts   = 16
)

// duplicateCount tells which transmission a duplicate ACK answers, by counting on from the last
// that is known to have arrived. That times the segments above a hole, of which SNACKs say nothing.
// It needs a peer that sends an ACK for each, so it checks itself against every new hole.
type duplicateCount struct {
	known   int64 // the order of that transmission
	counted int64 // since
	next    int64 // no piece below this number is yet to be answered
	trusted bool
}

// onKnownArrival takes a piece whose last transmission has surely caused the ACK in hand.
func (d *duplicateCount) onKnownArrival(p *piece) {
	if p.order > d.known {
		d.known = p.order
		d.counted = 0
	}
}

// onNewHole takes the first piece in it. A first hole follows no duplicates, and proves nothing.
func (d *duplicateCount) onNewHole(first *piece) {
	uncounted := first.order - 1 - (d.known + d.counted)
	wrong := max(uncounted, -uncounted) > countSlack+d.counted/countParts
	switch {
	case wrong:
		d.trusted = false
	case d.counted >= leastCounted:
		d.trusted = true
	}
}

// onDuplicate returns the piece that the ACK answers. It returns nil if that was a retransmission,
// or the count is not trusted.
func (d *duplicateCount) onDuplicate(f *flight) *piece {
	d.counted++
	order := d.known + d.counted
	d.next = max(d.next, f.first)
	p := f.piece(d.next)
	for p != nil && (p.sends > 1 || p.order < order) {
		d.next++
		p = f.piece(d.next)
	}
	if p == nil || p.order != order || !d.trusted {
		return nil
	}
	return p
}
