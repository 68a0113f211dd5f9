package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/vectors/internal/limit"
)

var transports = []uint8{ip.TCP, ip.UDP, ip.Compressed}

// allowedRoutes returns the routes inside the limits. If those allow no known operation, or
// no known protocol, every one stays: scenes make the unknown ones from the known.
func allowedRoutes(l *limit.Limits) (all routes) {
	ops := allowedOrAll([]uint8{block.OpVerify, block.OpFill}, l.AllowsOp)
	for _, protocol := range allowedOrAll(transports, l.AllowsProtocol) {
		for _, op := range ops {
			all = append(all, route{op, protocol})
		}
	}
	return all
}

func allowedOrAll(codes []uint8, allows func(uint8) bool) []uint8 {
	if !slices.ContainsFunc(codes, allows) {
		return codes
	}
	return slices.DeleteFunc(slices.Clone(codes), func(code uint8) bool { return !allows(code) })
}

// of returns the routes for one protocol.
func (all routes) of(protocol uint8) routes {
	return slices.DeleteFunc(slices.Clone(all), func(via route) bool { return via.protocol != protocol })
}

func ipChecksumScenes(l *limit.Limits) []scene {
	all, ops := allowedRoutes(l), len(block.IPChecksum.Ops)
	valid := func(e *episode, op uint8) block.Request {
		d := e.good(all.anyWith(e, op), e.frame())
		d.seal()
		return d.Request
	}
	return slices.Concat(
		requestScenes(block.IPChecksum, valid, func(*episode, uint16) {}),
		all.scenes(),
		tcpLayoutScenes(all.of(ip.TCP)),
		compressedLayoutScenes(all.of(ip.Compressed)),
		onlyIf(l.Bound(), all.boundScenes()),
		[]scene{
			{"udp-length", "UDP-LENGTH", 1, grid{ops, families, wordBits}, udpLength},
			{"udp-zero", "UDP-NO-CHECKSUM", 2, grid{ops, families, noOrYes}, udpZero},
			{"udp-one-bit", "UDP-CHECKSUM", 1, grid{ops, families, wordBits}, udpOneBit},
			{"pseudo-protocol", "COMP-CHECKSUM, MITRE-CHECKSUM", 3, grid{len(all), noOrYes, len(transports)}, all.pseudoProtocol},
			{"too-long-to-fill", "BLOCK-PRECEDENCE", 0, grid{len(faults), families}, func(e *episode, k grid) {
				fault, family := k[0], k[1]
				f := frame{ip: plainIP(family), total: ip.MaxStored + 2}
				all.anyWith(e, block.OpFill).withFaults(e, f, fault)
			}},
			{"too-long-bit", "BLOCK-STORE", 0, grid{wordBits}, func(e *episode, k grid) {
				bit := k[0]
				via := all.anyWith(e, block.OpFill)
				e.sendDraft(e.good(via, frame{ip: e.ipForm(), total: pastTheStore(bit)}))
			}},
			{"store-full", "BLOCK-LENGTH", 0, grid{noOrYes}, storeFull},
			{"traffic", "BLOCK-ANSWER", 20, nil, func(e *episode, _ grid) { e.sendDraft(e.good(pick(e, all...), e.frame())) }},
		})
}

// anyWith returns a route with that operation, for any of the protocols.
func (all routes) anyWith(e *episode, op uint8) route { return route{op, pick(e, all...).protocol} }

func (all routes) pseudoProtocol(e *episode, k grid) {
	via, mitre, pseudo := all[k[0]], k[1] == 1, transports[k[2]]
	r := block.Request{Op: via.op, Flags: dialectFlag(mitre)}
	d := e.goodFor(r, via.protocol, e.frame())
	d.pseudo = pseudo
	e.sendDraft(d)
}

func udpLength(e *episode, k grid) {
	op, family, bit := uint8(k[0]), k[1], k[2]
	d := e.good(route{op, ip.UDP}, e.frameOf(family))
	length := d.segment()[udpLengthAt:]
	be.PutUint16(length, be.Uint16(length)^1<<bit)
	e.sendDraft(d)
}

// udpZero sends no checksum, over data whose checksum is or is not zero anyway.
func udpZero(e *episode, k grid) {
	op, family, zeroAnyway := uint8(k[0]), k[1], k[2] == 1
	d := e.good(route{op, ip.UDP}, e.frameOf(family))
	if zeroAnyway {
		d.steer(e.addressWord(d), 0xffff, d.covered)
	}
	d.noChecksum = true
	e.sendDraft(d)
}

// udpOneBit has a checksum that is one bit away from the zero rule.
func udpOneBit(e *episode, k grid) {
	op, family, bit := uint8(k[0]), k[1], k[2]
	d := e.good(route{op, ip.UDP}, e.frameOf(family))
	d.steer(e.addressWord(d), ^(1 << bit), d.covered)
	e.sendDraft(d)
}

// storeFull has the longest packets to fill follow each other, with short ones
// between or without, so that the store holds parts of several.
func storeFull(e *episode, k grid) {
	shortBetween := k[0] == 1
	for range 3 {
		e.sendDraft(e.good(route{block.OpFill, ip.TCP}, frame{total: ip.MaxStored - e.below(2)}))
		for range onlyIf(shortBetween, 6) {
			op := pick[uint8](e, block.OpVerify, block.OpFill)
			e.sendDraft(e.good(route{op, ip.UDP}, frame{}))
		}
	}
}
