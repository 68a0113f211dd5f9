package generate

import (
	"bytes"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// routes are the paths through one block. Its methods are the scenes that
// ip-checksum, compress and decompress share.
type routes []route

func (all routes) scenes() []scene {
	n := len(all)
	return append(all.sumScenes(), []scene{
		{"ip-header", "IP-HEADER", 4, grid{n, ipForms, beatLen + 1}, func(e *episode, k grid) {
			via, ipForm, payload := all[k[0]], k[1], k[2]
			e.sendDraft(e.good(via, frame{ip: ipForm, payload: payload}))
		}},
		{"last-beat", "BLOCK-LENGTH", 2, grid{n, widestBeat}, func(e *episode, k grid) {
			via, oddOctets := all[k[0]], k[1]
			e.sendDraft(e.good(via, frame{ip: e.ipForm(), total: 2*widestBeat + oddOctets}))
		}},
		{"first-octet", "IP-MALFORMED", 1, grid{octetValues, families}, all.firstOctet},
		{"ip-length", "IP-MALFORMED", 1, grid{n, families, ipLengthErrors}, all.ipLength},
		{"ip-cut", "IP-MALFORMED", 1, grid{widestBeat, cutIPForms}, all.ipCut},
		{"fragment", "IP-FRAGMENT", 1, grid{n, wordBits}, all.fragment},
		{"protocol", "IP-EXTENSION, IP-OTHER-PROTOCOL", 1, grid{octetValues, families}, all.everyProtocol},
		{"segment-cut", "BLOCK-ERROR", 2, grid{n, 3 * beatLen, noOrYes}, all.segmentCut},
		{"flipped-bit", "CSUM-WRONG", 3, grid{n, 100}, all.flippedBit},
		{"one-fault", "BLOCK-ERROR", 4, grid{n, len(faults), families}, func(e *episode, k grid) {
			via, fault, family := all[k[0]], k[1], k[2]
			via.withFaults(e, e.frameOf(family), fault)
		}},
		{"two-faults", "BLOCK-PRECEDENCE", 6, grid{n, pairs(len(faults) - 1), families}, func(e *episode, k grid) {
			via, faultPair, family := all[k[0]], k[1], k[2]
			first, second := pair(faultPair)
			via.withFaults(e, e.frameOf(family), first, second+1)
		}},
		{"tiny-burst", "BLOCK-STREAM", 1, grid{4}, all.tinyBurst},
		{"length-carry", "CSUM-PSEUDO", 1, grid{n, families, 2 * noOrYes}, func(e *episode, k grid) {
			via, family, powerAndSide := all[k[0]], k[1], k[2]
			power, reached := 256<<(powerAndSide/2), powerAndSide%2 == 1
			via.nearPower(e, power, family, reached)
		}},
		{"length-carry-long", "CSUM-PSEUDO", 0, grid{6, families, noOrYes}, func(e *episode, k grid) {
			power, family, reached := 1024<<k[0], k[1], k[2] == 1
			all[0].nearPower(e, power, family, reached)
		}},
		{"segment-length-bit", "CSUM-PSEUDO", 0, grid{n, 11}, func(e *episode, k grid) {
			via, length := all[k[0]], 32<<k[1]
			via.segmentOf(e, length)
		}},
		{"long", "BLOCK-LENGTH", 0, grid{n, len(limitLengths)}, all.long},
		{"long-passed-on", "IP-OTHER-PROTOCOL", 0, grid{families}, all.longPassedOn},
	}...)
}

func (all routes) firstOctet(e *episode, k grid) {
	octet, family := byte(k[0]), k[1]
	d := e.good(pick(e, all...), e.frameOf(family))
	d.Data[0] = octet
	e.sendAndSometimesProbe(d)
}

// The errors of a length field. Those below wordBits flip that bit.
const (
	ipLengthOneMore = wordBits + iota
	ipLengthOneLess
	ipLengthZero // as segmentation offload and jumbograms leave it
	ipLengthErrors
)

func (all routes) ipLength(e *episode, k grid) {
	via, family, lengthError := all[k[0]], k[1], k[2]
	d := e.good(via, e.frameOf(family))
	length := be.Uint16(d.lengthField())
	switch lengthError {
	case ipLengthOneMore:
		length++
	case ipLengthOneLess:
		length--
	case ipLengthZero:
		length = 0
	default:
		length ^= 1 << lengthError
	}
	be.PutUint16(d.lengthField(), length)
	e.sendAndProbe(d)
}

const cutIPForms = 3 // IPv4 without options, IPv4 with them, and IPv6

// ipCut ends a packet within or near its IP header, with a length field to match.
func (all routes) ipCut(e *episode, k grid) {
	length, form := k[0], k[1]
	via := pick(e, all...)
	ipForm := [cutIPForms]int{0, e.between(1, v6-1), v6}[form]
	d := e.good(via, frame{ip: ipForm, payload: widestBeat})
	whole := d.Data
	length = min(length, len(whole))
	d.Data = d.Data[:length]
	d.setLength()
	if length >= d.transport {
		d.seal()
	}
	d.Data = whole[:length:length]
	e.send(d.Request)
	e.probe(d.Arg)
}

func (all routes) fragment(e *episode, k grid) {
	via, bit := all[k[0]], k[1]
	d := e.good(via, e.frameOf(ipv4))
	be.PutUint16(d.Data[fragmentField:], 1<<bit)
	e.sendAndProbe(d)
}

func (all routes) everyProtocol(e *episode, k grid) {
	protocol, family := uint8(k[0]), k[1]
	d := e.good(pick(e, all...), e.frameOf(family))
	d.setProtocol(protocol)
	e.sendAndSometimesProbe(d)
}

// segmentCut ends a segment at a distance from either end of its header.
func (all routes) segmentCut(e *episode, k grid) {
	via, distance, fromEnd := all[k[0]], k[1], k[2] == 1
	d := e.good(via, e.frame())
	if fromEnd {
		d.cut(max(0, d.body-d.transport-distance))
	} else {
		d.cut(distance)
	}
	if d.protocol == ip.UDP && len(d.segment()) >= udpLengthAt+2 {
		d.setUDPLength()
	}
	e.sendAndProbe(d)
}

func (all routes) flippedBit(e *episode, k grid) {
	via, offset := all[k[0]], k[1]
	d := e.good(via, e.frame())
	d.seal()
	d.Data[offset%len(d.Data)] ^= 1 << e.below(octetBits)
	e.send(d.Request)
	e.probe(d.Arg)
}

// tinyBurst has more requests in a pipeline at once than whole packets can.
func (all routes) tinyBurst(e *episode, k grid) {
	requests := 8 << k[0]
	r := e.head(pick(e, all...).op)
	for range requests {
		r.Data = e.noise(e.below(beatLen + 1))
		e.send(r)
	}
	e.sendDraft(e.good(pick(e, all...), e.frame()))
}

// nearPower has the length field just below a power of two, or just reach it. A change
// of header then carries through it, and a comparison of its low bits goes wrong.
func (via route) nearPower(e *episode, power, family int, reached bool) {
	f := e.frameOf(family)
	under, over := 1+e.below(2), e.below(2)
	f.total = power - under
	if reached {
		f.total = power + over
	}
	if e.allowedIP(f.ip, 0) == v6 { // whose length field leaves out the header
		f.total += v6Len
	}
	e.sendDraft(e.good(via, f))
}

// segmentOf sends a segment of exactly n octets, for n of 32 or more. A power of two
// looks too short for its header to a comparison that leaves that bit out.
func (via route) segmentOf(e *episode, n int) {
	r, f := e.head(via.op), frame{ip: e.allowedIP(0, 0)}
	f.total = ipHeaderLen(f.ip) + n
	switch via.protocol {
	case ip.TCP:
		h := e.tcp(r, allChange)
		h.Options = e.otherOptions(nil, 4)
		e.sendDraft(e.tcpDraft(r, f, h))
	case ip.UDP:
		e.sendDraft(e.udpDraft(r, f))
	default:
		h := e.compressed(r, scps.BitOpts|bothNumbers)
		h.Options = e.carriedOptions(4)
		e.sendDraft(e.compressedDraft(r, f, h))
	}
}

// pastTheStore returns the least length over ip.MaxStored that a comparison finds
// too long only by that bit. Bits that the limit has set give the next one up.
func pastTheStore(bit int) int { return (ip.MaxStored>>bit + 1) << bit }

var limitLengths = []int{1500, ip.MaxStored - 1, ip.MaxStored, ip.MaxStored + 1, ip.MaxPacket - 1, ip.MaxPacket}

// long sends a packet of all ones, or nearly, to fill every accumulator.
func (all routes) long(e *episode, k grid) {
	via, length := all[k[0]], limitLengths[k[1]]
	d := e.good(via, frame{ip: e.ipForm(), total: length})
	if length == ip.MaxPacket {
		copy(d.Data[d.body:], bytes.Repeat([]byte{0xff}, length))
	} else {
		copy(d.Data[d.body:], e.heavy(length))
	}
	e.sendAndProbe(d)
}

func (all routes) longPassedOn(e *episode, k grid) {
	family := k[0]
	const icmp = 1
	d := e.good(all[0], frame{ip: plainIP(family), total: ip.MaxPacket})
	d.setProtocol(icmp)
	e.sendAndProbe(d)
}
