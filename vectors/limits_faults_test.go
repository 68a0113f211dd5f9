package vectors_test

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// wordTotal adds 16-bit words, and folds nothing.
func wordTotal(order binary.ByteOrder, data []byte) (total uint32) {
	for word := range slices.Chunk(data, 2) {
		total += uint32(order.Uint16(word))
	}
	return total
}

func afterOneFold(total uint32) uint32 { return total&0xffff + total>>16 }

// A finding is what shows one fault of a core, and the fewest times that a run must have it.
type finding struct {
	name  string
	core  limitedCore
	least int
	shows func(v vectors.Vector) bool
}

func needsTwoFolds(order binary.ByteOrder, header []byte) bool {
	return afterOneFold(wordTotal(order, header)) > 0xffff
}

func filledHeaderNeedsTwoFolds(v vectors.Vector) bool {
	return needsTwoFolds(binary.BigEndian, v.Request.Data[:4*(v.Request.Data[0]&0x0f)])
}

// goodHeaderRefused is a receiver that adds little-endian words, folds the first eight
// once, adds the last two, and knows only two of the three totals that mean zero.
func goodHeaderRefused(v vectors.Vector) bool {
	le, header := binary.LittleEndian, v.Request.Data
	total := afterOneFold(wordTotal(le, header[:16])) + wordTotal(le, header[16:20])
	return v.Status == status.OK && total != 0x0ffff && total != 0x1fffe
}

var findings = []finding{
	{"no second fold", headerAdder, 500, func(v vectors.Vector) bool {
		return needsTwoFolds(binary.BigEndian, v.Request.Data)
	}},
	{"no second fold, in a total that fits 19 bits", headerAdder, 200, func(v vectors.Vector) bool {
		return needsTwoFolds(binary.BigEndian, v.Request.Data) && wordTotal(binary.BigEndian, v.Request.Data) < 1<<19
	}},
	{"a total of only 19 bits", headerAdder, 5000, func(v vectors.Vector) bool {
		return wordTotal(binary.BigEndian, v.Request.Data) >= 1<<19
	}},
	{"no second fold, little-endian", afterPrefix, 500, func(v vectors.Vector) bool {
		return needsTwoFolds(binary.LittleEndian, v.Request.Data)
	}},
	{"no second fold of the header", ipSender, 200, filledHeaderNeedsTwoFolds},
	{"no second fold of the header", bareHeader, 200, filledHeaderNeedsTwoFolds},
	{"a good header refused", ipReceiver, 1000, goodHeaderRefused},
	{"0000 for ffff", udpSender, 500, func(v vectors.Vector) bool { return string(v.Response[26:28]) == "\xff\xff" }},
	{"a store one octet short", udpSender, 5, func(v vectors.Vector) bool { return len(v.Request.Data) == 2000 }},
}

func TestTheFaultsOfLimitedCoresComeUpOften(t *testing.T) {
	for _, f := range findings {
		for seed := range *seeds {
			shown := 0
			for _, v := range within(t, f.core.block, f.core.limits, seed, vectors.DefaultCount) {
				if f.shows(v) {
					shown++
				}
			}
			t.Logf("%s, %s, seed %d: %d", f.core.name, f.name, seed, shown)
			assert.GreaterOrEqual(t, shown, f.least, "%s, %s, seed %d", f.core.name, f.name, seed)
		}
	}
}

func TestTheShortestPacketsComeInBursts(t *testing.T) {
	const burst = 16
	for _, c := range []limitedCore{udpSender, frameAdder, beatAdder} {
		bursts, run := 0, 0
		for _, v := range within(t, c.block, c.limits, 4, vectors.DefaultCount) {
			run++
			if len(v.Request.Data) != c.limits.MinPacket {
				run = 0
			}
			if run == burst {
				bursts++
			}
		}
		t.Logf("%s: %d bursts", c.name, bursts)
		assert.GreaterOrEqual(t, bursts, 50, c.name)
	}
}

func TestTheGreatestSumsComeAtAndUnderTheLimit(t *testing.T) {
	all := within(t, block.Checksum, vectors.Limits{MaxPacket: 1501}, 6, vectors.DefaultCount)
	for length := 1498; length <= 1501; length++ {
		for _, initial := range []uint16{0x0000, 0x0001, 0x0100, 0xffff} {
			for _, first := range []string{"\xff\xff", "\x00\x01", "\x01\x00"} {
				want := append([]byte(first), bytes.Repeat([]byte{0xff}, length-len(first))...)
				found := slices.ContainsFunc(all, func(v vectors.Vector) bool {
					return v.Request.Arg == initial && bytes.Equal(v.Request.Data, want)
				})
				assert.True(t, found, "%d octets from %x, with initial sum %04x", length, first, initial)
			}
		}
	}
}

func TestAMissingFoldIsCaughtInAnyDesignWithNoInitialSum(t *testing.T) {
	const margin = 3
	suite := within(t, block.Checksum, vectors.Limits{NoArgument: true, Step: 8, MaxPacket: 256}, 8, vectors.DefaultCount)
	for _, c := range cores() {
		if c.initial == "first" {
			c.faulty = true
			assert.Equal(t, margin, mismatches(suite, margin, c.sum), "%+v", c)
		}
	}
}
