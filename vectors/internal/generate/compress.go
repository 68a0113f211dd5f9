package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

func compressScenes() []scene {
	shared := compressSharedScenes(block.Compress, routes{plainTCP})
	return slices.Concat(shared, compressOptionScenes(), []scene{
		{"flags", "COMP-FLAGS", 4, grid{octetValues, noOrYes}, everyFlag},
		{"fields", "COMP-HEADER", 8, grid{optionSets, len(fieldChanges), len(fieldFlags), noOrYes, families}, everyField},
		{"policy", "COMP-MINIMAL, COMP-STATELESS", 6, grid{changes, noOrYes, len(policyFlags), noOrYes, noOrYes}, policy},
		{"number-bit", "COMP-ACK, COMP-MINIMAL", 3, grid{numberBits}, numberBit},
		{"data-length-bit", "COMP-MINIMAL", 0, grid{wordBits}, func(e *episode, k grid) {
			payload := 1 << k[0]
			r := e.primed(0)
			f := frame{ip: e.ipForm(), payload: payload}
			e.sendDraft(e.tcpDraft(r, f, e.tcp(r, seqChange)))
		}},
		{"obstacles", "COMP-UNCOMPRESSED", 4, grid{obstacleSets, noOrYes}, obstacles},
		{"obstacle-bit", "COMP-UNCOMPRESSED", 1, grid{reservedBits + wordBits}, obstacleBit},
		{"first-header", "COMP-FIRST", 3, grid{firstHeaders, noOrYes}, firstHeader},
		{"traffic", "COMP-HEADER", 6, nil, func(e *episode, _ grid) {
			for range 8 {
				r := e.head(block.OpPacket)
				e.sendDraft(e.tcpDraft(r, e.frame(), e.tcp(r, e.below(changes))))
			}
		}},
	})
}

// probeCompressor sends a segment that leaves out a field only if the context is
// primed and holds what it should. No one segment can show all of a context.
func (e *episode) probeCompressor(slot uint16) {
	r, f, change := block.Request{Arg: slot}, frame{}, ackChange
	if e.oneIn(2) {
		f.payload, change = 1, seqChange
	}
	h := e.tcp(r, change)
	h.Flags, h.Urgent, h.Options = scps.ACK, 0, nil
	e.sendDraft(e.tcpDraft(r, f, h))
}

// primed returns a request on a slot that may leave fields out.
func (e *episode) primed(flags uint8) block.Request {
	r := block.Request{Arg: headers().openSlot(e), Flags: flags}
	if !e.context(r).Primed {
		e.probe(r.Arg)
	}
	return r
}

func everyFlag(e *episode, k grid) {
	flags, mitre := uint8(k[0]), k[1] == 1
	r := e.primed(dialectFlag(mitre))
	h := e.tcp(r, e.below(changes))
	e.setFlags(&h, flags)
	e.sendAndSometimesProbe(e.tcpDraft(r, e.frame(), h))
}

// setFlags gives h those flags, and an urgent pointer only if they call for one.
func (e *episode) setFlags(h *scps.TCP, flags uint8) {
	h.Flags, h.Urgent = flags, 0
	if flags&scps.URG != 0 {
		h.Urgent = e.field16()
	}
}

var (
	fieldChanges = []int{seqChange, ackChange, allChange}
	fieldFlags   = []uint8{scps.ACK, scps.ACK | scps.FIN, scps.ACK | scps.URG}
	policyFlags  = []uint8{scps.ACK, scps.ACK | scps.FIN, scps.ACK | scps.RST}
)

// everyField makes each layout of the compressed header, at both alignments.
func everyField(e *episode, k grid) {
	optionSet, change, flags, mitre, family := k[0], fieldChanges[k[1]], fieldFlags[k[2]], k[3] == 1, k[4]
	r := e.primed(dialectFlag(mitre))
	h := e.tcp(r, change)
	h.Options = e.optionSet(optionSet)
	e.setFlags(&h, flags)
	f := frame{ip: plainIP(family), payload: 1 + e.below(2*beatLen)}
	if change == ackChange {
		f.payload = 0
	}
	e.sendDraft(e.tcpDraft(r, f, h))
}

func policy(e *episode, k grid) {
	change, hasData, flags, primed, stateless := k[0], k[1] == 1, policyFlags[k[2]], k[3] == 1, k[4] == 1
	r := block.Request{Arg: e.openContext(primed)}
	mitre := e.below(2) == 1
	r.Flags = dialectFlag(mitre) | onlyIf[uint8](stateless, block.FlagStateless)
	h := e.tcp(r, change)
	e.setFlags(&h, flags)
	f := frame{ip: e.ipForm()}
	f.payload = onlyIf(hasData, pick(e, 1, 1+e.length()))
	e.sendAndProbe(e.tcpDraft(r, f, h))
}

