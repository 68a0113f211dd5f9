package inspect

import (
	"encoding/binary"
	"encoding/hex"

	"github.com/perigee-hdl/perigee/model/scps"
)

func snackOf(value []byte) object {
	o := object{{"offset", binary.BigEndian.Uint16(value)}, {"size", binary.BigEndian.Uint16(value[2:])}}
	if len(value) > 4 {
		o.add("vector", hex.EncodeToString(value[4:]))
	}
	return o
}

// addOptions adds the options that it knows under their own keys. The rest, and any
// repeat, go in a list. Each list is read as far as it can be.
func addOptions(o *object, snacks []object, lists ...[]byte) {
	var others []object
	for _, list := range lists {
		for option, rest, _ := scps.NextOption(list); option != nil; option, rest, _ = scps.NextOption(rest) {
			kind, value := option[0], option[2:]
			fields := optionFields(kind, value)
			switch {
			case kind == scps.KindSNACK && len(option) >= scps.ShortSNACKLen:
				snacks = append(snacks, snackOf(value))
			case fields != nil && !o.has(fields[0].key):
				*o = append(*o, fields...)
			default:
				others = append(others, object{{"kind", kind}, {"value", hex.EncodeToString(value)}})
			}
		}
	}
	if snacks != nil {
		o.add("snack", snacks)
	}
	if others != nil {
		o.add("options", others)
	}
}

func optionFields(kind uint8, value []byte) object {
	const kindMSS, kindWindowScale, kindSACKPermitted, kindSACK = 2, 3, 4, 5
	n := len(value)
	switch {
	case kind == kindMSS && n == 2:
		return object{{"mss", binary.BigEndian.Uint16(value)}}
	case kind == kindWindowScale && n == 1:
		return object{{"window_scale", value[0]}}
	case kind == kindSACKPermitted && n == 0:
		return object{{"sack_permitted", true}}
	case kind == kindSACK && n > 0 && n%8 == 0:
		var blocks [][2]uint32
		for ; len(value) > 0; value = value[8:] {
			blocks = append(blocks, [2]uint32{binary.BigEndian.Uint32(value), binary.BigEndian.Uint32(value[4:])})
		}
		return object{{"sack", blocks}}
	case kind == scps.KindTimestamps && n == 8:
		return object{{"tsval", binary.BigEndian.Uint32(value)}, {"tsecr", binary.BigEndian.Uint32(value[4:])}}
	case kind == scps.KindCapabilities && n == 2:
		return object{{"capabilities", object{{"bits", named(uint16(value[0]), capabilityBits)}, {"id", value[1]}}}}
	case kind == scps.KindRecordBoundary && n == 0:
		return object{{"record_boundary", true}}
	}
	return nil
}
