package inspect

import (
	"encoding/binary"
	"encoding/hex"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// The names of bits, from the top down.
var (
	tcpFlags       = []string{"AE", "CWR", "ECE", "URG", "ACK", "PSH", "RST", "SYN", "FIN"}
	capabilityBits = []string{"BETS", "SN1", "SN2", "Com", "NLTs", "", "", ""}
	compressedBits = []string{
		"More", "TS1", "TS2", "RB", "SNACK", "Push", "S", "A", "Opts", "Pad", "URG", "AckR", "ECE", "RST", "CWR", "FIN",
	}
)

func named(bits uint16, names []string) []string {
	set := []string{}
	for i, name := range names {
		if name != "" && bits>>(len(names)-1-i)&1 != 0 {
			set = append(set, name)
		}
	}
	return set
}

func (r *report) tcp(s segment) {
	var h scps.TCP
	if h.Parse(s.octets) != nil {
		r.unreadable("TCP", s)
		return
	}
	o := object{
		{"src_port", h.SrcPort}, {"dst_port", h.DstPort}, {"flags", named(uint16(h.Reserved)<<8|uint16(h.Flags), tcpFlags)},
		{"seq", h.Seq}, {"ack", h.Ack}, {"window", h.Window},
	}
	if h.Flags&scps.URG != 0 || h.Urgent != 0 {
		o.add("urgent", h.Urgent)
	}
	r.options(&o, h.Options, nil)
	o.add("length", s.length-h.Len())
	o.add("checksum", r.verdict("TCP", s, h.Checksum))
	r.protocols.add("tcp", o)
}

func (r *report) compressed(s segment) {
	var h scps.Compressed
	if h.Parse(s.octets) != nil {
		r.unreadable("compressed", s)
		return
	}
	o := object{{"id", h.ID}, {"bits", named(h.Bits, compressedBits)}}
	for _, f := range []struct {
		bit   uint16
		key   string
		value uint32
	}{
		{scps.BitS, "seq", h.Seq}, {scps.BitA, "ack", h.Ack}, {scps.BitA, "window", uint32(h.Window)},
		{scps.BitURG, "urgent", uint32(h.Urgent)}, {scps.BitTS1, "tsval", h.TSVal}, {scps.BitTS2, "tsecr", h.TSEcr},
	} {
		if h.Bits&f.bit != 0 {
			o.add(f.key, f.value)
		}
	}
	if h.Bits&scps.BitRB != 0 {
		o.add("record_boundary", true)
	}
	var snacks []object
	if h.Bits&scps.BitSNACK != 0 {
		snacks = append(snacks, snackOf(binary.BigEndian.AppendUint32(nil, h.SNACK)))
	}
	r.options(&o, h.Options, snacks)
	o.add("length", s.length-h.Len())

	switch {
	case s.packet == nil:
		o.add("checksum", unchecked)
	case checksum.SegmentValid(s.packet, ip.Compressed):
		o = append(o, field{"checksum", good}, field{"pseudo_protocol", ip.Compressed})
	case checksum.SegmentValid(s.packet, ip.TCP):
		o = append(o, field{"checksum", good}, field{"pseudo_protocol", ip.TCP})
	default:
		o.add("checksum", r.judge("compressed header's", false, false))
	}
	r.protocols.add("compressed", o)
}

func snackOf(value []byte) object {
	o := object{{"offset", binary.BigEndian.Uint16(value)}, {"size", binary.BigEndian.Uint16(value[2:])}}
	if len(value) > 4 {
		o.add("vector", hex.EncodeToString(value[4:]))
	}
	return o
}

// options adds the options that it knows under their own keys. The rest, and any
// repeat, go in a list.
func (r *report) options(o *object, b []byte, snacks []object) {
	var others []object
	for {
		option, rest, ok := scps.NextOption(b)
		if !ok {
			r.problem("the TCP options are malformed")
		}
		if option == nil {
			break
		}
		b = rest
		kind, value := option[0], option[2:]
		if kind == scps.KindSNACK && len(option) >= scps.ShortSNACKLen {
			snacks = append(snacks, snackOf(value))
			continue
		}
		if kind == scps.KindSNACK {
			r.problem("a SNACK option has %d octets; the least is %d", len(option), scps.ShortSNACKLen)
		}
		if fields := optionFields(kind, value); fields != nil && !o.has(fields[0].key) {
			*o = append(*o, fields...)
		} else {
			others = append(others, object{{"kind", kind}, {"value", hex.EncodeToString(value)}})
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
	switch n := len(value); {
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
