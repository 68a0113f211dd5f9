package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

func ipChecksumScenes() []scene {
	var all routes
	for _, protocol := range []uint8{ip.TCP, ip.UDP, ip.Compressed} {
		all = append(all, route{block.OpVerify, protocol}, route{block.OpFill, protocol})
	}
	valid := func(e *episode, op uint8) block.Request {
		d := e.good(route{op, pick(e, all...).protocol}, e.frame())
		d.seal()
		return d.Request
	}
	return slices.Concat(
		requestScenes(block.IPChecksum, valid, func(*episode, uint16) {}),
		all.scenes(), tcpLayoutScenes(all[:2]), compressedLayoutScenes(all[4:]),
		[]scene{
			{"udp-length", "RFC 768", 1, grid{2, 2, 16}, udpLength},
			{"udp-zero", "RFC 768, RFC 8200 8.1", 2, grid{2, 2, 2}, udpZero},
			{"udp-one-bit", "RFC 768", 1, grid{2, 2, 16}, udpOneBit},
			{"pseudo-protocol", "SCPS-TP 3.6.2.13.2", 3, grid{len(all), 2, 3}, func(e *episode, k grid) {
				r := block.Request{Op: all[k[0]].op, Flags: uint8(k[1]) * block.FlagMITRE}
				d := e.goodFor(r, all[k[0]].protocol, e.frame())
				d.pseudo = [...]uint8{ip.TCP, ip.UDP, ip.Compressed}[k[2]]
				e.sendDraft(d)
			}},
			{"too-long-to-fill", "status precedence", 0, grid{len(faults), 2}, func(e *episode, k grid) {
				route{block.OpFill, pick(e, all...).protocol}.withFaults(e, frame{ip: k[1] * v6, total: ip.MaxStored + 2}, k[0])
			}},
			{"too-long-bit", "the packet limits", 0, grid{16}, func(e *episode, k grid) {
				e.sendDraft(e.good(route{block.OpFill, pick(e, all...).protocol}, frame{ip: e.frame().ip, total: pastTheStore(k[0])}))
			}},
			{"store-full", "the packet limits", 0, grid{2}, storeFull},
			{"traffic", "RFC 1071 1", 20, nil, func(e *episode, _ grid) { e.sendDraft(e.good(pick(e, all...), e.frame())) }},
		})
}

func udpLength(e *episode, k grid) {
	d := e.good(route{uint8(k[0]), ip.UDP}, e.frameOf(k[1]))
	d.segment()[5-k[2]/8] ^= 1 << (k[2] % 8)
	e.sendDraft(d)
}

// udpZero sends no checksum, over data whose checksum is or is not zero anyway.
func udpZero(e *episode, k grid) {
	d := e.good(route{uint8(k[0]), ip.UDP}, e.frameOf(k[1]))
	if k[2] == 1 {
		d.steer(e.addressWord(d), 0xffff, d.covered)
	}
	d.noChecksum = true
	e.sendDraft(d)
}

// udpOneBit has a checksum that is one bit away from the zero rule.
func udpOneBit(e *episode, k grid) {
	d := e.good(route{uint8(k[0]), ip.UDP}, e.frameOf(k[1]))
	d.steer(e.addressWord(d), ^(1 << k[2]), d.covered)
	e.sendDraft(d)
}

// storeFull has the longest packets to fill follow each other, with short ones
// between or without, so that the store holds parts of several.
func storeFull(e *episode, k grid) {
	for range 3 {
		e.sendDraft(e.good(route{block.OpFill, ip.TCP}, frame{total: ip.MaxStored - e.below(2)}))
		for range 6 * k[0] {
			e.sendDraft(e.good(route{uint8(e.below(2)), ip.UDP}, frame{}))
		}
	}
}
