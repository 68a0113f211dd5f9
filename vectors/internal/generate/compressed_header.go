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
	const first = scps.BitRB | scps.BitSNACK | bothNumbers
	const second = scps.BitOpts | scps.BitPad | scps.BitURG
	return []scene{
		{"layout", "SCPS-TP 3.6.2", 8, grid{len(all), len(timestampForms), 16, 9, 2}, func(e *episode, k grid) {
			bits := timestampForms[k[1]] | spread(k[2], first)
			if k[3] < 8 {
				bits |= scps.BitMore | spread(k[3], second) | uint16(e.pcg.Uint64())&flagBits*uint16(e.below(2))
			}
			r := e.head(all[k[0]].op)
			r.Flags &^= block.FlagMITRE
			f := frame{ip: k[4] * v6, payload: pick(e, 0, e.below(2*beatLen))}
			e.sendAndSometimesProbe(e.compressedDraft(r, f, e.compressed(r, bits)))
		}},
		{"options-length", "SCPS-TP 3.6.2.10", 4, grid{len(all), scps.MaxOptions + 2, 8}, func(e *episode, k grid) {
			all[k[0]].withOptions(e, k[1], spread(k[2], scps.BitTS1|scps.BitRB|scps.BitSNACK))
		}},
		{"options-length-bit", "SCPS-TP 3.6.2.10", 1, grid{len(all), 5}, func(e *episode, k grid) {
			all[k[0]].withOptions(e, [...]int{64, 128, 64 + e.below(20), 128 + e.below(20), e.between(240, 255)}[k[1]], uint16(e.below(2))*scps.BitTS1)
		}},
		{"options-cut", "SCPS-TP 3.6.2.10", 1, grid{len(all), scps.MaxOptions + 1, 2}, func(e *episode, k grid) {
			r := e.head(all[k[0]].op)
			h := e.compressed(r, scps.BitOpts|uint16(e.pcg.Uint64())&(bothNumbers|scps.BitPad|scps.BitURG))
			h.Options = e.carriedOptions(k[1])
			d := e.compressedDraft(r, frame{ip: e.frame().ip}, h)
			d.cut(h.Len() - k[2])
			e.sendAndSometimesProbe(d)
		}},
		{"shortest", "SCPS-TP 3.6.2", 1, grid{len(all), ipForms}, func(e *episode, k grid) {
			r := e.head(all[k[0]].op)
			e.sendDraft(e.compressedDraft(r, frame{ip: k[1]}, e.compressed(r, uint16(e.pcg.Uint64())&(scps.BitPush|scps.BitRB))))
		}},
		{"checksum-offset", "SCPS-TP 3.6.2.13", 3, grid{len(all), 64}, checksumOffset(all)},
	}
}

func (via route) withOptions(e *episode, n int, bits uint16) {
	r := e.head(via.op)
	r.Flags &^= block.FlagMITRE
	h := e.compressed(r, scps.BitOpts|bits|uint16(e.pcg.Uint64())&(bothNumbers|scps.BitPad|scps.BitURG|bits&scps.BitTS1>>1))
	h.Options = e.carriedOptions(n)
	e.sendAndSometimesProbe(e.compressedDraft(r, e.frame(), h))
}

// checksumOffset puts the checksum at each lane of the widest bus, so that it also
// straddles two beats.
func checksumOffset(all routes) func(*episode, grid) {
	return func(e *episode, k grid) {
		r := e.head(all[k[0]].op)
		h := e.compressed(r, scps.BitOpts)
		const fixed = v4Len + 4 // the ID, the bit-vector and the options' length
		rest := (k[1] - fixed) & 63
		f := frame{ip: e.between(max(0, rest-scps.MaxOptions+3)/4, min(v6-1, rest/4)), payload: e.below(2) * e.length()}
		h.Options = e.carriedOptions(rest - 4*f.ip)
		e.sendDraft(e.compressedDraft(r, f, h))
	}
}
