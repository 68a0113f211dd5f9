package vectors_test

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// core is a checksum design that shares no code with the generators. If faulty,
// it folds once at one point where two folds are needed.
type core struct {
	word, bus int // octets
	little    bool
	point     string
	initial   string // when the initial sum joins: "first", or "after" all folding
	faulty    bool
}

// wide is an accumulator: a word, and the carries out of it.
type wide struct{ carries, low uint64 }

func (c core) add(a wide, word uint64) wide {
	low, carry := bits.Add64(a.low, word, 0)
	if c.word < 8 {
		low, carry = low&(1<<(8*c.word)-1), low>>(8*c.word)
	}
	return wide{a.carries + carry, low}
}

func (c core) fold(a wide, point string) uint64 {
	a = c.add(wide{low: a.low}, a.carries)
	if c.faulty && point == c.point {
		return a.low
	}
	return a.low + a.carries
}

func (c core) wordAt(data []byte, at int) uint64 {
	var octets [8]byte
	copy(octets[:c.word], data[min(at, len(data)):])
	if !c.little {
		slices.Reverse(octets[:c.word])
	}
	return binary.LittleEndian.Uint64(octets[:])
}

func (c core) sum(data []byte, initial uint16) uint16 {
	ordered := func(x uint16) uint16 {
		if c.little {
			return bits.ReverseBytes16(x)
		}
		return x
	}
	var total, beat wide
	lanes := make([]wide, c.bus/c.word)
	if c.initial == "first" {
		into := &total
		switch c.point {
		case "first beat":
			into = &beat
		case "first lane":
			into = &lanes[0]
		}
		into.low = uint64(ordered(initial))
		initial = 0
	}
	for at := 0; at == 0 || at < len(data); at += c.bus {
		for i := range lanes {
			word := c.wordAt(data, at+i*c.word)
			switch c.point {
			case "first lane", "last lane":
				lanes[i] = c.add(lanes[i], word)
			case "packet", "accumulator", "deferred":
				total = c.add(total, word)
			default:
				beat = c.add(beat, word)
			}
		}
		last, point := at+c.bus >= len(data), "beat"
		if c.point == "first beat" && at == 0 || c.point == "last beat" && last {
			point = c.point
		}
		total, beat = c.add(total, c.fold(beat, point)), wide{}
		switch {
		case last:
		case c.point == "accumulator":
			total = wide{low: c.fold(total, c.point)}
		case c.point == "deferred": // the carries go back in with the next beat
			total = c.add(wide{low: total.low}, total.carries)
		}
	}
	for i, lane := range lanes {
		point := ""
		if c.point == "first lane" && i == 0 || c.point == "last lane" && i == len(lanes)-1 {
			point = c.point
		}
		total = c.add(total, c.fold(lane, point))
	}
	final := "packet"
	if c.point == "deferred" {
		final = c.point
	}
	folded, narrow := c.fold(total, final), core{word: 2, point: c.point, faulty: c.faulty}
	total = wide{}
	for shift := 0; shift < 64; shift += 16 {
		total = narrow.add(total, folded>>shift&0xffff)
	}
	return checksum.Add(ordered(uint16(narrow.fold(total, "narrowing"))), initial)
}

func cores() (all []core) {
	for _, word := range []int{2, 4, 8} {
		for bus := word; bus <= 64; bus *= 2 {
			points := []string{"accumulator", "deferred", "first lane", "last lane"}
			switch { // two words cannot carry twice
			case bus == 8 && word == 8:
				points = []string{"packet", "narrowing"}
			case bus == word:
				points = []string{"packet"}
			case bus > 2*word:
				points = append(points, "beat", "first beat", "last beat")
			}
			for _, point := range points {
				for _, initial := range []string{"first", "after"} {
					all = append(all, core{word, bus, false, point, initial, false}, core{word, bus, true, point, initial, false})
				}
			}
		}
	}
	return all
}

// mismatches counts, up to a limit, the checksum vectors that a core gets wrong.
func mismatches(suite []vectors.Vector, limit int, sum func([]byte, uint16) uint16) (n int) {
	for _, v := range suite {
		if ^sum(v.Request.Data, v.Request.Arg) != binary.BigEndian.Uint16(v.Response) {
			n++
			if n == limit {
				break
			}
		}
	}
	return n
}

