package cover

import (
	"math"
	"math/bits"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
)

var pastSixteenBits = []int{1 << 16, 1 << 17}

// options returns what follows the ACK number in a report.
func (e *event) options() []byte { return e.response[4:] }

func (e *event) space() int { return int(e.Data[0]) }

func (e *event) unitsUp(octets int64) int64 { return (octets + e.slot.Unit - 1) / e.slot.Unit }

// laterHoleOverflows looks among the holes after the first that the short form has room for.
func (e *event) laterHoleOverflows() bool {
	ranges := e.slot.Ranges[:min(len(e.slot.Ranges), e.space()/scps.ShortSNACKLen)]
	for i := 1; i < len(ranges); i++ {
		offset := ranges[i-1].End / e.slot.Unit
		size := e.unitsUp(ranges[i].Start) - offset
		if max(offset, size) > math.MaxUint16 {
			return true
		}
	}
	return false
}

func reportBins(t *table, e *event) {
	t.cite("TCP-ACK").bin("report gives an ACK number", always)
	for long, name := range []string{"short form ", "long form "} {
		ofForm := [...]string{"SNACK-SHORT", "SNACK-LONG"}[long]
		form := t.when(name, func() bool { return index(e.flag(block.FlagLong)) == long }).cite(ofForm)
		form.bin("with no hole", func() bool { return len(e.slot.Ranges) == 0 })
		form = form.when("", func() bool { return len(e.slot.Ranges) > 0 })
		form.cite("SNACK-SPACE").among("in a space of %d", []int{0, 5, 6, 7, 11, 12, 39, 40, 41, 255}, e.space)

		form = form.when("", func() bool { return len(e.options()) > 0 })
		form.bin("with a hole", always)
		form.cite("SNACK-OPTION").bin("with an option", always)
		form.cite("SNACK-RANGES").bin("with a full table", func() bool { return len(e.slot.Ranges) == e.params.Ranges })
		form = form.cite("SNACK-SIZE")
		form.each("with a unit of %d bits", 1, 16, func() int { return bits.Len64(uint64(e.slot.Unit)) })
		form.bin("with a unit of 65535", func() bool { return e.slot.Unit == math.MaxUint16 })
		units := func() int { return int(e.unitsUp(e.slot.Ranges[0].Start)) }
		form.among("with a first hole of %d units", []int{1, 65534, 65535}, units)
		form.cite("SNACK-CLAMP").among("with a first hole of %d units", pastSixteenBits, units)
		form.cite("SNACK-CLAMP").bin("with a clamped first hole", func() bool { return units() > math.MaxUint16 })
		form.each("with a first hole of whole units%+d", -1, 1, func() int {
			return only(e.slot.Unit > 2, int((e.slot.Ranges[0].Start+1)%e.slot.Unit)-1)
		})
		form.cite("TCP-WRAP").bin("with data past the wrap", func() bool {
			return int64(e.slot.Ack)+e.slot.Ranges[len(e.slot.Ranges)-1].End > math.MaxUint32
		})
		form.cite("TCP-WRAP").bin("across the wrap", func() bool {
			return int64(e.slot.Ack)+e.slot.Ranges[len(e.slot.Ranges)-1].Start > math.MaxUint32
		})
		if long == 1 {
			vectorBins(form, e)
		} else {
			shortFormBins(form, e)
		}
	}
}

func shortFormBins(t *table, e *event) {
	count := func() int { return len(e.options()) / scps.ShortSNACKLen }
	t.cite("SNACK-SHORT").each("of %d options", 1, min(e.params.Ranges, math.MaxUint8/scps.ShortSNACKLen), count)
	if e.params.Ranges == 1 {
		return
	}
	t.cite("SNACK-SPACE").bin("cut short by the space", func() bool { return count() < len(e.slot.Ranges) && e.space()-len(e.options()) < scps.ShortSNACKLen })
	t = t.when("with a second hole ", func() bool { return len(e.slot.Ranges) > 1 && e.space() >= 2*scps.ShortSNACKLen }).cite("SNACK-OFFSET")
	offset := func() int64 { return e.slot.Ranges[0].End / e.slot.Unit }
	size := func() int { return only(count() > 1, int(e.unitsUp(e.slot.Ranges[1].Start)-offset())) }
	t.bin("that is reported", func() bool { return count() > 1 })
	t.cite("SNACK-CLAMP").bin("or a later one that its fields cannot hold", e.laterHoleOverflows)
	t.among("at offset %d", []int{0, 65534, 65535}, func() int { return int(offset()) })
	t.cite("SNACK-CLAMP").among("at offset %d", pastSixteenBits, func() int { return int(offset()) })
	t.cite("SNACK-SIZE").among("of %d units", []int{1, 65535}, size)
	t.cite("SNACK-CLAMP").among("of %d units", pastSixteenBits[:1], size)
	t.each("that starts at whole units%+d", -1, 1, func() int { return only(e.slot.Unit > 2, int((e.slot.Ranges[0].End+1)%e.slot.Unit)-1) })
}

func vectorBins(t *table, e *event) {
	const longest = scps.MaxOptions - scps.ShortSNACKLen
	vector := func() []byte { return e.options()[scps.ShortSNACKLen:] }
	size := func() int64 { return int64(be.Uint16(e.options()[4:])) }
	top := func() int64 { return e.slot.Ranges[len(e.slot.Ranges)-1].End }
	t = t.cite("SNACK-VECTOR")
	t.each("with a vector of %d octets", 0, longest, func() int { return len(vector()) }).except("SNACK-LONG", 0)

	t = t.when("", func() bool { return len(vector()) > 0 })
	beyond := func() int64 { return e.unitsUp(top()) - size() - 8*int64(min(e.space()-scps.ShortSNACKLen, longest)) }
	t.cite("SNACK-VECTOR-PADDING").each("with %d bits of padding", 0, 7, func() int { return bits.TrailingZeros8(vector()[len(vector())-1]) })
	cut := t.cite("SNACK-SPACE")
	cut.each("cut from a range that ends at 2^%d units", 9, 29, func() int { return singleBit(uint64(e.unitsUp(top()))) })
	cut.bin("cut by the space", func() bool { return beyond() > 0 && e.space() < scps.MaxOptions })
	cut.bin("cut at 40 octets in a larger space", func() bool { return beyond() > 0 && e.space() > scps.MaxOptions })
	cut.each("with the highest unit at the vector's last bit%+d", -1, 1, func() int { return int(beyond()) })
	partial := t.when("", func() bool { return beyond() <= 0 && top()%e.slot.Unit != 0 }).cite("SNACK-LAST-UNIT")
	partial.bin("with a 1 for the part of a unit at the top", func() bool { return len(e.slot.Ranges) == 1 })
	partial.bin("with a short last unit that no hole touches", func() bool {
		last := e.slot.Ranges[len(e.slot.Ranges)-1]
		return e.unitsUp(last.Start) < e.unitsUp(last.End)
	})
	t.cite("SNACK-CLAMP").bin("with a vector after a clamped size", func() bool { return e.unitsUp(e.slot.Ranges[0].Start) > math.MaxUint16 })
	if e.params.Ranges > 1 {
		t.bin("with a range that fills no unit", func() bool {
			return len(e.slot.Ranges) > 1 && e.unitsUp(e.slot.Ranges[0].Start) >= e.slot.Ranges[0].End/e.slot.Unit
		})
	}
}
