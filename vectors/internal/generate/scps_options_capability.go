package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

// foreigners returns n octets, rounded down to words, of capabilities that are not I-PEP's.
func (e *episode) foreigners(n, mostWords int) (b []byte) {
	for len(b)+1 < n {
		b = append(b, e.capabilityOf(e.foreignSpace(), e.below(16), e.between(1, min(mostWords, (n-len(b))/2)))...)
	}
	return b
}

// capabilityScenes aim at extended capabilities, in either list.
func capabilityScenes() []scene {
	const format, escapes, words = "I-PEP 5.2.2", "I-PEP 5.2.2.4, 5.2.7, 5.2.8", 16
	defined := []int{ipep.TypeSession, ipep.TypeOptionData, ipep.TypeVendor, ipep.TypeTarget, ipep.TypeExtension}
	return []scene{
		{"capability", format, 6, grid{lists, beatLen, capabilityForms}, func(e *episode, k grid) {
			e.sendCapability(k[0], k[1], e.goodCapability(k[2]))
		}},
		{"type-and-length", "I-PEP table 1", 6, grid{lists, 16, words}, func(e *episode, k grid) {
			e.sendCapability(k[0], e.below(beatLen), e.capabilityOf(ipep.Space, k[1], k[2], 0))
		}},
		{"capability-length", format, 6, grid{lists, beatLen, len(defined) + 2, words}, func(e *episode, k grid) {
			space, flags := [...]int{e.foreignSpace(), spaceEscape}[k[2]%2], e.below(16)
			if k[2] < len(defined) {
				space, flags = ipep.Space, defined[k[2]]
			}
			c := e.capabilityOf(space, flags, k[3])
			e.sendCapability(k[0], k[1], c, e.foreigners(pick(e, 0, 2), 1))
		}},
		{"space", format, 2, grid{256}, func(e *episode, k grid) {
			e.sendCapability(e.below(lists), e.below(beatLen), e.capabilityOf(k[0], 2, 2))
		}},
		{"near-space", format, 2, grid{8 + 3, len(defined), 5}, func(e *episode, k grid) {
			// The escaped spaces are 356 and 612, whose low octet is I-PEP's space, and 610.
			c := e.capabilityOf(ipep.Space^1<<k[0], defined[k[1]], k[2]+1)
			if k[0] >= 8 {
				first := [][]byte{{ipep.Space}, {spaceEscape, ipep.Space + 2}, {spaceEscape, ipep.Space}}[k[0]-8]
				c = e.capabilityOf(spaceEscape, defined[k[1]], k[2]+1, first...)
			}
			e.sendCapability(e.below(lists), e.below(beatLen), c)
		}},
		{"escaped-value", escapes, 4, grid{escapedForms, 256}, func(e *episode, k grid) {
			e.sendCapability(e.below(lists), e.below(beatLen), e.escaped(k[0], byte(k[1]), 3))
		}},
		{"escape", escapes, 6, grid{lists, beatLen, escapedForms, 3, 3}, func(e *episode, k grid) {
			// The capability after it would complete an escape that was let run on.
			c := e.escaped(k[2], [...]byte{0, spaceEscape - 1, spaceEscape}[k[3]], k[4]+1)
			e.sendCapability(k[0], k[1], c, e.foreigners(pick(e, 0, 2), 1))
		}},
		{"run-end", format, 4, grid{lists, beatLen, capabilityForms, 3}, func(e *episode, k grid) {
			c := e.goodCapability(k[2])
			if k[3] == 2 {
				c[1] += byte(e.between(1, words-1-len(c)/2)) << 4
			} else {
				c = c[:[...]int{1, len(c) - 1}[k[3]]]
			}
			e.sendCapability(k[0], k[1], c)
		}},
		{"twice", "I-PEP 5.2.4", 4, grid{beatLen, capabilityForms, 5}, func(e *episode, k grid) {
			first, again := e.goodCapability(k[1]), e.goodCapability(k[1])
			switch list := k[2] % lists; k[2] / lists {
			case 0:
				e.sendData(e.placed(place{list: list, lane: k[0] - 2 - len(first)}, run(first, again)))
			case 1:
				e.sendData(e.placed(place{list: list, lane: k[0] - 4 - len(first)}, append(run(first), run(again)...)))
			default:
				e.sendData(e.announcing(first, append(e.quiet(nil, k[0]), run(again)...)))
			}
		}},
		{"other-count", "the limits", 0, grid{267}, func(e *episode, k grid) { e.sendMany(e.foreigners(2*k[0]+2, 1), 2) }},
		{"vendor-count", "the limits", 0, grid{133}, func(e *episode, k grid) {
			var all []byte
			for range k[0] + 1 {
				all = append(all, e.capabilityOf(ipep.Space, ipep.TypeVendor, 2, byte(e.below(spaceEscape)))...)
			}
			e.sendMany(all, 4)
		}},
	}
}

// escapedForms are the numbers that spill into a capability's data: a space after one and two
// escapes, a vendor after none, one and two, and an extended type.
const escapedForms = 6

func (e *episode) escaped(form int, last byte, words int) []byte {
	before := []byte{spaceEscape, spaceEscape}
	switch {
	case form < 2:
		return e.capabilityOf(spaceEscape, e.below(16), words, append(before[:form], last)...)
	case form < 5:
		return e.capabilityOf(ipep.Space, ipep.TypeVendor, words, append(before[:form-2], last)...)
	}
	return e.capabilityOf(ipep.Space, ipep.TypeExtension, words, last)
}

// sendMany shares capabilities of one size between the header and up to two options after it.
func (e *episode) sendMany(all []byte, size int) {
	const longestRun = maxOptionLen - 3
	kept := min(len(all), (scps.MaxOptions-announcingLen)/size*size)
	var second []byte
	if (len(all)-kept)%longestRun == 2 { // a run of two octets would have the length of an offer
		kept -= 2
	}
	for part := range slices.Chunk(all[kept:], longestRun) {
		second = append(second, run(part)...)
	}
	e.sendData(e.announcing(all[:kept], second))
}
