package cover

import (
	"math/bits"
	"slices"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

// ltpRules are the faults that a segment has in either form.
var ltpRules = []status.Status{
	status.BadVersion, status.BadType, status.BadOffset, status.ZeroCheckpoint, status.ZeroReport, status.BadBounds,
	status.NoClaims, status.ClaimOrder, status.EmptyClaim, status.ClaimBounds,
}

// endsInFault reports whether the first fault is in a field that the input ends in.
func (w *ltpWalk) endsInFault() bool {
	f := w.faults[0]
	return f.at+f.octets == len(w.input) && (f.kind >= ltpControl || f.value == 0)
}

// translated returns the octets that the fields before the first fault take in the other form.
func (w *ltpWalk) translated() (n int) {
	for i, f := range w.fields {
		isData := f.kind == ltpValue || f.kind == ltpData
		switch {
		case !w.words && isData:
			n += wholeWords(f.octets)
			if w.fields[i-1].kind == ltpLength {
				n += 2 * valueLen // the absent serial numbers
			}
		case !w.words:
			n += valueLen
		case isData:
			n += int(f.value)
		case f.kind < ltpControl:
			n += sdnv.Len(f.value)
		case f.kind != ltpAbsent:
			n++
		}
	}
	return n
}

// ltpFaultBins count what both blocks refuse. own is the fault that only one form has.
func ltpFaultBins(t *table, e *event, w *ltpWalk, own status.Status) {
	ltpComparisonBins(t, w)

	t = t.when("", func() bool { return len(w.faults) > 0 && e.answer == w.faults[0].gives })
	giving := func(prefix string, s status.Status) *table {
		return t.when(prefix, func() bool { return e.answer == s }).cite(requirementOf(e.block, s))
	}
	var f ltpFault
	t.do(func() { f = w.faults[0] })
	before := func() uint64 { return w.fields[len(w.fields)-2].value }

	giving("", status.BadVersion).each("version %d", 1, 15, func() int { return int(f.value >> 4) })
	giving("", status.BadType).among("undefined type %d", []int{5, 6, 10, 11}, func() int { return int(f.value) })
	giving("", status.BadOffset).each("data ends at 2^64%+d", 0, 1, func() int { return int(before() + f.value) })
	giving("", status.ZeroReport).oneOf("zero as the %s", []string{ltpNames[ltpReport], ltpNames[ltpAcknowledged]}, func() int {
		return index(f.kind == ltpAcknowledged)
	})
	giving("", status.ClaimBounds).each("claim ends at 2^64%+d", 0, 1, func() int {
		end := before() + f.value
		return only(end < f.value && end <= 1, int(end))
	})
	cut := giving("truncated ", status.Truncated)
	cut.oneOf("at the %s", ltpNames[:ltpAbsent], func() int { return only(f.octets == 0, f.kind) })
	for kind := ltpSize; kind <= ltpClaims; kind++ {
		cut.cite("LTP-COUNT-LIMIT").each("by bit %d of the "+ltpNames[kind], 16, 63, func() int {
			return only(f.kind == kind, singleBit(f.value&^ip.MaxPacket))
		})
	}

	t.cite("BLOCK-PRECEDENCE").bin("a broken rule before too-long", func() bool { return slices.Contains(ltpRules, e.answer) && w.translated() > ip.MaxPacket })
	firsts := append([]status.Status{own}, ltpRules...)
	for _, first := range firsts {
		wins := giving(first.String(), first).cite("BLOCK-PRECEDENCE")
		wins.cite("LTP-ALL-OR-NOTHING").bin(" in a later segment", func() bool {
			return slices.ContainsFunc(w.fields[1:], func(f ltpField) bool { return f.kind == ltpControl })
		})
		for _, second := range append(firsts[:len(firsts):len(firsts)], status.Truncated) {
			if second != first {
				wins.bin(" before "+second.String(), func() bool {
					return slices.ContainsFunc(w.faults, func(f ltpFault) bool { return f.gives == second })
				})
			}
		}
	}
}

func ltpComparisonBins(t *table, w *ltpWalk) {
	var near, below, above [3]family
	for i, rule := range []struct{ requirement, greater, lesser string }{
		ltpBoundsOrder: {"LTP-BOUNDS", "upper bound", "the lower"},
		ltpClaimOrder:  {"LTP-CLAIM-ORDER", "claim offset", "the end before"},
		ltpClaimBounds: {"LTP-CLAIM-BOUNDS", "upper bound", "a claim's end"},
	} {
		compared := t.cite(rule.requirement)
		near[i] = compared.family(rule.greater+" at "+rule.lesser+"%+d", -1, 1)
		below[i] = compared.family(rule.greater+" below "+rule.lesser+" by bit %d", 0, 63)
		above[i] = compared.family(rule.greater+" above "+rule.lesser+" by bit %d", 0, 63)
	}
	t.do(func() {
		for _, c := range w.comparisons {
			near[c.rule].hit(offBy(c.b, c.a))
			below[c.rule].hit(only(c.b < c.a, bits.Len64(c.a^c.b)-1))
			above[c.rule].hit(only(c.b > c.a, bits.Len64(c.a^c.b)-1))
		}
	})
}