func TestAMissingFoldIsCaughtInAnyDesign(t *testing.T) {
	const margin = 3
	for seed := range *seeds {
		suite := generated(t, block.Checksum, block.DefaultParams(), seed, vectors.DefaultCount)
		suite = slices.DeleteFunc(suite, func(v vectors.Vector) bool { return len(v.Request.Data) > 512 })
		for _, c := range cores() {
			assert.Zero(t, mismatches(suite[:300], 1, c.sum), "%+v is not right to begin with", c)
			c.faulty = true
			assert.Equal(t, margin, mismatches(suite, margin, c.sum), "seed %d: %+v", seed, c)
		}
	}
}

func plainTotal(data []byte, initial uint16) uint64 {
	total := uint64(initial)
	for i, octet := range data {
		total += uint64(octet) << (8 - 8*(i%2))
	}
	return total
}

func foldOnce(total uint64) uint16 { return uint16(total + total>>16) }

func TestOtherChecksumFaultsAreCaught(t *testing.T) {
	faults := map[string]func([]byte, uint16) uint16{
		"the odd octet goes low": func(b []byte, initial uint16) uint16 {
			return checksum.Sum(slices.Insert(slices.Clone(b), len(b)&^1, 0), initial)
		},
		"an empty packet loses the initial sum": func(b []byte, initial uint16) uint16 { return checksum.Sum(b, initial*uint16(min(len(b), 1))) },
		"the longest packet loses an octet":     func(b []byte, initial uint16) uint16 { return checksum.Sum(b[:min(len(b), ip.MaxPacket-1)], initial) },
		"one fold once 2^14 carries are pending": func(b []byte, initial uint16) uint16 {
			if total := plainTotal(b, initial); total >= 1<<30 {
				return foldOnce(total)
			}
			return checksum.Sum(b, initial)
		},
	}
	for width := 17; width <= 31; width++ {
		faults[fmt.Sprintf("an accumulator of %d bits", width)] = func(b []byte, initial uint16) uint16 {
			return checksum.Sum(binary.BigEndian.AppendUint64(nil, plainTotal(b, initial)&(1<<width-1)), 0)
		}
	}
	for result, becomes := range map[uint16]uint16{0x0000: 0xffff, 0xffff: 0x0000, 0xfeff: 0xffff, 0xfffe: 0xffff} {
		faults[fmt.Sprintf("%04x comes out as %04x", result, becomes)] = func(b []byte, initial uint16) uint16 {
			if sum := checksum.Sum(b, initial); sum != ^result {
				return sum
			}
			return ^becomes
		}
	}
	for seed := range *seeds {
		suite := generated(t, block.Checksum, block.DefaultParams(), seed, vectors.DefaultCount)
		for name, sum := range faults {
			assert.Equal(t, 1, mismatches(suite, 1, sum), "seed %d: %s", seed, name)
		}
	}
}

// A design that fills in a packet may fold the IPv4 header, the pseudo-header and
// the segment apart. Each must meet a carry that a single fold drops.
func TestEveryPartOfAPacketNeedsTwoFolds(t *testing.T) {
	suite := generated(t, block.IPChecksum, block.DefaultParams(), 1, vectors.DefaultCount)
	for _, protocol := range []uint8{ip.TCP, ip.UDP} {
		caught := map[string]bool{}
		for _, v := range suite {
			p := ip.Packet(slices.Clone(v.Response))
			if v.Request.Op != block.OpFill || v.Status != status.OK || p.Protocol() != protocol || p.IsV6() {
				continue
			}
			clear(p[10:12])
			clear(p.Payload()[map[uint8]int{ip.TCP: 16, ip.UDP: 6}[protocol]:][:2])
			pseudo := binary.BigEndian.AppendUint16(append(slices.Clone(p.Addresses()), 0, protocol), uint16(len(p.Payload())))
			for part, b := range map[string][]byte{
				"header": p[:p.HeaderLen()], "addresses": p.Addresses(), "pseudo-header": pseudo,
				"segment": p.Payload(), "all": slices.Concat(pseudo, p.Payload()),
			} {
				for _, little := range []bool{false, true} {
					if (core{2, 2, little, "packet", "after", true}).sum(b, 0) != checksum.Sum(b, 0) {
						caught[fmt.Sprint(part, little)] = true
					}
				}
			}
		}
		assert.Len(t, caught, 10, "protocol %d", protocol)
	}
}
