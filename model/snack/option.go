package snack

import (
	"encoding/binary"
	"math"

	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// unitsDown and unitsUp turn a sequence number into units above the ACK number.
func (r *Receiver) unitsDown(seq uint32) uint32 { return (seq - r.ack) / r.unit }
func (r *Receiver) unitsUp(seq uint32) uint32   { return r.unitsDown(seq + r.unit - 1) }

func appendOption(dst []byte, offset, size uint32, vector []byte) []byte {
	dst = append(dst, scps.KindSNACK, uint8(scps.ShortSNACKLen+len(vector)))
	dst = binary.BigEndian.AppendUint16(dst, uint16(offset))
	dst = binary.BigEndian.AppendUint16(dst, uint16(size))
	return append(dst, vector...)
}

// AppendShort appends one short option for each hole, lowest first, for as long
// as they fit in space octets and their offsets fit in 16 bits.
func (r *Receiver) AppendShort(dst []byte, space int) []byte {
	holeStart := r.ack
	for _, next := range r.ranges {
		// 3.5.2.3.2, 3.5.2.4.2: the offset rounds down and the hole's end rounds up.
		offset := r.unitsDown(holeStart)
		if space < scps.ShortSNACKLen || offset > math.MaxUint16 {
			break
		}
		dst = appendOption(dst, offset, min(r.unitsUp(next.Start)-offset, math.MaxUint16), nil)
		space -= scps.ShortSNACKLen
		holeStart = next.End
	}
	return dst
}

// AppendLong appends one option of at most space octets, and at most 40: the
// first hole, and a bit-vector for the units after it (3.5.2.5). It appends
// nothing if there is no hole or no room.
func (r *Receiver) AppendLong(dst []byte, space int) []byte {
	if len(r.ranges) == 0 || space < scps.ShortSNACKLen {
		return dst
	}
	size := min(r.unitsUp(r.ranges[0].Start), math.MaxUint16)
	limit := size + 8*uint32(min(space, scps.MaxOptions)-scps.ShortSNACKLen)

	var vector [scps.MaxOptions - scps.ShortSNACKLen]byte
	octets := uint32(0)
	for i, got := range r.ranges {
		end := r.unitsDown(got.End)
		if i == len(r.ranges)-1 {
			end = r.unitsUp(got.End) // no hole follows the highest octet
		}
		for unit := r.unitsUp(got.Start); unit < min(end, limit); unit++ {
			bit := unit - size
			vector[bit/8] |= 0x80 >> (bit % 8)
			octets = bit/8 + 1
		}
	}
	return appendOption(dst, 0, size, vector[:octets])
}

// AppendHoles appends the ranges that an option asks the sender to send again
// (3.5.3.3), ascending and with neighbours joined. ack is the ACK number of the
// segment that carried it. Ranges are whole units, so the caller clips them to
// what it has sent; they stop at Window above ack. The errors are
// status.BadOptions, and status.BadRequest for a unit of zero.
func AppendHoles(dst []Range, option []byte, ack uint32, unit uint16) ([]Range, error) {
	if len(option) < scps.ShortSNACKLen || option[0] != scps.KindSNACK || int(option[1]) != len(option) {
		return dst, status.BadOptions
	}
	if unit == 0 {
		return dst, status.BadRequest
	}
	seq := func(units int) uint32 { return ack + uint32(min(uint64(units)*uint64(unit), Window)) }
	add := func(from, to int) {
		if seq(from) != seq(to) {
			dst = append(dst, Range{seq(from), seq(to)})
		}
	}

	holeStart := int(binary.BigEndian.Uint16(option[2:]))
	vectorStart := holeStart + int(binary.BigEndian.Uint16(option[4:]))
	vector, anyOne := option[scps.ShortSNACKLen:], false
	for bit := range 8 * len(vector) {
		// Only a 1 ends a hole: the zeros after the last are padding (3.5.2.5.2 d).
		if vector[bit/8]&(0x80>>(bit%8)) != 0 {
			add(holeStart, vectorStart+bit)
			holeStart, anyOne = vectorStart+bit+1, true
		}
	}
	if !anyOne {
		add(holeStart, vectorStart)
	}
	return dst, nil
}
