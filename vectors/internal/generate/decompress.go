package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

var restore = route{block.OpPacket, ip.Compressed}

func decompressScenes() []scene {
	const pseudoClause = "SCPS-TP 3.6.2.13.2"
	scenes := append(compressSharedScenes(block.Decompress, routes{restore, {block.OpPacket, ip.TCP}}), compressedLayoutScenes(routes{restore})...)
	return append(scenes, []scene{
		{"flags", "SCPS-TP table 3-2", 4, grid{1 << 8, 2}, func(e *episode, k grid) {
			r := e.withMode(2*e.below(2) + k[1])
			bits := e.bitVector(r)&^(flagBits|scps.BitURG|scps.BitSNACK) | spread(k[0], flagBits|scps.BitURG|scps.BitSNACK)
			e.sendAndSometimesProbe(e.compressedDraft(r, e.frame(), e.compressed(r, bits)))
		}},
		{"kept-numbers", "SCPS-TP 3.6.4 e", 6, grid{4, 4, 2}, keptNumbers},
		{"id-bit", "SCPS-TP 3.6.2.1", 1, grid{8}, func(e *episode, k grid) {
			d := e.good(restore, e.frame())
			d.segment()[0] ^= 1 << k[0]
			e.sendAndProbe(d)
		}},
		{"uncompressed", "SCPS-TP 3.6.4 e", 2, grid{256}, uncompressed},
		{"pseudo-protocol", pseudoClause, 6, grid{4, 3, 2}, func(e *episode, k grid) { e.withPseudo(k[0], k[1], e.frameOf(k[2])) }},
		{"pseudo-protocol-long", pseudoClause, 0, grid{4, 2, 3, 2}, func(e *episode, k grid) {
			e.withPseudo(k[0], k[1], frame{ip: k[3] * v6, total: ip.MaxStored - 1 + k[2]})
		}},
		{"too-long-to-store-bit", pseudoClause, 0, grid{16}, func(e *episode, k grid) {
			e.withPseudo(1, 1, frame{ip: e.frame().ip, total: pastTheStore(k[0])})
		}},
		{"store-full", "the packet limits", 0, grid{2}, func(e *episode, k grid) {
			for range 3 {
				e.withPseudo(1, e.below(2), frame{total: ip.MaxStored - e.below(2)})
				for range 4 * k[0] {
					e.withPseudo(e.below(4), e.below(2), frame{})
				}
			}
		}},
		{"grows-to-the-limit", "the packet limits", 0, grid{3, 2}, func(e *episode, k grid) { e.sendAndProbe(e.growingTo(ip.MaxPacket-1+k[0], k[1])) }},
		{"too-long-and-faulty", "status precedence", 0, grid{5}, func(e *episode, k grid) {
			d := e.growingTo(ip.MaxPacket+1, 0)
			[...]func(*episode, *draft){malformedIP, malformedTransport, wrongContext, badIPChecksum, badChecksum}[k[0]](e, d)
			e.sendAndProbe(d)
		}},
		{"traffic", "SCPS-TP 3.6.4", 6, nil, func(e *episode, _ grid) {
			for range 8 {
				r := e.head(block.OpPacket)
				e.sendDraft(e.compressedDraft(r, e.frame(), e.compressed(r, e.bitVector(r))))
			}
		}},
	}...)
}

// probeDecompressor sends the shortest header, whose answer is all of the context.
func (e *episode) probeDecompressor(slot uint16) {
	r := block.Request{Arg: slot}
	e.sendDraft(e.compressedDraft(r, frame{}, scps.Compressed{ID: e.context(r).ID}))
}

// withMode returns a request on an open slot: mitre for bit 0, and strict for bit 1.
func (e *episode) withMode(mode int) block.Request {
	return block.Request{Arg: headers().openSlot(e), Flags: uint8(spread(mode, block.FlagMITRE|block.FlagStrict))}
}

func (e *episode) withPseudo(mode, pseudo int, f frame) {
	d := e.goodFor(e.withMode(mode), ip.Compressed, f)
	d.pseudo = [...]uint8{ip.TCP, ip.Compressed, ip.UDP}[pseudo]
	e.sendAndProbe(d)
}

// keptNumbers sends two headers with each choice of S and A, back to back.
func keptNumbers(e *episode, k grid) {
	r := e.head(block.OpPacket)
	for _, numbers := range k[:2] {
		bits := e.bitVector(r)&^bothNumbers*uint16(k[2]) | spread(numbers, bothNumbers)
		e.sendDraft(e.compressedDraft(r, frame{payload: k[2] * e.length()}, e.compressed(r, bits)))
	}
	e.probe(r.Arg)
}

// uncompressed segments update the context whatever their flags and options.
func uncompressed(e *episode, k grid) {
	r := e.head(block.OpPacket)
	h := e.tcp(r, allChange)
	h.Flags, h.Reserved, h.Urgent = uint8(k[0]), uint8(e.field(4)), e.field16()
	if e.oneIn(2) {
		h.Options = e.optionData(4 * e.below(11))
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
