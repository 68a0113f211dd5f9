package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// The numbers of a segment that differ from its context's.
const (
	seqChange = 1 << iota
	ackChange
	windowChange
	allChange = seqChange | ackChange | windowChange
	changes   = allChange + 1
)

const (
	// optionWords is the most words of options in a TCP header.
	optionWords = scps.MaxOptions / 4
)

func (e *episode) newContext() compress.Context {
	return compress.Context{
		SrcPort: e.field16(), DstPort: e.field16(), Seq: e.field32(), Ack: e.field32(), Window: e.field16(),
		ID: max(1, uint8(e.field(8))), Primed: e.block == block.Compress && e.oneIn(2) && !e.limits.NoFlags,
	}
}

// context returns what r's slot holds, or held last.
func (e *episode) context(r block.Request) compress.Context {
	if !e.block.HasContexts {
		return e.newContext()
	}
	return e.slots.At(r.Arg).Header
}

// other returns a number of that many bits which is not old.
func (e *episode) other(old uint32, width int) uint32 {
	ones := uint32(1<<width - 1)
	ahead := old + uint32(e.upTo(3000))
	flipped := old ^ 1<<e.below(width)
	n := pick(e, ahead, flipped, e.field32()) & ones
	if n == old {
		return ^old & ones
	}
	return n
}

// tcp returns a header that r's slot can compress.
func (e *episode) tcp(r block.Request, change int) scps.TCP {
	c := e.context(r)
	h := scps.TCP{SrcPort: c.SrcPort, DstPort: c.DstPort, Seq: c.Seq, Ack: c.Ack, Window: c.Window, Flags: scps.ACK}
	if change&seqChange != 0 {
		h.Seq = e.other(c.Seq, 32)
	}
	if change&ackChange != 0 {
		h.Ack = e.other(c.Ack, 32)
	}
	if change&windowChange != 0 {
		h.Window = uint16(e.other(uint32(c.Window), 16))
	}
	if e.oneIn(4) {
		h.Flags |= e.octet() &^ scps.SYN
	}
	if r.Flags&block.FlagMITRE != 0 {
		h.Flags &^= scps.ECE | scps.CWR
	}
	if h.Flags&scps.URG != 0 {
		h.Urgent = e.field16()
	}
	h.Options = e.options()
	return h
}

// setDataOffset gives a segment's header that many words, and keeps the reserved bits.
func setDataOffset(segment []byte, words int) {
	segment[tcpOffsetAt] = byte(words)<<4 | segment[tcpOffsetAt]&0x0f
}

// tcpLayoutScenes aim at where a TCP header ends.
func tcpLayoutScenes(all routes) []scene {
	return []scene{
		{"data-offset", "TCP-HEADER", 4, grid{len(all), ipForms, optionWords + 1}, all.dataOffset},
		{"data-offset-limit", "TCP-MALFORMED", 1, grid{len(all), nibbleValues, sides}, all.dataOffsetLimit},
	}
}

func (all routes) dataOffset(e *episode, k grid) {
	via, ipForm, optionsLen := all[k[0]], k[1], 4*k[2]
	r := e.head(via.op)
	h := e.tcp(r, allChange)
	h.Options = e.otherOptions(nil, optionsLen)
	f := frame{ip: ipForm, payload: pick(e, 0, e.below(2*beatLen))}
	e.sendDraft(e.tcpDraft(r, f, h))
}

// dataOffsetLimit ends a segment around where each data offset says that its header does.
func (all routes) dataOffsetLimit(e *episode, k grid) {
	via, offset, side := all[k[0]], k[1], k[2]
	d := e.good(route{via.op, ip.TCP}, frame{ip: e.ipForm(), payload: 48})
	d.segment()[tcpOffsetAt] = byte(offset) << 4
	headerLen := max(4*offset, scps.TCPHeaderLen)
	d.cut(beside(headerLen, side))
	e.sendAndProbe(d)
}
