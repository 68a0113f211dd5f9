package cover

import (
	"fmt"
	"math"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	valueLen = 8
	more     = 0x80
)

// run is how far a run of SDNVs could be read.
type run struct {
	values int
	rest   []byte
}

// runBins read the SDNVs at the start of some octets, and count them if the request succeeds.
func runBins(t *table, e *event, octets func() []byte, nonMinimal bool) *run {
	var placed, padded [sdnv.MaxLen + 1]family
	t = t.cite("SDNV-FORMAT")
	for n := 1; n <= sdnv.MaxLen; n++ {
		placed[n] = t.family(fmt.Sprintf("SDNV of %d octets at lane %%d", n), 0, beatLen-1)
	}
	least, greatest := t.family("least value of %d octets", 1, sdnv.MaxLen), t.family("greatest value of %d octets", 1, sdnv.MaxLen)
	bit := t.family("value of 2^%d", 0, 63)
	for n := 2; n <= sdnv.MaxLen && nonMinimal; n++ {
		padded[n] = t.cite("SDNV-PADDING").family(fmt.Sprintf("SDNV of %d octets with %%d of padding", n), 1, n-1)
	}

	r := new(run)
	t.do(func() {
		all := octets()
		for *r = (run{rest: all}); len(r.rest) > 0; r.values++ {
			v, n, err := sdnv.Decode(r.rest)
			if err != nil {
				return
			}
			lane := (len(all) - len(r.rest)) % beatLen
			r.rest = r.rest[n:]
			if !e.ok() {
				continue
			}
			placed[n].hit(lane)
			padded[n].hit(n - sdnv.Len(v))
			least.hit(only(v == 0 || sdnv.Len(v-1) < sdnv.Len(v), sdnv.Len(v)))
			greatest.hit(only(v == math.MaxUint64 || sdnv.Len(v+1) > sdnv.Len(v), sdnv.Len(v)))
			bit.hit(singleBit(v))
		}
	})
	return r
}

func mostValueBins(good *table, r *run, octets func() int) {
	good = good.cite("SDNV-RUN")
	good.each("%d values", block.MaxValues-1, block.MaxValues, func() int { return r.values })
	good.bin("the most values, each of 10 octets", func() bool { return octets() == block.MaxValues*sdnv.MaxLen })
	good.cite("BLOCK-LENGTH").each("the SDNVs end at lane %d", 0, beatLen-1, func() int { return (octets() - 1) % beatLen })
}

func encodeBins(t *table, e *event) {
	good := t.when("", e.ok)
	mostValueBins(good, runBins(good, e, func() []byte { return e.response }, false), func() int { return len(e.response) })
	good.cite("SDNV-MINIMAL").bin("any value", func() bool { return len(e.Data) > 0 })
	t.cite("BLOCK-REQUEST").each("%d octets of a last value", 1, valueLen-1, func() int { return only(e.answer == status.BadRequest, len(e.Data)%valueLen) })
	t.cite("SDNV-RUN").among("%d values are too many", []int{block.MaxValues + 1, ip.MaxPacket / valueLen}, func() int {
		return only(e.answer == status.TooLong, len(e.Data)/valueLen)
	})
	t = t.cite("BLOCK-PRECEDENCE")
	t.bin("bad-request before too-long", func() bool {
		return e.answer == status.BadRequest && len(e.Data) > (block.MaxValues+1)*valueLen
	})
	t.bin("bad-operation before bad-request", func() bool { return e.answer == status.BadOperation && len(e.Data)%valueLen != 0 })
}

func decodeBins(t *table, e *event) {
	t.cite("BLOCK-PRECEDENCE").bin("bad-operation before truncated", func() bool {
		return e.answer == status.BadOperation && len(e.Data) > 0 && e.Data[len(e.Data)-1]&more != 0
	})
	t = t.when("", func() bool { return e.answer != status.BadOperation })
	r := runBins(t, e, func() []byte { return e.Data }, true)
	good := t.when("", e.ok)
	mostValueBins(good, r, func() int { return len(e.Data) })
	ends := good.cite("SDNV-FORMAT").family("%d SDNVs end in one beat", 0, beatLen)
	good.do(func() {
		for b := e.Data; len(b) >= beatLen; b = b[beatLen:] {
			n := beatLen
			for _, octet := range b[:beatLen] {
				n -= int(octet >> 7)
			}
			ends.hit(n)
		}
	})
	t.cite("SDNV-RUN").among("%d values are too many", []int{block.MaxValues + 1, ip.MaxPacket}, func() int {
		return only(e.answer == status.TooLong, r.values)
	})

	lane := func() int { return (len(e.Data) - len(r.rest)) % beatLen }
	cut := t.when("truncated ", func() bool { return e.answer == status.Truncated }).cite("SDNV-TRUNCATED")
	cut.each("after %d octets", 1, sdnv.MaxLen-1, func() int { return len(r.rest) })
	cut.each("SDNV at lane %d", 0, beatLen-1, lane)
	cut.cite("BLOCK-PRECEDENCE").bin("before too-long", func() bool { return r.values > block.MaxValues })

	over := t.when("overflow ", func() bool { return e.answer == status.Overflow }).cite("SDNV-LIMIT")
	ended := func() bool { return r.rest[sdnv.MaxLen-1]&more == 0 }
	over.each("by bit %d alone", 64, 69, func() int { return only(ended(), 63+singleBit(uint64(r.rest[0]&0x7e))) })
	over.each("of 64 bits at lane %d", 0, beatLen-1, func() int { return only(ended(), lane()) })
	over.each("of 10 octets at lane %d", 0, beatLen-1, func() int { return only(!ended(), lane()) })
	over.bin("of 10 octets that are all padding", func() bool { return allOf(r.rest[:sdnv.MaxLen], more) })
	over = over.cite("BLOCK-PRECEDENCE")
	over.bin("at the end of the input", func() bool { return len(r.rest) == sdnv.MaxLen && !ended() })
	over.bin("before truncated", func() bool { return ended() && e.Data[len(e.Data)-1]&more != 0 })
	over.bin("before too-long", func() bool { return r.values > block.MaxValues })
}
