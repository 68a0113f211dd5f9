package facts_test

import "slices"

const (
	kindSNACK     = 21
	shortSNACKLen = 6
)

// span is in octets above the ACK number.
type span struct{ start, end uint64 }

// checkSNACK follows SCPS-TP 3.5.2, and fails where that does not settle the answer.
func checkSNACK(r row) {
	ack, unit, space := r.number("ack"), r.number("unit"), int(r.number("space"))
	r.must(space >= shortSNACKLen && space <= 40, "perigee snack would refuse the space")
	var holes []span
	var top uint64
	for _, got := range r.pairs("received", "-") {
		start, end := uint64(uint32(got[0]-ack)), uint64(uint32(got[1]-ack))
		r.must(top < start && start < end, "the ranges are not ascending and merged")
		holes = append(holes, span{top, start})
		top = end
	}

	var options []byte
	for _, hole := range holes[:min(len(holes), space/shortSNACKLen)] {
		offset := hole.start / unit
		size := (hole.end - hole.start + hole.start%unit + unit - 1) / unit
		r.must(offset <= 0xffff && size <= 0xffff, "a hole does not fit its fields")
		options = slices.Concat(options, []byte{kindSNACK, shortSNACKLen}, word(uint16(offset)), word(uint16(size)))
		if r.text("form") == "long" {
			options = append(options, bitVector(r, holes, top, size)...)
			options[1] = uint8(len(options))
			break
		}
		r.is("form", "short")
	}
	r.isOctets("options", options)
}

func bitVector(r row, holes []span, top, firstUnit uint64) (vector []byte) {
	unit := r.number("unit")
	for bit := range 8 * (r.number("space") - shortSNACKLen) {
		start := (firstUnit + bit) * unit
		touches := func(hole span) bool { return hole.start < start+unit && start < hole.end }
		if start >= top || slices.ContainsFunc(holes, touches) {
			continue
		}
		r.must(start+unit <= top, "a bit stands for part of a unit")
		for len(vector) <= int(bit/8) {
			vector = append(vector, 0)
		}
		vector[bit/8] |= 0x80 >> (bit % 8)
	}
	return vector
}
