package meaning

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// This file is a compressor written from SCPS-TP 3.6. It shares no code with the model or the judge.

var be = binary.BigEndian

// Table 3-2, from its last row up.
const (
	bitFIN = 1 << iota
	bitCWR
	bitRST
	bitECE
	bitAckR
	bitURG
	bitPad
	bitOpts
	bitA
	bitS
	bitPush
	bitSnack
	bitRB
	bitTS2
	bitTS1
	bitMore
)

// compressor makes the choices that are set, and otherwise sends the least that 3.6 allows.
type compressor struct {
	everything      bool // A, S, both octets of the bit-vector, and the options' length
	exactSeq        bool // S also when the sequence number has changed
	strictRepeat    bool // "nothing has changed" means the whole header and the length, not only the numbers
	pad             bool
	oddAsStored     bool // an odd header's checksum is stored unswapped
	optionsInPlace  bool // SNACK, Record Boundary and NOPs stay among the options
	optionsReversed bool
	noStatus        bool // every outcome is ok
	dropsDamaged    bool
	declinesFlags   bool
	bold            bool                  // compresses the signed, and drops an urgent pointer without URG
	passesOn        func(tcp []byte) bool // the segments that it leaves uncompressed

	// Faults.
	spoil       func(h *header)
	hidesDamage bool

	contexts map[uint16]*context
}

type context struct {
	id   uint8
	last []byte // a TCP segment
}

// header is a compressed header before it is laid out.
type header struct {
	id, pad, pseudo            uint8
	bits                       uint16
	urgent, window, ack, seq   []byte
	snack, stamp, echo, others []byte
	data                       []byte
}

func sum(parts ...[]byte) uint16 {
	total := 0
	for i, octet := range slices.Concat(parts...) {
		total += int(octet) << (8 * (1 - i%2))
	}
	for total > 0xffff {
		total = total&0xffff + total>>16
	}
	return uint16(total)
}

func split(packet []byte) (ipHeader, payload []byte) {
	n := 40
	if packet[0]>>4 == 4 {
		n = 4 * int(packet[0]&15)
	}
	return packet[:n], packet[n:]
}

func segmentSum(ipHeader, segment []byte, protocol uint8) uint16 {
	addresses := ipHeader[12:20]
	if ipHeader[0]>>4 == 6 {
		addresses = ipHeader[8:40]
	}
	return sum(addresses, []byte{0, protocol}, be.AppendUint16(nil, uint16(len(segment))), segment)
}

func (c *compressor) answer(v *vectors.Vector) (status.Status, []byte) {
	r := v.Request
	if v.Reset || c.contexts == nil {
		c.contexts = map[uint16]*context{}
	}
	switch {
	case c.declinesFlags && r.Op == block.OpPacket && r.Flags != 0 && v.Status != status.TooLong:
		return status.BadOperation, nil
	case v.Status.IsError() || r.Op == block.OpClose:
		return v.Status, nil
	case r.Op == block.OpOpen:
		c.contexts[r.Arg] = &context{id: r.Data[14], last: slices.Concat(r.Data[:12], []byte{0, 0}, r.Data[12:14])}
		return status.OK, nil
	}
	s, response := c.packet(r, v.Status)
	if c.noStatus && !s.IsError() {
		return status.OK, response
	}
	return s, response
}

// packet takes from the model only the kind of packet, which is no matter of choice.
func (c *compressor) packet(r block.Request, kind status.Status) (status.Status, []byte) {
	if kind == status.Fragment || kind == status.ExtensionHeader || kind == status.OtherProtocol {
		return kind, r.Data
	}
	damaged := kind == status.Damaged
	if damaged && c.dropsDamaged {
		return status.BadChecksum, nil
	}
	ipHeader, tcp := split(r.Data)
	state := c.contexts[r.Arg]
	h, ok := c.convert(state, tcp, r.Flags)
	if !damaged {
		state.last = tcp
	}
	if !ok {
		return status.Uncompressed, r.Data
	}
	if c.spoil != nil {
		c.spoil(&h)
	}
	packet := c.layOut(&h, ipHeader, damaged && !c.hidesDamage)
	if damaged {
		return status.Damaged, packet
	}
	return status.OK, packet
}

