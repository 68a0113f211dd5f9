package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
)

// compressOptionScenes aim at the compressor's walk through the TCP options.
func compressOptionScenes() []scene {
	const takenClause, othersClause = "SCPS-TP 3.6.2.7 to 3.6.2.9", "SCPS-TP 3.6.2.10, 3.6.2.11"
	withOptions := func(list func(e *episode, k grid) []byte) func(*episode, grid) {
		return func(e *episode, k grid) {
			for _, flags := range []uint8{0, block.FlagMITRE}[:pick(e, 1, 1, 1, 2)] {
				r := e.head(block.OpPacket)
				r.Flags = r.Flags&^block.FlagMITRE | flags
				h := e.tcp(r, e.below(allChange+1))
				h.Options = list(e, k)
				e.sendDraft(e.tcpDraft(r, e.frame(), h))
			}
		}
	}
	return []scene{
		{"option-offset", takenClause, 6, grid{len(taken) + len(signed), scps.MaxOptions - 1, 2}, withOptions(optionAt)},
		{"option-order", takenClause, 6, grid{4, 4, 4, 4}, withOptions(optionOrder)},
		{"option-kind", othersClause, 2, grid{256, 3}, withOptions(func(e *episode, k grid) []byte {
			return e.laidOut(optionType{k[0], taken[k[1]].length})
		})},
		{"option-length", othersClause, 3, grid{len(taken) + len(signed), scps.MaxOptions - 1}, withOptions(optionLength)},
		{"other-options", othersClause, 4, grid{scps.MaxOptions + 1, 8}, withOptions(othersAround)},
		{"most-options", othersClause, 1, grid{5}, withOptions(mostOptions)},
		{"end-of-options", "RFC 9293 3.2", 2, grid{scps.MaxOptions, 3}, withOptions(endOfOptions)},
		{"malformed-option", "RFC 9293 3.1", 3, grid{scps.MaxOptions, malformedWays}, withOptions(func(e *episode, k grid) []byte {
			return e.malformed(e.leadingOptions(k[0], e.below(2)), k[1])
		})},
		{"option-noise", "RFC 9293 3.1", 3, grid{10}, withOptions(func(e *episode, k grid) []byte { return e.optionData(4 + 4*k[0]) })},
		{"data-like-options", "RFC 9293 3.1", 2, grid{len(taken), 9, len(taken)}, dataLikeOptions},
	}
}

// dataLikeOptions has user data that reads as more options, NOPs and then one that is
// taken, to a walk that runs past the header. The next header follows at once.
func dataLikeOptions(e *episode, k grid) {
	r := e.head(block.OpPacket)
	data := e.option(nops(nil, k[1]), taken[k[2]])
	for range 3 {
		h := e.tcp(r, allChange)
		h.Options = e.option(nops(nil, -taken[k[0]].length&3), taken[k[0]])
		d := e.tcpDraft(r, frame{ip: e.frame().ip, payload: len(data)}, h)
		copy(d.Data[d.body:], data)
		e.sendDraft(d)
	}
}

// leadingOptions returns n octets of NOPs for 0, and of other options for 1.
func (e *episode) leadingOptions(n, kind int) []byte {
	if kind == 0 {
		return nops(nil, n)
	}
	return e.otherOptions(nil, n)
}

// optionAt starts an option at each offset. One that does not fit runs past the end.
func optionAt(e *episode, k grid) []byte {
	options := e.option(e.leadingOptions(k[1], k[2]), slices.Concat(taken, signed)[k[0]])
	if len(options) >= scps.MaxOptions {
		return options[:scps.MaxOptions]
	}
	if e.oneIn(2) {
		options = e.otherOptions(options, e.below(scps.MaxOptions-len(options)+1))
	}
	return e.padded(options)
}

// optionOrder makes every sequence of four options, repeats included.
func optionOrder(e *episode, k grid) []byte {
	var types []optionType
	for _, i := range k {
		types = append(types, [...]optionType{timestamps, shortSNACK, boundary, e.otherType(e.between(2, 9))}[i])
	}
	return e.laidOut(types...)
}

// optionLength gives a kind that matters each length, perhaps before a proper one.
func optionLength(e *episode, k grid) []byte {
	proper := slices.Concat(taken, signed)[k[0]]
	return e.laidOut([]optionType{{proper.kind, k[1] + 2}, proper}[:e.between(1, 2)]...)
}

// othersAround puts each number of other octets on either side of the taken options.
func othersAround(e *episode, k grid) []byte {
	var middle []byte
	for i, t := range taken {
		if k[1]>>i&1 == 1 && len(middle)+t.length+k[0] <= scps.MaxOptions {
			middle = e.option(middle, t)
		}
	}
	before := pick(e, 0, k[0], e.below(k[0]+1))
	if before == 1 || k[0]-before == 1 {
		before = 0
	}
	return e.padded(e.otherOptions(append(e.otherOptions(nil, before), middle...), k[0]-before))
}

// mostOptions fills all forty octets with the shortest options that there are.
func mostOptions(e *episode, k grid) (options []byte) {
	for len(options) < scps.MaxOptions {
		t := [...]optionType{{}, boundary, e.otherType(2), pick(e, optionType{}, boundary, e.otherType(2), e.otherType(3)), timestamps}[k[0]]
		if t.length == 0 || len(options)+t.length > scps.MaxOptions {
			options = nops(options, 1)
		} else {
			options = e.option(options, t)
		}
	}
	return options
}

// endOfOptions hides, behind EOL, an option that is taken, signed or malformed.
func endOfOptions(e *episode, k grid) []byte {
	options := append(e.leadingOptions(k[0], e.below(2)), scps.KindEOL)
	if k[1] == 2 {
		options = append(options, scps.KindTimestamps, 1)
	} else {
		options = e.option(options, pick(e, [][]optionType{taken, signed}[k[1]]...))
	}
	return e.resized(options, min(scps.MaxOptions, (len(options)+3)&^3))
}
