package generate

import (
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// sumScenes aim at the carries in a packet's checksums.
func (all routes) sumScenes() []scene {
	n := len(all)
	return []scene{
		{"partial-sum", "CSUM-PSEUDO", 12, grid{n, len(partialSums), len(cornerWords[:6]), families}, all.partialSum},
		{"fold", "CSUM-CARRY", 8, grid{n, len(adders), len(goals[:3]), foldedSums}, all.fold},
		{"both-zeros", "CSUM-RIGHT", 2, grid{n, families, len(zeros), len(zeros)}, all.bothZeros},
		{"checksum-error", "CSUM-WRONG, IP-CHECKSUM-WRONG", 3, grid{n, wordBits, noOrYes, wrongChecksums}, all.nearlyRight},
		{"protocol-error", "CSUM-WRONG", 1, grid{n, noOrYes, noOrYes, families}, all.protocolError},
	}
}

// negatedIf returns n, or minus n in one's complement.
func negatedIf(negative bool, n uint16) uint16 {
	if negative {
		return ^n
	}
	return n
}

const (
	wrongIPChecksum = iota
	wrongTransportChecksum
	wrongMITREChecksum // the transport's, in the mitre dialect
	wrongChecksums
)

// nearlyRight has a checksum too great or too small by a power of two.
func (all routes) nearlyRight(e *episode, k grid) {
	via, power, tooSmall, which := all[k[0]], uint16(1)<<k[1], k[2] == 1, k[3]
	r := inDialect(e.head(via.op), which == wrongMITREChecksum)
	family := e.below(families)
	if which == wrongIPChecksum {
		family = ipv4
	}
	d := e.goodFor(r, via.protocol, e.frameOf(family))
	if which == wrongIPChecksum {
		d.ipError = negatedIf(tooSmall, power)
	} else {
		d.transportError = negatedIf(tooSmall, power)
	}
	e.sendAndProbe(d)
}

// protocolError has a checksum that is wrong, either way, by the difference between
// protocols 105 and 6. A design that accepts both must forgive it nowhere else.
func (all routes) protocolError(e *episode, k grid) {
	via, mitre, tooSmall, family := all[k[0]], k[1] == 1, k[2] == 1, k[3]
	r := inDialect(e.head(via.op), mitre)
	d := e.goodFor(r, via.protocol, e.frameOf(family))
	d.pseudo = d.protocol
	d.transportError = negatedIf(tooSmall, ip.Compressed-ip.TCP)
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
	via, which, want, family := all[k[0]], k[1], cornerWords[k[2]], k[3]
	const ipHeaderSum = 0
	partial := partialSums[which]
	f := e.frameOf(family)
	if partial.inBody {
		f.payload += 3
	}
	d := e.good(via, f)
	from, to := d.addresses()
	if e.oneIn(2) {
		copy(d.Data[from:to], e.heavy(to-from))
	}
	at := e.addressWord(d)
	if partial.inBody && d.bodyWord()+2 > len(d.Data) {
		return // the limits leave no room for it
	}
	if partial.inBody {
		at = d.bodyWord()
	} else if which == ipHeaderSum && at == ipField { // IPv6 has an address there
		at += 2
	}
	d.steer(at, want, func() uint16 { return partial.sum(d) })
	e.sendDraft(d)
}

const (
	foldedPacket = iota
	foldedSegment
	foldedWithPseudoHeader
	foldedBeats
	foldedLanes
	foldedSums
)

// fold solves, in the user data, the sum of the packet, of the segment with or
// without its pseudo-header, of each beat or of each lane.
func (all routes) fold(e *episode, k grid) {
	via, a, goal, which := all[k[0]], adders[k[1]], goals[k[2]], k[3]
	beat := max(a.word, pick(e, beatLen, beatLen, pick(e, beats...)))
	d := e.good(via, frame{ip: e.ipForm(), payload: 2*beat + a.word + e.below(beat)})
	copy(d.Data[d.body:], e.heavy(len(d.Data)-d.body))
	d.seal()
	be.PutUint16(d.Data[d.field:], 0)
	end, firstBeat := len(d.Data), (d.body+beat-1)/beat*beat
	switch which {
	case foldedPacket:
		a.solveLast(d.Data, words{0, end, a.word}, 0, goal)
	case foldedSegment:
		d.solveSegment(a, 0, goal)
	case foldedWithPseudoHeader:
		d.solveSegment(a, d.pseudoSum(), goal)
	case foldedBeats:
		for at := firstBeat; at < end; at += beat {
			a.solveLast(d.Data, words{at, at + beat, a.word}, 0, goal)
		}
	case foldedLanes:
		for at := firstBeat; at < firstBeat+beat; at += a.word {
			firstInLane := d.transport + (at-d.transport)%beat
			a.solveLast(d.Data, words{firstInLane, end, beat}, 0, goal)
		}
	}
	if e.oneIn(2) {
		// A checksum of zero leaves the solved sum as it is when it is counted in.
		d.steer(e.addressWord(d), 0xffff, d.covered)
	}
	e.sendDraft(d)
}

// solveSegment solves with the segment's last whole word. If the user data has none, it
// takes the first, where TCP and UDP have their ports.
func (d *draft) solveSegment(a adder, initial uint16, g goal) {
	wholeWords := len(d.segment()) / a.word
	if wholeWords == 0 {
		return
	}
	free := d.transport + (wholeWords-1)*a.word
	if free < d.body {
		free = d.transport
	}
	a.solve(d.Data, words{d.transport, len(d.Data), a.word}, free, initial, g)
}

var zeros = []uint16{0x0000, 0xffff}

// bothZeros sends checksums of zero written as 0000 and as ffff, which are the same
// to all but UDP.
func (all routes) bothZeros(e *episode, k grid) {
	via, family, ipZero, transportZero := all[k[0]], k[1], zeros[k[2]], zeros[k[3]]
	d := e.good(via, e.frameOf(family))
	d.steer(e.addressWord(d), 0xffff, d.covered)
	if !d.isV6 {
		d.steer(identification, 0xffff, func() uint16 { return ^be.Uint16(d.Data[ipField:]) })
		be.PutUint16(d.Data[ipField:], ipZero)
	}
	be.PutUint16(d.Data[d.field:], transportZero)
	e.send(d.Request)
	e.probe(d.Arg)
}
