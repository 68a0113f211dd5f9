package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// sumScenes aim at the carries in a packet's checksums.
func (all routes) sumScenes() []scene {
	const fold = "RFC 1071 2(C), 4.1"
	n := len(all)
	return []scene{
		{"partial-sum", "RFC 9293 3.1, RFC 8200 8.1", 12, grid{n, len(partialSums), 6, 2}, all.partialSum},
		{"fold", fold, 8, grid{n, len(adders), 3, 5}, all.fold},
		{"both-zeros", "RFC 1624 3", 2, grid{n, 2, 2, 2}, all.bothZeros},
		{"checksum-error", "RFC 1071 1", 3, grid{n, 16, 2, 3}, all.nearlyRight},
		{"protocol-error", "SCPS-TP 3.6.2.13.2", 1, grid{n, 2, 2, 2}, all.protocolError},
	}
}

// nearlyRight has a checksum too great or too small by a power of two: IPv4's, the
// transport's, or the transport's in the mitre dialect.
func (all routes) nearlyRight(e *episode, k grid) {
	r, f, by := e.head(all[k[0]].op), e.frameOf(min(k[3], e.below(2))), 1<<k[1]^uint16(-k[2])
	r.Flags = r.Flags&^block.FlagMITRE | uint8(k[3]/2)*block.FlagMITRE
	d := e.goodFor(r, all[k[0]].protocol, f)
	if k[3] == 0 {
		d.ipError = by
	} else {
		d.transportError = by
	}
	e.sendAndProbe(d)
}

// protocolError has a checksum that is wrong, either way, by the difference between
// protocols 105 and 6. A design that accepts both must forgive it nowhere else.
func (all routes) protocolError(e *episode, k grid) {
	r := e.head(all[k[0]].op)
	r.Flags = r.Flags&^block.FlagMITRE | uint8(k[1])*block.FlagMITRE
	d := e.goodFor(r, all[k[0]].protocol, e.frameOf(k[3]))
	d.pseudo, d.transportError = d.protocol, (ip.Compressed-ip.TCP)^uint16(-k[2])
	e.sendAndProbe(d)
}

// without takes the word at an offset back out of a sum that began at an even one.
func (d *draft) without(sum uint16, at int) uint16 {
	word := []byte{0, d.Data[at], d.Data[at+1]}
	return checksum.Add(sum, ^checksum.Sum(word[1-at%2:], 0))
}

// covered returns the sum whose complement is the transport checksum.
func (d *draft) covered() uint16 { return d.without(checksum.Sum(d.segment(), d.pseudoSum()), d.field) }

// bodyWord returns the offset of a whole word of the user data.
func (d *draft) bodyWord() int { return d.body + d.body%2 }

// partialSums are the sums that a design may hold on the way to a checksum. Each
// is steered by a word of the addresses, or else of the user data.
var partialSums = []struct {
	inBody bool
	sum    func(d *draft) uint16
}{
	{false, func(d *draft) uint16 { return d.without(checksum.Sum(d.Data[:d.transport], 0), ipField) }},
	{false, func(d *draft) uint16 { from, to := d.addresses(); return checksum.Sum(d.Data[from:to], 0) }},
	{false, (*draft).pseudoSum},
	{false, func(d *draft) uint16 {
		return d.without(checksum.Sum(d.Data[d.transport:d.body], d.pseudoSum()), d.field)
	}},
	{false, (*draft).covered},
	{true, func(d *draft) uint16 { return d.without(checksum.Sum(d.segment(), 0), d.field) }},
	{true, func(d *draft) uint16 {
		return checksum.Add(checksum.Sum(d.segment(), 0), ^checksum.Sum(d.Data[d.transport:d.body], 0))
	}},
	{false, func(d *draft) uint16 { return ^checksum.Sum(d.segment(), 0) }},
}

func (all routes) partialSum(e *episode, k grid) {
	f, partial := e.frameOf(k[3]), partialSums[k[1]]
	if partial.inBody {
		f.payload += 3
	}
	d := e.good(all[k[0]], f)
	from, to := d.addresses()
	if e.oneIn(2) {
		copy(d.Data[from:to], e.heavy(to-from))
	}
	at := e.addressWord(d)
	if partial.inBody {
		at = d.bodyWord()
	} else if k[1] == 0 && at == ipField { // IPv6 has an address there
		at += 2
	}
	d.steer(at, cornerWords[k[2]], func() uint16 { return partial.sum(d) })
	e.sendDraft(d)
}

// fold solves, in the user data, the sum of the packet, of the segment with or
// without its pseudo-header, of each beat or of each lane.
func (all routes) fold(e *episode, k grid) {
	a, g := adders[k[1]], goals[k[2]]
	beat := max(a.word, pick(e, 8, 8, pick(e, beats...)))
	d := e.good(all[k[0]], frame{ip: e.frame().ip, payload: 2*beat + a.word + e.below(beat)})
	copy(d.Data[d.body:], e.heavy(len(d.Data)-d.body))
	d.seal()
	be.PutUint16(d.Data[d.field:], 0)
	end, firstBeat := len(d.Data), (d.body+beat-1)/beat*beat
	switch k[3] {
	case 0:
		a.solveLast(d.Data, words{0, end, a.word}, 0, g)
	case 1, 2:
		a.solveLast(d.Data, words{d.transport, end, a.word}, d.pseudoSum()*uint16(k[3]-1), g)
	case 3:
		for at := firstBeat; at < end; at += beat {
			a.solveLast(d.Data, words{at, at + beat, a.word}, 0, g)
		}
	default:
		for at := firstBeat; at < firstBeat+beat; at += a.word {
			a.solveLast(d.Data, words{at - (at-d.transport)/beat*beat, end, beat}, 0, g)
		}
	}
	if e.oneIn(2) {
		// A checksum of zero leaves the solved sum as it is when it is counted in.
		d.steer(e.addressWord(d), 0xffff, d.covered)
	}
	e.sendDraft(d)
}

// bothZeros sends checksums of zero written as 0000 and as ffff, which are the same
// to all but UDP.
func (all routes) bothZeros(e *episode, k grid) {
	d := e.good(all[k[0]], e.frameOf(k[1]))
	d.steer(e.addressWord(d), 0xffff, d.covered)
	if !d.isV6 {
		d.steer(identification, 0xffff, func() uint16 { return ^be.Uint16(d.Data[ipField:]) })
		be.PutUint16(d.Data[ipField:], uint16(-k[2]))
	}
	be.PutUint16(d.Data[d.field:], uint16(-k[3]))
	e.send(d.Request)
	e.probe(d.Arg)
}
