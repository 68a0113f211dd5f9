package inspect

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/internal/app/capture"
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
	optionData := r.tcpOptions(&o, &h, s)
	o.add("length", max(s.length-h.Len()-optionData, 0))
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
	r.compressedOptions(&o, h.Options, snacks)
	o.add("length", s.length-h.Len())

	switch {
	case s.packet == nil:
		o.add("checksum", unchecked)
	case capture.SegmentValid(s.packet, ip.Compressed):
		o = append(o, field{"checksum", good}, field{"pseudo_protocol", ip.Compressed})
	case capture.SegmentValid(s.packet, ip.TCP):
		o = append(o, field{"checksum", good}, field{"pseudo_protocol", ip.TCP})
	default:
		o.add("checksum", r.judge("compressed header's", false, false))
	}
	r.protocols.add("compressed", o)
}
