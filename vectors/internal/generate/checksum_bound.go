package generate

import (
	"bytes"

	"github.com/perigee-hdl/perigee/vectors/internal/limit"
)

// boundSumScenes are the scenes of checksum that play only under limits.
func boundSumScenes(l *limit.Limits) []scene {
	greatest := grid{lengthsAtLimit, len(limitInitials), len(limitFirstWords)}
	return onlyIf(l.MaxPacket > 0, []scene{{"limit", "CSUM-CARRY", 0, greatest, greatestSum}})
}

// lengthsAtLimit counts the longest length and those just under it.
const lengthsAtLimit = 4

var (
	limitInitials = []uint16{0x0000, 0x0001, 0x0100, 0xffff}
	// Among all ones, a small word in either byte order makes the first fold carry.
	limitFirstWords = []uint16{0xffff, 0x0001, 0x0100, 0xfffe, 0xfeff}
)

// greatestSum fills an accumulator that is sized for the core's limit, which need not be
// a power of two.
func greatestSum(e *episode, k grid) {
	stepsUnder, initial, first := k[0], limitInitials[k[1]], limitFirstWords[k[2]]
	data := bytes.Repeat([]byte{0xff}, e.lengths.BelowLongest(stepsUnder))
	copy(data, be.AppendUint16(nil, first))
	e.sum(data, initial)
}
