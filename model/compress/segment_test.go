package compress_test

import (
	"encoding/binary"
	"slices"

	"github.com/gopacket/gopacket/layers"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/internal/witness"
)

// segment is a TCP segment in gopacket's terms.
type segment struct {
	layers.TCP
	data []byte
}

var (
	nop        = option(1, "")
	timestamps = option(8, "00000001 00000002")
	shortSNACK = option(21, "0003 0004")
	boundary   = option(22, "")
)

func option(kind layers.TCPOptionKind, data string) layers.TCPOption {
	return layers.TCPOption{OptionType: kind, OptionData: witness.Hex(data)}
}

func wire(o layers.TCPOption) []byte {
	if o.OptionType <= 1 {
		return []byte{byte(o.OptionType)}
	}
	return append([]byte{byte(o.OptionType), byte(2 + len(o.OptionData))}, o.OptionData...)
}

// opened returns a context as a handshake leaves it.
func opened() compress.Context {
	return compress.Context{SrcPort: 0xc000, DstPort: 80, Seq: 0x1000, Ack: 0x2000, Window: 0x8000, ID: 42}
}

// ack returns a bare ACK with the numbers of a context.
func ack(c compress.Context, options ...layers.TCPOption) segment {
	return segment{TCP: layers.TCP{
		SrcPort: layers.TCPPort(c.SrcPort), DstPort: layers.TCPPort(c.DstPort),
		Seq: c.Seq, Ack: c.Ack, Window: c.Window, ACK: true, Options: options,
	}}
}

func (s segment) on(path witness.Path) []byte {
	s.Options = slices.Clone(s.Options) // gopacket writes their lengths
	return path.TCP(s.TCP, s.data)
}

// drawSegment returns a segment that a dialect can compress, with each number
// either that of the last segment or a new one.
func drawSegment(t *rapid.T, last segment, d compress.Dialect) segment {
	coin := func(name string) bool { return rapid.Bool().Draw(t, name) }
	s := segment{TCP: layers.TCP{SrcPort: last.SrcPort, DstPort: last.DstPort, Seq: last.Seq, Ack: last.Ack, Window: last.Window}}
	if coin("new sequence number") {
		s.Seq = rapid.Uint32().Draw(t, "seq")
	}
	if coin("new ACK number") {
		s.Ack = rapid.Uint32().Draw(t, "ack")
	}
	if coin("new window") {
		s.Window = rapid.Uint16().Draw(t, "window")
	}
	if coin("data") {
		s.data = witness.Octets(1, 20).Draw(t, "data")
	}
	s.PSH = coin("PSH")
	if coin("rare flags") {
		s.FIN, s.RST, s.URG = coin("FIN"), coin("RST"), coin("URG")
		s.ECE, s.CWR = d != compress.MITRE && coin("ECE"), d != compress.MITRE && coin("CWR")
	}
	s.ACK = !s.RST || coin("ACK")
	if s.URG {
		s.Urgent = rapid.Uint16().Draw(t, "urgent")
	}

	// Kinds and lengths of data: the three that compress, the same with other
	// lengths, and some that do not.
	shapes := [][2]int{{8, 8}, {21, 4}, {22, 0}, {1, 0}, {8, 4}, {21, 5}, {22, 1}, {5, 8}, {3, 1}, {254, 23}}
	space := 40
	for _, shape := range rapid.SliceOfN(rapid.SampledFrom(shapes), 0, 8).Draw(t, "options") {
		o := layers.TCPOption{OptionType: layers.TCPOptionKind(shape[0]), OptionData: witness.Octets(shape[1], shape[1]).Draw(t, "option")}
		if len(wire(o)) <= space {
			s.Options, space = append(s.Options, o), space-len(wire(o))
		}
	}
	return s
}

// take removes the first option of a kind and a length of data.
func take(options *[]layers.TCPOption, kind layers.TCPOptionKind, length int) (data []byte, found bool) {
	for i, o := range *options {
		if o.OptionType == kind && len(o.OptionData) == length {
			*options = slices.Concat((*options)[:i], (*options)[i+1:])
			return o.OptionData, true
		}
	}
	return nil, false
}

func octet(bits ...bool) (b byte) {
	for _, set := range bits {
		b <<= 1
		if set {
			b++
		}
	}
	return b
}

func when(present bool, field ...byte) []byte {
	if present {
		return field
	}
	return nil
}

// plainHeader is the compressed header up to its checksum, written row by row
// from the figure in I-PEP 5.1.3.
func plainHeader(id byte, s, last segment, d compress.Dialect, sendBoth bool) []byte {
	be := binary.BigEndian
	newAck, newSeq, hasData := s.Ack != last.Ack || s.Window != last.Window, s.Seq != last.Seq, len(s.data) > 0
	hasA := sendBoth || newAck || !hasData || !newSeq
	hasS := sendBoth || newSeq || hasData || s.FIN || s.RST
	ackR := s.RST && s.ACK

	options := s.Options
	stamps, ts := take(&options, 8, 8)
	_, rb := take(&options, 22, 0)
	var hole []byte
	if d == compress.MITRE {
		ackR = s.RST && !s.ACK
	} else {
		hole, _ = take(&options, 21, 4)
	}
	var rest []byte
	for _, o := range options {
		rest = append(rest, when(o.OptionType > 1, wire(o)...)...)
	}

	opts := len(rest) > 0
	more := opts || s.URG || s.ECE || s.RST || s.CWR || s.FIN
	fields := slices.Concat(
		when(s.URG, be.AppendUint16(nil, s.Urgent)...),
		when(hasA, be.AppendUint32(be.AppendUint16(nil, s.Window), s.Ack)...),
		when(hasS, be.AppendUint32(nil, s.Seq)...),
		hole, stamps, when(opts, byte(len(rest))), rest)
	pad := more && len(fields)%2 == 0
	return slices.Concat(
		[]byte{id, octet(more, ts, ts, rb, hole != nil, s.PSH, hasS, hasA)},
		when(more, octet(opts, pad, s.URG, ackR, s.ECE, s.RST, s.CWR, s.FIN)),
		fields, when(pad, 0))
}

// meaning returns all that a round trip must keep: everything but the layout of
// the options. Those of one kind and length stay in order.
func (s segment) meaning() []any {
	options := map[[2]int][][]byte{}
	for _, o := range s.Options {
		if o.OptionType > 1 {
			shape := [2]int{int(o.OptionType), len(o.OptionData)}
			options[shape] = append(options[shape], wire(o))
		}
	}
	flags := octet(s.CWR, s.ECE, s.URG, s.ACK, s.PSH, s.RST, s.SYN, s.FIN)
	return []any{s.SrcPort, s.DstPort, s.Seq, s.Ack, s.NS, flags, s.Window, s.Urgent, options, string(s.data)}
}
