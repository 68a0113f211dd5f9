package engine

import (
	"errors"
	"slices"
	"sort"
)

// A zone is the stretch of a red part that one context of ltp-report records, from its start
// up to the next zone's. A context has few ranges, so a zone that fills is split in two. With
// no context to spare, the new zone is kept in host memory.
//
// Each zone is told that all below it has arrived. Its prefix is then the zone's own, and a
// zone that is whole can be given to the next with no request. No zone is empty, and each but
// the first starts with received data.
type zone struct {
	start, prefix uint64
	top           uint64   // the end of its highest data
	slot          uint16   // of its context, unless it is hosted
	hosted        *spanSet // its ranges, if it has no context
}

func (rx *receiver) prefix() uint64 {
	if len(rx.zones) == 0 {
		return 0
	}
	return rx.zones[0].prefix
}

// zoneAt returns the index of the zone that holds the offset, and where that zone ends.
func (rx *receiver) zoneAt(offset uint64) (i int, end uint64) {
	if last := len(rx.zones) - 1; offset >= rx.zones[last].start {
		return last, unknown
	}
	i = sort.Search(len(rx.zones), func(i int) bool { return rx.zones[i].start > offset })
	return i - 1, rx.zones[i].start
}

// record reports whether there was room for all of r. What is not recorded is not claimed,
// and so comes again.
func (e *Engine) record(rx *receiver, r span) bool {
	if len(rx.zones) == 0 {
		first, ok := e.newZone(rx, 0)
		if !ok {
			return false
		}
		rx.zones = []zone{first}
	}
	for !r.empty() && e.blocks.fault == nil {
		i, end := rx.zoneAt(r.start)
		z, part := &rx.zones[i], span{r.start, min(r.end, end)}
		if !e.add(z, part) {
			if z.hosted != nil || !e.split(rx, i, part) {
				return false
			}
			continue
		}
		r.start = part.end
		e.returnToBlock(rx, z)
		e.mergeIfWhole(rx, i)
	}
	return e.blocks.fault == nil
}

// add reports whether the zone had room for r.
func (e *Engine) add(z *zone, r span) bool {
	if z.hosted != nil {
		return e.addInHost(z, r)
	}
	prefix, ok := e.blocks.add(z.slot, r)
	if ok {
		z.prefix, z.top = prefix, max(z.top, r.end)
		if z.prefix > z.top {
			e.blocks.fail(errors.New("ltp-report has a prefix that was never received"))
		}
	}
	return ok
}

// split makes room for r in zone i, whose context is full. Above all its ranges, r starts a new
// zone. Otherwise the ranges above r move to one, which leaves the gap that r is in room to fill.
func (e *Engine) split(rx *receiver, i int, r span) bool {
	old := &rx.zones[i]
	var kept spans
	moved, inside := spans{r}, r.start < old.top
	if inside {
		all := e.blocks.ranges(old.slot, span{old.start, old.top})
		cut := all.above(r.end)
		if cut == len(all) || all[cut].start <= r.end {
			e.blocks.fail(errors.New("ltp-report refused a range that it had room for"))
			return false
		}
		kept, moved = all[:cut], all[cut:]
	}
	upper, ok := e.newZone(rx, len(moved))
	if !ok {
		return false
	}
	if inside {
		e.blocks.open(old.slot)
		old.prefix, old.top = 0, 0
		e.fill(old, kept)
	}
	upper.start = moved[0].start
	e.fill(&upper, moved)
	rx.zones = slices.Insert(rx.zones, i+1, upper)
	e.mergeIfWhole(rx, i+1)
	return true
}

func (e *Engine) mergeIfWhole(rx *receiver, i int) {
	z := rx.zones[i]
	if i+1 < len(rx.zones) && z.prefix >= rx.zones[i+1].start {
		e.freeZone(rx, z)
		rx.zones[i+1].start = z.start
		rx.zones = slices.Delete(rx.zones, i, i+1)
	}
}

// fill gives a zone that holds nothing its ranges.
func (e *Engine) fill(z *zone, ranges spans) {
	for _, r := range slices.Concat(spans{{0, z.start}}, ranges) {
		if !e.add(z, r) {
			e.blocks.fail(errors.New("ltp-report has less room in one context than in another"))
		}
	}
}

// received returns what has arrived within the scope, from every zone that it crosses.
func (e *Engine) received(rx *receiver, scope span) (all spans) {
	for !scope.empty() {
		i, end := rx.zoneAt(scope.start)
		z, part := rx.zones[i], span{scope.start, min(scope.end, end)}
		var ranges spans
		if z.hosted != nil {
			ranges = slices.Collect(z.hosted.within(part))
		} else {
			ranges = e.blocks.ranges(z.slot, part)
		}
		for _, r := range ranges {
			all.add(r)
		}
		scope.start = part.end
	}
	return all
}
