package facts_test

import (
	"bytes"
	"slices"
)

// SCPS-TP table 3-2, from the bottom.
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
	bitSNACK
	bitRB
	bitTS2
	bitTS1
	bitMore
)

const (
	tcpFIN, tcpSYN, tcpRST, tcpACK = 0x01, 0x02, 0x04, 0x10
	tcpChecksumAt                  = 16
)

var tcpFlagOf = map[uint16]uint8{bitFIN: tcpFIN, bitRST: tcpRST, bitPush: 0x08, bitURG: 0x20, bitECE: 0x40, bitCWR: 0x80}

// compressed is a segment as in I-PEP 5.1.3. A field that is absent is nil.
type compressed struct {
	id                                                      uint8
	bits                                                    uint16
	urgent, window, ack, seq, snack, ts1, ts2, carried, pad []byte
	checksumAt                                              int
	data                                                    []byte
}

func (h *compressed) has(bit uint16) bool { return h.bits&bit != 0 }

func readCompressed(segment []byte) (h compressed) {
	c := cursor{rest: segment}
	field := func(bit uint16, n uint64) []byte {
		if !h.has(bit) {
			return nil
		}
		return c.take(n)
	}
	h.id = c.octet()
	h.bits = uint16(c.octet()) << 8
	if h.has(bitMore) {
		h.bits |= uint16(c.octet())
	}
	h.urgent = field(bitURG, 2)
	h.window = field(bitA, 2)
	h.ack = field(bitA, 4)
	h.seq = field(bitS, 4)
	h.snack = field(bitSNACK, 4)
	h.ts1 = field(bitTS1, 4)
	h.ts2 = field(bitTS2, 4)
	if h.has(bitOpts) {
		h.carried = c.take(uint64(c.octet()))
	}
	h.pad = field(bitPad, 1)
	h.checksumAt = len(segment) - len(c.rest)
	h.data = c.rest[2:]
	return h
}

// optionsIn returns a well-formed list's options, without NOP and EOL.
func optionsIn(list []byte) (all []string) {
	for len(list) > 0 && list[0] != 0 {
		n := 1
		if list[0] != 1 {
			n = int(list[1])
			all = append(all, string(list[:n]))
		}
		list = list[n:]
	}
	return all
}

func (h *compressed) standsFor(r row, tcpOptions []byte) {
	all := optionsIn(h.carried)
	if h.has(bitTS1 | bitTS2) {
		all = append(all, "\x08\x0a"+string(h.ts1)+string(h.ts2))
	}
	if h.has(bitSNACK) {
		all = append(all, "\x15\x06"+string(h.snack))
	}
	if h.has(bitRB) {
		all = append(all, "\x16\x02")
	}
	want := optionsIn(tcpOptions)
	slices.Sort(all)
	slices.Sort(want)
	r.must(slices.Equal(all, want), "the two headers have different options")
}

// restore returns the TCP segment, with zeros for its checksum.
func (h *compressed) restore(r row, options []byte) []byte {
	r.must(uint64(h.id) == r.number("connection_id"), "the connection ID differs")
	r.must(h.checksumAt%2 == 0, "the compressed header is odd")
	r.must(!h.has(bitPad) || h.pad[0] == 0, "the Pad is not zero")
	h.standsFor(r, options)

	tcp := make([]byte, 20)
	be.PutUint16(tcp[0:], uint16(r.number("source_port")))
	be.PutUint16(tcp[2:], uint16(r.number("destination_port")))
	be.PutUint32(tcp[4:], uint32(r.number("last_seq")))
	be.PutUint32(tcp[8:], uint32(r.number("last_ack")))
	be.PutUint16(tcp[14:], uint16(r.number("last_window")))
	copy(tcp[4:], h.seq)
	copy(tcp[8:], h.ack)
	copy(tcp[14:], h.window)
	copy(tcp[18:], h.urgent)
	tcp[12] = uint8(len(tcp)+len(options)) / 4 << 4
	for bit, flag := range tcpFlagOf {
		if h.has(bit) {
			tcp[13] |= flag
		}
	}
	if !h.has(bitRST) || h.has(bitAckR) {
		tcp[13] |= tcpACK
	}
	return slices.Concat(tcp, options, h.data)
}

// checkCompress restores the result. So it also finds a number that was left out of the
// header, and is not the context's.
func checkCompress(r row) {
	plain, link := split(r.octets("packet")), split(r.octets("result"))
	r.must(plain.fault() == "", "the packet is damaged")
	tcp := plain.segment
	if tcp[13]&tcpSYN != 0 {
		r.is("result", r.text("packet"))
		return
	}
	h := readCompressed(link.segment)
	r.is("s_bit", bitOf(h.has(bitS)))
	r.is("a_bit", bitOf(h.has(bitA)))
	r.is("pad_bit", bitOf(h.has(bitPad)))
	r.isOctets("carried_options", h.carried)

	sameSeq := uint64(be.Uint32(tcp[4:])) == r.number("last_seq")
	retransmittable := len(h.data) > 0 || h.has(bitFIN)
	r.must(h.has(bitA) || !sameSeq, "nothing has changed, and A is missing") // 3.6.2.4.1
	r.must(h.has(bitS) || !retransmittable, "S is missing")                  // 3.6.2.6.1

	be.PutUint16(tcp[tcpChecksumAt:], 0)
	options := tcp[20 : 4*(tcp[12]>>4)]
	r.must(bytes.Equal(tcp, h.restore(r, options)), "the result does not restore to the packet")
	r.isOctets("result", plain.carrying(protocolCompressed, link.segment, h.checksumAt))
}

func checkDecompress(r row) {
	link := split(r.octets("packet"))
	r.hasCause(link.fault())
	if !r.bit("valid") {
		r.is("result", "")
		return
	}
	h := readCompressed(link.segment)
	r.must(h.has(bitS), "the standard does not settle the sequence number")
	r.isOctets("result", link.carrying(protocolTCP, h.restore(r, r.octets("tcp_options")), tcpChecksumAt))
}