// openContext opens a slot with a new context, and returns the slot.
func (e *episode) openContext(primed bool) uint16 {
	slot := e.nextSlot()
	c := e.newContext()
	c.Primed = primed
	e.send(block.HeaderOpen(slot, c))
	return slot
}

// The numbers whose bits numberBit goes through. All but the last have 32.
const (
	seqOfData = iota
	seqOfBareACK
	ackOfData
	windowOfData
	numberBits = 32*windowOfData + wordBits
)

// numberBit has one bit of a number decide whether a field is sent.
func numberBit(e *episode, k grid) {
	place := k[0]
	number, bit := place/32, uint32(1)<<(place%32)
	r := e.primed(0)
	f := frame{ip: e.ipForm(), payload: 1}
	h := e.tcp(r, 0)
	e.setFlags(&h, scps.ACK)
	switch number {
	case seqOfData:
		h.Seq ^= bit
	case seqOfBareACK:
		h.Seq ^= bit
		f.payload = 0
	case ackOfData:
		h.Seq++
		h.Ack ^= bit
	case windowOfData:
		h.Seq++
		h.Window ^= uint16(bit)
	}
	e.sendDraft(e.tcpDraft(r, f, h))
}

// The reasons to leave a segment uncompressed.
const (
	synObstacle = 1 << iota
	noACKObstacle
	reservedObstacle
	urgentObstacle // a pointer without its flag
	ecnObstacle    // in the mitre dialect
	malformedObstacle
	signedObstacle
	obstacleSets
)

const reservedBits = 4 // of a TCP header

// obstacles combines the reasons to leave a segment uncompressed, in a good
// packet and in a damaged one.
func obstacles(e *episode, k grid) {
	set, damaged := k[0], k[1] == 1
	has := func(obstacle int) bool { return set&obstacle != 0 }
	r := e.head(block.OpPacket)
	h := e.tcp(r, allChange)
	if has(synObstacle) {
		h.Flags |= scps.SYN
	}
	if has(noACKObstacle) {
		h.Flags &^= scps.ACK | scps.RST
	}
	if has(reservedObstacle) {
		h.Reserved = 1 << e.below(reservedBits)
	}
	if has(urgentObstacle) {
		h.Flags &^= scps.URG
		h.Urgent = 1 << e.below(wordBits)
	}
	if has(ecnObstacle) {
		r.Flags |= block.FlagMITRE
		h.Flags |= pick[uint8](e, scps.ECE, scps.CWR)
	}
	if has(malformedObstacle) || has(signedObstacle) {
		h.Options = nops(nil, e.below(4))
		if has(signedObstacle) {
			h.Options = e.option(h.Options, pick(e, signed...))
		}
		if has(malformedObstacle) {
			h.Options = e.malformed(h.Options, e.below(malformedWays))
		} else {
			h.Options = e.padded(h.Options)
		}
	}
	d := e.tcpDraft(r, e.frame(), h)
	if damaged {
		badChecksum(e, d)
	}
	e.sendAndProbe(d)
}

// obstacleBit sets one of the reserved bits, or one bit of an urgent pointer without its flag.
func obstacleBit(e *episode, k grid) {
	bit := k[0]
	r := e.head(block.OpPacket)
	h := e.tcp(r, allChange)
	if bit < reservedBits {
		h.Reserved = 1 << bit
	} else {
		h.Flags &^= scps.URG
		h.Urgent = 1 << (bit - reservedBits)
	}
	e.sendAndProbe(e.tcpDraft(r, e.frame(), h))
}

const (
	firstIsDamaged = iota
	firstIsSYN
	firstHasWrongPorts
	firstIsNotWhole
	firstIsGood
	firstHeaders
)

// firstHeader shows that only a good compressed header primes a context, and that
// nothing but opening it again takes that back.
func firstHeader(e *episode, k grid) {
	first, primed := k[0], k[1] == 1
	r := block.Request{Arg: e.openContext(primed)}
	d := e.goodFor(r, ip.TCP, e.frame())
	switch first {
	case firstIsDamaged:
		badChecksum(e, d)
	case firstIsSYN:
		d.segment()[tcpFlagsAt] |= scps.SYN
	case firstHasWrongPorts:
		wrongContext(e, d)
	case firstIsNotWhole:
		notWhole(e, d)
	}
	e.sendAndProbe(d)
	e.probe(r.Arg)
}
