package engine

// Where a zone is kept: in a context while there is one to spare, and else in host memory.

const (
	// maxRanges bounds the ranges that all receptions keep in host memory, and those that a
	// peer can make one transmission remember.
	maxRanges = 1 << 21
	// maxZones bounds a reception's zones, since a split moves those above it.
	maxZones = 1 << 16
)

// newZone returns a zone that holds nothing, with room for that many ranges.
func (e *Engine) newZone(rx *receiver, ranges int) (zone, bool) {
	slot, ok := e.takeContext(rx)
	if ok {
		return zone{slot: slot}, true
	}
	if e.stats.HostRanges+ranges >= e.hostLimit || len(rx.zones) >= maxZones {
		return zone{}, false
	}
	return zone{hosted: new(spanSet)}, true
}

func (e *Engine) freeZone(rx *receiver, z zone) {
	if z.hosted != nil {
		e.stats.HostRanges -= z.hosted.ranges
		return
	}
	e.blocks.close(z.slot)
	e.freeSlots = append(e.freeSlots, z.slot)
	rx.contexts--
}

// takeContext keeps an eighth of the contexts for sessions that have none.
func (e *Engine) takeContext(rx *receiver) (slot uint16, ok bool) {
	free := len(e.freeSlots)
	onlyReserveLeft := free <= e.config.Contexts/8
	overShare := rx.contexts >= e.config.SessionContexts || rx.contexts > 0 && onlyReserveLeft
	if free == 0 || overShare {
		return 0, false
	}
	slot, e.freeSlots = e.freeSlots[free-1], e.freeSlots[:free-1]
	rx.contexts++
	e.blocks.open(slot)
	return slot, true
}

// addInHost refuses, at the limit, only a range that touches no other, as a full context does.
func (e *Engine) addInHost(z *zone, r span) bool {
	withNeighbours := span{max(r.start, 1) - 1, r.end + 1}
	if e.stats.HostRanges >= e.hostLimit && !z.hosted.overlaps(withNeighbours) {
		return false
	}
	e.stats.HostRanges -= z.hosted.ranges
	z.hosted.add(r)
	e.stats.HostRanges += z.hosted.ranges
	z.prefix, z.top = z.hosted.prefix(), z.hosted.top()
	return true
}

// returnToBlock gives a hosted zone a context, if it has no gap left and there is one to spare.
func (e *Engine) returnToBlock(rx *receiver, z *zone) {
	if z.hosted == nil || z.prefix < z.top {
		return
	}
	slot, ok := e.takeContext(rx)
	if !ok {
		return
	}
	e.freeZone(rx, *z)
	whole := span{z.start, z.top}
	*z = zone{start: z.start, slot: slot}
	e.fill(z, spans{whole})
}
