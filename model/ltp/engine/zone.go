package engine

import (
	"errors"
	"slices"
	"sort"
)

// A zone is the stretch of a red part that one context of ltp-report records, from its start
// up to the next zone's. A context has few ranges, so a zone that fills is split in two.
//
// Each context is told that all below its zone has arrived. Its prefix is then the zone's
// own, and a zone that is whole can be given to the next with no request. No zone is empty,
// and each but the first starts with received data.
type zone struct {
	start, prefix uint64
	top           uint64 // the end of its highest data
	slot          uint16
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
		slot, ok := e.takeContext(rx)
		if !ok {
			return false
		}
		rx.zones = []zone{{slot: slot}}
	}
	for r.start < r.end && e.blocks.fault == nil {
		i, end := rx.zoneAt(r.start)
		z, part := &rx.zones[i], span{r.start, min(r.end, end)}
		if !e.add(z, part) {
			if !e.split(rx, i, part) {
				return false
			}
			continue
		}
		r.start = part.end
		e.mergeIfWhole(rx, i)
	}
	return e.blocks.fault == nil
}

func (e *Engine) add(z *zone, r span) bool {
	prefix, ok := e.blocks.add(z.slot, r)
	if ok {
		z.prefix, z.top = prefix, max(z.top, r.end)
		if z.prefix > z.top {
			e.blocks.fail(errors.New("ltp-report has a prefix that was never received"))
		}
	}
	return ok
}

// split makes room for r in zone i, which is full. Above all its ranges, r starts a new zone.
// Otherwise the ranges above r move to one, which leaves the gap that r is in room to fill.
func (e *Engine) split(rx *receiver, i int, r span) bool {
	slot, ok := e.takeContext(rx)
	if !ok {
		return false
	}
	old, moved := &rx.zones[i], []span{r}
	if r.start < old.top {
		all := spans(e.blocks.ranges(old.slot, span{old.start, old.top}))
		cut := all.above(r.end)
		if cut == len(all) || all[cut].start <= r.end {
			e.blocks.fail(errors.New("ltp-report refused a range that it had room for"))
			e.freeContext(slot)
			return false
		}
		moved = all[cut:]
		e.blocks.open(old.slot)
		old.prefix, old.top = 0, 0
		e.fill(old, all[:cut])
	}
	upper := zone{start: moved[0].start, slot: slot}
	e.fill(&upper, moved)
	rx.zones = slices.Insert(rx.zones, i+1, upper)
	e.mergeIfWhole(rx, i+1)
	return true
}

func (e *Engine) mergeIfWhole(rx *receiver, i int) {
	if z := rx.zones[i]; i+1 < len(rx.zones) && z.prefix >= rx.zones[i+1].start {
		e.freeContext(z.slot)
		rx.zones[i+1].start = z.start
		rx.zones = slices.Delete(rx.zones, i, i+1)
	}
}

// fill gives a context that has just been opened its zone's ranges.
func (e *Engine) fill(z *zone, ranges []span) {
	for _, r := range slices.Concat([]span{{0, z.start}}, ranges) {
		if !e.add(z, r) {
			e.blocks.fail(errors.New("ltp-report has less room in one context than in another"))
		}
	}
}

// takeContext keeps an eighth of the contexts for sessions that have none.
func (e *Engine) takeContext(rx *receiver) (slot uint16, ok bool) {
	free := len(e.freeSlots)
	if free == 0 || len(rx.zones) >= e.config.SessionContexts || len(rx.zones) > 0 && free <= e.config.Contexts/8 {
		return 0, false
	}
	slot, e.freeSlots = e.freeSlots[free-1], e.freeSlots[:free-1]
	e.blocks.open(slot)
	return slot, true
}

func (e *Engine) freeContext(slot uint16) {
	e.blocks.close(slot)
	e.freeSlots = append(e.freeSlots, slot)
}
