package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	bothNumbers    = scps.BitS | scps.BitA
	unknownToMITRE = scps.BitSNACK | scps.BitECE | scps.BitCWR
	flagBits       = scps.BitPush | scps.BitAckR | scps.BitECE | scps.BitRST | scps.BitCWR | scps.BitFIN
)

// spread moves the low bits of n to the places that mask has set, lowest first.
func spread(n int, mask uint16) (bits uint16) {
	for ; mask != 0; mask, n = mask&(mask-1), n>>1 {
		bits |= mask & -mask * uint16(n&1)
	}
	return bits
}

// someOf returns any of the bits that mask has set.
func (e *episode) someOf(mask uint16) uint16 { return uint16(e.pcg.Uint64()) & mask }

// bitVector returns any bits that r's dialect can read.
func (e *episode) bitVector(r block.Request) uint16 {
	bits := uint16(e.pcg.Uint64())
	if e.oneIn(2) {
		bits &= scps.BitTS1 | scps.BitTS2 | scps.BitPush | bothNumbers
	}
	if bits&scps.BitTS2 != 0 {
		bits |= scps.BitTS1
	}
	if r.Flags&block.FlagMITRE != 0 {
		bits &^= unknownToMITRE
	}
	return bits
}

// compressed returns a header for r's slot with those bits, and More if they need it.
func (e *episode) compressed(r block.Request, bits uint16) scps.Compressed {
	if bits&0xff != 0 {
		bits |= scps.BitMore
	}
	c := e.context(r)
	h := scps.Compressed{
		ID: c.ID, Bits: bits, Seq: e.other(c.Seq, 32), Ack: e.other(c.Ack, 32), Window: uint16(e.other(uint32(c.Window), 16)),
		Urgent: e.field16(), SNACK: e.field32(), TSVal: e.field32(), TSEcr: e.field32(),
	}
	if bits&scps.BitOpts != 0 {
		h.Options = e.carriedOptions(e.below(pick(e, 12, scps.MaxOptions-h.OptionSpace()) + 1))
	}
	return h
}

// carriedOptions need not be well formed, since the decompressor only copies them.
func (e *episode) carriedOptions(n int) []byte {
	if n > scps.MaxOptions || e.oneIn(2) {
		return e.optionData(n)
	}
	return e.otherOptions(nil, n)
}

var timestampForms = []uint16{0, scps.BitTS1, scps.BitTS1 | scps.BitTS2, scps.BitTS2}

// compressedLayoutScenes aim at where a compressed header's fields lie.
func compressedLayoutScenes(all routes) []scene {
	n := len(all)
	return []scene{
		{"layout", "COMP-HEADER", 8, grid{n, len(timestampForms), firstOctetForms, secondOctetForms, families}, all.layout},
		{"options-length", "COMP-HEADER", 4, grid{n, scps.MaxOptions + 2, 1 << len(taken)}, func(e *episode, k grid) {
			via, length, takenSet := all[k[0]], k[1], k[2]
			via.withOptions(e, length, spread(takenSet, scps.BitTS1|scps.BitRB|scps.BitSNACK))
		}},
		{"options-length-bit", "COMP-MALFORMED", 1, grid{n, longOptionForms}, all.optionsLengthBit},
		{"options-cut", "COMP-MALFORMED", 1, grid{n, scps.MaxOptions + 1, 2}, all.optionsCut},
		{"shortest", "COMP-HEADER", 1, grid{n, ipForms}, func(e *episode, k grid) {
			via, ipForm := all[k[0]], k[1]
			r := e.head(via.op)
			h := e.compressed(r, e.someOf(scps.BitPush|scps.BitRB))
			e.sendDraft(e.compressedDraft(r, frame{ip: ipForm}, h))
		}},
		{"checksum-offset", "COMP-HEADER, COMP-ODD", 3, grid{n, widestBeat}, all.checksumOffset},
	}
}

// The bits in each octet of the bit-vector that call for a field or an option, besides
// the timestamps.
const (
	firstOctetFields = scps.BitRB | scps.BitSNACK | bothNumbers
	firstOctetForms  = 1 << 4

	secondOctetFields = scps.BitOpts | scps.BitPad | scps.BitURG
	noSecondOctet     = 1 << 3
	secondOctetForms  = noSecondOctet + 1
)

func (all routes) layout(e *episode, k grid) {
	via, timestampBits, firstOctet, secondOctet, family := all[k[0]], timestampForms[k[1]], k[2], k[3], k[4]
	bits := timestampBits | spread(firstOctet, firstOctetFields)
	if secondOctet != noSecondOctet {
		bits |= scps.BitMore | spread(secondOctet, secondOctetFields)
		flags := e.someOf(flagBits)
		if e.below(2) == 1 {
			bits |= flags
		}
	}
	r := inDialect(e.head(via.op), false)
	f := frame{ip: plainIP(family), payload: pick(e, 0, e.below(2*beatLen))}
	e.sendAndSometimesProbe(e.compressedDraft(r, f, e.compressed(r, bits)))
}

const longOptionForms = 5

// optionsLengthBit has options that are too long, mostly by a single high bit of their length.
func (all routes) optionsLengthBit(e *episode, k grid) {
	via, form := all[k[0]], k[1]
	length := [longOptionForms]int{64, 128, 64 + e.below(20), 128 + e.below(20), e.between(240, 255)}[form]
	via.withOptions(e, length, pick[uint16](e, 0, scps.BitTS1))
}

// withOptions sends a header with n octets of options, and with those bits among others.
func (via route) withOptions(e *episode, n int, bits uint16) {
	r := inDialect(e.head(via.op), false)
	free := uint16(bothNumbers | scps.BitPad | scps.BitURG)
	if bits&scps.BitTS1 != 0 {
		free |= scps.BitTS2
	}
	h := e.compressed(r, scps.BitOpts|bits|e.someOf(free))
	h.Options = e.carriedOptions(n)
	e.sendAndSometimesProbe(e.compressedDraft(r, e.frame(), h))
}

func (all routes) optionsCut(e *episode, k grid) {
	via, optionsLen, missing := all[k[0]], k[1], k[2]
	r := e.head(via.op)
	h := e.compressed(r, scps.BitOpts|e.someOf(bothNumbers|scps.BitPad|scps.BitURG))
	h.Options = e.carriedOptions(optionsLen)
	d := e.compressedDraft(r, frame{ip: e.ipForm()}, h)
	d.cut(h.Len() - missing)
	e.sendAndSometimesProbe(d)
}

// checksumOffset puts the checksum at each lane of the widest bus, so that it also
// straddles two beats.
func (all routes) checksumOffset(e *episode, k grid) {
	via, lane := all[k[0]], k[1]
	r := e.head(via.op)
	h := e.compressed(r, scps.BitOpts)
	const fixed = v4Len + 4 // the ID, the bit-vector and the options' length
	// The options of IPv4 and of the compressed header share the rest.
	rest := (lane - fixed) & (widestBeat - 1)
	fewestWords, mostWords := max(0, rest-scps.MaxOptions+3)/4, min(v6-1, rest/4)
	f := frame{ip: e.between(fewestWords, mostWords), payload: e.below(2) * e.length()}
	h.Options = e.carriedOptions(rest - 4*f.ip)
	e.sendDraft(e.compressedDraft(r, f, h))
}