func (c *compressor) convert(state *context, tcp []byte, requestFlags uint8) (h header, ok bool) {
	const fin, syn, rst, psh, ack, urg, ece, cwr = 1, 2, 4, 8, 16, 32, 64, 128
	mitre := requestFlags&block.FlagMITRE != 0
	flags, length := tcp[13], 4*int(tcp[12]>>4)
	cannot := flags&syn != 0 || flags&(ack|rst) == 0 || tcp[12]&15 != 0 || mitre && flags&(ece|cwr) != 0
	strayPointer := flags&urg == 0 && be.Uint16(tcp[18:]) != 0
	if cannot || strayPointer && !c.bold || c.passesOn != nil && c.passesOn(tcp) {
		return h, false
	}
	h = header{id: state.id, pseudo: 105, seq: tcp[4:8], ack: tcp[8:12], window: tcp[14:16], urgent: tcp[18:20], data: tcp[length:]}
	if mitre {
		h.pseudo = 6
	}
	for flag, bit := range map[uint8]uint16{fin: bitFIN, rst: bitRST, psh: bitPush, urg: bitURG, ece: bitECE, cwr: bitCWR} {
		h.setIf(flags&flag != 0, bit)
	}
	h.setIf((flags&rst != 0 || c.everything) && (flags&ack != 0) != mitre, bitAckR)

	both := c.everything || requestFlags&block.FlagStateless != 0
	ackChanged := !bytes.Equal(h.ack, state.last[8:12]) || !bytes.Equal(h.window, state.last[14:16])
	seqChanged := !bytes.Equal(h.seq, state.last[4:8])
	repeat := !ackChanged && !seqChanged
	if c.strictRepeat {
		repeat = len(tcp) == len(state.last) && bytes.Equal(tcp[:16], state.last[:16]) && bytes.Equal(tcp[18:length], state.last[18:length])
	}
	h.setIf(both || ackChanged || repeat, bitA)
	h.setIf(both || len(h.data) > 0 || flags&fin != 0 || c.exactSeq && seqChanged, bitS)
	return h, c.takeOptions(&h, tcp[20:length], mitre)
}

func (h *header) setIf(condition bool, bit uint16) {
	if condition {
		h.bits |= bit
	}
}

func (c *compressor) takeOptions(h *header, options []byte, mitre bool) bool {
	const eol, nop, stamps, md5, snack, boundary, ao = 0, 1, 8, 19, 21, 22, 29
	var list [][]byte
	for len(options) > 0 && options[0] != eol {
		n := 1
		if options[0] != nop {
			if len(options) < 2 || options[1] < 2 || int(options[1]) > len(options) {
				return false
			}
			n = int(options[1])
		}
		list = append(list, options[:n])
		options = options[n:]
	}
	if c.optionsReversed {
		slices.Reverse(list)
	}
	for _, option := range list {
		kind, n := option[0], len(option)
		switch {
		case (kind == md5 || kind == ao) && !c.bold:
			return false
		case kind == stamps && n == 10 && h.stamp == nil:
			h.bits |= bitTS1 | bitTS2
			h.stamp, h.echo = option[2:6], option[6:]
		case c.optionsInPlace:
			h.others = append(h.others, option...)
		case kind == snack && n == 6 && h.snack == nil && !mitre:
			h.bits |= bitSnack
			h.snack = option[2:]
		case kind == boundary && n == 2 && h.bits&bitRB == 0:
			h.bits |= bitRB
		case kind != nop:
			h.others = append(h.others, option...)
		}
	}
	h.setIf(len(h.others) > 0 || c.everything, bitOpts)
	return true
}

// octets gives the header up to its checksum.
func (h *header) octets() []byte {
	b := []byte{h.id, uint8(h.bits >> 8)}
	for _, field := range []struct {
		bit   uint16
		value []byte
	}{
		{bitMore, []byte{uint8(h.bits)}}, {bitURG, h.urgent}, {bitA, h.window}, {bitA, h.ack}, {bitS, h.seq},
		{bitSnack, h.snack}, {bitTS1, h.stamp}, {bitTS2, h.echo},
		{bitOpts, []byte{uint8(len(h.others))}}, {bitOpts, h.others}, {bitPad, []byte{h.pad}},
	} {
		if h.bits&field.bit != 0 {
			b = append(b, field.value...)
		}
	}
	return b
}

func (c *compressor) layOut(h *header, oldIPHeader []byte, damage bool) []byte {
	h.setIf(h.bits&0xff != 0, bitMore)
	h.setIf(c.pad && len(h.octets())%2 == 1, bitPad)
	at := len(h.octets())
	segment := slices.Concat(h.octets(), []byte{0, 0}, h.data)
	be.PutUint16(segment[at:], ^segmentSum(oldIPHeader, segment, h.pseudo))
	if at%2 == 1 && (!c.oddAsStored || h.pseudo == 6) {
		segment[at], segment[at+1] = segment[at+1], segment[at]
	}
	if damage {
		segment[at] ^= 0x10
	}
	ipHeader := bytes.Clone(oldIPHeader)
	if ipHeader[0]>>4 == 6 {
		be.PutUint16(ipHeader[4:], uint16(len(segment)))
		ipHeader[6] = 105
	} else {
		be.PutUint16(ipHeader[2:], uint16(len(ipHeader)+len(segment)))
		copy(ipHeader[9:], []byte{105, 0, 0})
		be.PutUint16(ipHeader[10:], ^sum(ipHeader))
	}
	return append(ipHeader, segment...)
}
