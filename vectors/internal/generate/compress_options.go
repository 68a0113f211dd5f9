package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
)

// noticed are the options that the compressor treats unlike any other.
var noticed = slices.Concat(taken, signed)

// compressOptionScenes aim at the compressor's walk through the TCP options.
func compressOptionScenes() []scene {
	return []scene{
		{"option-offset", "TCP-OPTIONS", 6, grid{len(noticed), scps.MaxOptions - 1, fillers}, withOptionList(optionAt)},
		{"option-order", "COMP-FIRST-OPTION", 6, grid{optionSorts, optionSorts, optionSorts, optionSorts}, withOptionList(optionOrder)},
		{"option-kind", "COMP-OPTIONS", 2, grid{octetValues, len(taken)}, withOptionList(optionKind)},
		{"option-length", "COMP-FIRST-OPTION", 3, grid{len(noticed), scps.MaxOptions - 1}, withOptionList(optionLength)},
		{"other-options", "COMP-OPTIONS", 4, grid{scps.MaxOptions + 1, 1 << len(taken)}, withOptionList(othersAround)},
		{"most-options", "COMP-OPTIONS", 1, grid{crowdedLists}, withOptionList(mostOptions)},
		{"end-of-options", "TCP-OPTION-PADDING", 2, grid{scps.MaxOptions, hiddenOptions}, withOptionList(endOfOptions)},
		{"malformed-option", "TCP-OPTION-LENGTH", 3, grid{scps.MaxOptions, malformedWays}, withOptionList(malformedAt)},
		{"option-noise", "TCP-OPTIONS", 3, grid{optionWords}, withOptionList(optionNoise)},
		{"data-like-options", "TCP-HEADER", 2, grid{len(taken), beatLen + 1, len(taken)}, dataLikeOptions},
	}
}

// withOptionList returns a scene that sends a segment with the options that list
// makes, and now and then another in the mitre dialect.
func withOptionList(list func(e *episode, k grid) []byte) func(*episode, grid) {
	return func(e *episode, k grid) {
		segments := pick(e, 1, 1, 1, 2)
		for i := range segments {
			r := inDialect(e.head(block.OpPacket), i == 1)
			h := e.tcp(r, e.below(changes))
			h.Options = list(e, k)
			e.sendDraft(e.tcpDraft(r, e.frame(), h))
		}
	}
}

// dataLikeOptions has user data that reads as more options, NOPs and then one that is
// taken, to a walk that runs past the header. The next header follows at once.
func dataLikeOptions(e *episode, k grid) {
	inHeader, gap, inData := taken[k[0]], k[1], taken[k[2]]
	r := e.head(block.OpPacket)
	data := e.option(nops(nil, gap), inData)
	for range 3 {
		h := e.tcp(r, allChange)
		h.Options = e.option(nops(nil, -inHeader.length&3), inHeader)
		d := e.tcpDraft(r, frame{ip: e.ipForm(), payload: len(data)}, h)
		copy(d.Data[d.body:], data)
		e.sendDraft(d)
	}
}

// What fills the octets before an option.
const (
	nopFiller = iota
	optionFiller
	fillers
)

func (e *episode) leadingOptions(n, filler int) []byte {
	if filler == nopFiller {
		return nops(nil, n)
	}
	return e.otherOptions(nil, n)
}

// optionAt starts an option at each offset. One that does not fit runs past the end.
func optionAt(e *episode, k grid) []byte {
	option, offset, filler := noticed[k[0]], k[1], k[2]
	options := e.option(e.leadingOptions(offset, filler), option)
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
	first, second, third, fourth := k[0], k[1], k[2], k[3]
	ofSort := func(sort int) optionType { return e.oneOfEachSort(9)[sort] }
	return e.laidOut(ofSort(first), ofSort(second), ofSort(third), ofSort(fourth))
}

// optionKind gives each kind the length of an option that is taken.
func optionKind(e *episode, k grid) []byte {
	kind, length := k[0], taken[k[1]].length
	return e.laidOut(optionType{kind, length})
}

// optionLength gives a kind that matters each length, perhaps before a proper one.
func optionLength(e *episode, k grid) []byte {
	proper, length := noticed[k[0]], k[1]+2
	both := []optionType{{proper.kind, length}, proper}
	return e.laidOut(both[:e.between(1, 2)]...)
}

// othersAround puts each number of other octets on either side of the taken options.
func othersAround(e *episode, k grid) []byte {
	others, takenSet := k[0], k[1]
	var middle []byte
	for i, t := range taken {
		chosen, fits := takenSet>>i&1 == 1, len(middle)+t.length+others <= scps.MaxOptions
		if chosen && fits {
			middle = e.option(middle, t)
		}
	}
	before := pick(e, 0, others, e.below(others+1))
	if before == 1 || others-before == 1 {
		before = 0
	}
	options := append(e.otherOptions(nil, before), middle...)
	options = e.otherOptions(options, others-before)
	return e.padded(options)
}

const crowdedLists = 5

// mostOptions fills all forty octets with the shortest options that there are.
func mostOptions(e *episode, k grid) (options []byte) {
	list := k[0]
	var nop optionType
	for len(options) < scps.MaxOptions {
		shortest := e.otherType(2)
		mixed := pick(e, nop, boundary, e.otherType(2), e.otherType(3))
		t := [crowdedLists]optionType{nop, boundary, shortest, mixed, timestamps}[list]
		if t == nop || len(options)+t.length > scps.MaxOptions {
			options = nops(options, 1)
		} else {
			options = e.option(options, t)
		}
	}
	return options
}

const (
	hiddenTaken = iota
	hiddenSigned
	hiddenMalformed
	hiddenOptions
)

// endOfOptions hides an option behind EOL.
func endOfOptions(e *episode, k grid) []byte {
	offset, hidden := k[0], k[1]
	options := append(e.leadingOptions(offset, e.below(fillers)), scps.KindEOL)
	switch hidden {
	case hiddenTaken:
		options = e.option(options, pick(e, taken...))
	case hiddenSigned:
		options = e.option(options, pick(e, signed...))
	case hiddenMalformed:
		options = append(options, scps.KindTimestamps, 1)
	}
	return e.resized(options, min(scps.MaxOptions, (len(options)+3)&^3))
}

func malformedAt(e *episode, k grid) []byte {
	offset, way := k[0], k[1]
	return e.malformed(e.leadingOptions(offset, e.below(fillers)), way)
}

func optionNoise(e *episode, k grid) []byte {
	words := k[0] + 1
	return e.optionData(4 * words)
}
