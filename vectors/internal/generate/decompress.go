package generate

import (
	"math/bits"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

var restore = route{block.OpPacket, ip.Compressed}

// pseudoProtocols are those that a pseudo-header may have: the two that a dialect
// accepts, and then one that none does.
var pseudoProtocols = []uint8{ip.TCP, ip.Compressed, ip.UDP}

const acceptedPseudos = 2

// modes are the flags that decompress takes, in every combination.
var modes = []uint8{0, block.FlagMITRE, block.FlagStrict, block.FlagMITRE | block.FlagStrict}

func decompressScenes() []scene {
	growthFaults := []func(*episode, *draft){malformedIP, malformedTransport, wrongContext, badIPChecksum, badChecksum}
	shared := compressSharedScenes(block.Decompress, routes{restore, plainTCP})
	return slices.Concat(shared, compressedLayoutScenes(routes{restore}), []scene{
		{"flags", "COMP-FLAGS", 4, grid{1 << bits.OnesCount16(restoredBits), noOrYes}, restoredFlags},
		{"kept-numbers", "COMP-KEPT", 6, grid{numberSets, numberSets, noOrYes}, keptNumbers},
		{"id-bit", "COMP-UNKNOWN-ID", 1, grid{octetBits}, func(e *episode, k grid) {
			bit := k[0]
			d := e.good(restore, e.frame())
			d.segment()[0] ^= 1 << bit
			e.sendAndProbe(d)
		}},
		{"uncompressed", "COMP-PLAIN, COMP-KEPT", 2, grid{octetValues}, uncompressed},
		{"pseudo-protocol", "COMP-CHECKSUM, MITRE-CHECKSUM", 6, grid{len(modes), len(pseudoProtocols), families}, func(e *episode, k grid) {
			mode, pseudo, family := modes[k[0]], pseudoProtocols[k[1]], k[2]
			e.withPseudo(mode, pseudo, e.frameOf(family))
		}},
		{"pseudo-protocol-long", "BLOCK-STORE", 0, grid{len(modes), acceptedPseudos, sides, families}, func(e *episode, k grid) {
			mode, pseudo, length, family := modes[k[0]], pseudoProtocols[k[1]], beside(ip.MaxStored, k[2]), k[3]
			e.withPseudo(mode, pseudo, frame{ip: plainIP(family), total: length})
		}},
		{"too-long-to-store-bit", "BLOCK-STORE", 0, grid{wordBits}, func(e *episode, k grid) {
			bit := k[0]
			e.withPseudo(block.FlagMITRE, ip.Compressed, frame{ip: e.ipForm(), total: pastTheStore(bit)})
		}},
		{"store-full", "BLOCK-STORE", 0, grid{noOrYes}, decompressorStoreFull},
		{"grows-to-the-limit", "BLOCK-RESPONSE-LIMIT", 0, grid{sides, families}, func(e *episode, k grid) {
			length, family := beside(ip.MaxPacket, k[0]), k[1]
			e.sendAndProbe(e.growingTo(length, family))
		}},
		{"too-long-and-faulty", "BLOCK-PRECEDENCE", 0, grid{len(growthFaults)}, func(e *episode, k grid) {
			spoil := growthFaults[k[0]]
			d := e.growingTo(ip.MaxPacket+1, ipv4)
			spoil(e, d)
			e.sendAndProbe(d)
		}},
		{"traffic", "COMP-RESTORE", 6, nil, func(e *episode, _ grid) {
			for range 8 {
				r := e.head(block.OpPacket)
				e.sendDraft(e.compressedDraft(r, e.frame(), e.compressed(r, e.bitVector(r))))
			}
		}},
	})
}

// probeDecompressor sends the shortest header, whose answer is all of the context.
func (e *episode) probeDecompressor(slot uint16) {
	r := block.Request{Arg: slot}
	e.sendDraft(e.compressedDraft(r, frame{}, scps.Compressed{ID: e.context(r).ID}))
}

// withMode returns a request with those flags on an open slot.
func (e *episode) withMode(mode uint8) block.Request {
	return block.Request{Arg: headers().openSlot(e), Flags: mode}
}

func (e *episode) withPseudo(mode, pseudo uint8, f frame) {
	d := e.goodFor(e.withMode(mode), ip.Compressed, f)
	d.pseudo = pseudo
	e.sendAndProbe(d)
}

// restoredBits are those that decide the restored flags, or that a dialect refuses.
const restoredBits = flagBits | scps.BitURG | scps.BitSNACK

func restoredFlags(e *episode, k grid) {
	bitSet, mitre := k[0], k[1] == 1
	r := e.withMode(pick[uint8](e, 0, block.FlagStrict) | dialectFlag(mitre))
	vector := e.bitVector(r)&^restoredBits | spread(bitSet, restoredBits)
	e.sendAndSometimesProbe(e.compressedDraft(r, e.frame(), e.compressed(r, vector)))
}

const numberSets = 4 // each choice of S and A

// keptNumbers sends two headers with each choice of S and A, back to back. Unless they
// are busy, they have no other field and no user data.
func keptNumbers(e *episode, k grid) {
	first, second, busy := k[0], k[1], k[2] == 1
	r := e.head(block.OpPacket)
	for _, numbers := range [...]int{first, second} {
		others := onlyIf(busy, e.bitVector(r)&^bothNumbers)
		f := frame{payload: onlyIf(busy, e.length())}
		h := e.compressed(r, others|spread(numbers, bothNumbers))
		e.sendDraft(e.compressedDraft(r, f, h))
	}
	e.probe(r.Arg)
}

// decompressorStoreFull has the longest packets that must be stored follow each other,
// with short ones between or without.
func decompressorStoreFull(e *episode, k grid) {
	shortBetween := k[0] == 1
	accepted := pseudoProtocols[:acceptedPseudos]
	for range 3 {
		e.withPseudo(block.FlagMITRE, pick(e, accepted...), frame{total: ip.MaxStored - e.below(2)})
		for range onlyIf(shortBetween, 4) {
			e.withPseudo(pick(e, modes...), pick(e, accepted...), frame{})
		}
	}
}

// uncompressed segments update the context whatever their flags and options.
func uncompressed(e *episode, k grid) {
	flags := uint8(k[0])
	r := e.head(block.OpPacket)
	h := e.tcp(r, allChange)
	h.Flags = flags
	h.Reserved = uint8(e.field(reservedBits))
	h.Urgent = e.field16()
	if e.oneIn(2) {
		h.Options = e.optionData(4 * e.below(optionWords+1))
	}
	e.sendAndProbe(e.tcpDraft(r, e.frame(), h))
}

// growingTo returns a packet that has n octets once it is restored.
func (e *episode) growingTo(n, family int) *draft {
	r := e.head(block.OpPacket)
	h := e.compressed(r, e.bitVector(r)|bothNumbers)
	f := e.frameOf(family)
	short := e.compressedDraft(r, f, h)
	short.seal()
	restored, _ := e.converted(short)
	f.payload += n - len(restored)
	return e.compressedDraft(r, f, h)
}
