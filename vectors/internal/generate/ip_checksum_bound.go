package generate

import (
	"bytes"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// boundScenes are the scenes of ip-checksum that play only under limits. A core that has
// limits often sums only the IPv4 header, or queues headers apart from their data.
func (all routes) boundScenes() []scene {
	n, tails := len(all), len(cornerWords[:6])
	return []scene{
		{"header-fold", "IP-CHECKSUM", 12, grid{n, len(headerAdders), len(goals), headerSums}, all.headerFold},
		{"header-tail", "IP-CHECKSUM", 6, grid{n, tails, tails}, all.headerTail},
		{"header-error", "IP-CHECKSUM-WRONG", 3, grid{n, wordBits, noOrYes}, all.headerError},
		{"shortest-burst", "BLOCK-STREAM", 0, repeats(2 * Round), all.shortestBurst},
		{"limit", "CSUM-CARRY", 0, grid{n, lengthsAtLimit, families, noOrYes}, all.greatestPacket},
	}
}

// aboutHeader returns a packet for a scene that aims only at its IPv4 header. Some have
// no transport header, since the limits may leave no room for one.
func (e *episode) aboutHeader(via route) *draft {
	f := e.frameOf(ipv4)
	cramped := e.lengths.Longest < v4Len+scps.TCPHeaderLen
	if e.oneIn(2) || !cramped && !e.oneIn(4) {
		return e.good(via, f)
	}
	protocol := e.octet()
	if len(e.limits.Protocols) > 0 {
		protocol = pick(e, e.limits.Protocols...)
	}
	d := e.draft(e.head(via.op), f, protocol, nil, 0)
	if !d.isV6 && e.oneIn(2) {
		notWhole(e, d)
	}
	return d
}

// headerAdders are those whose words fit in an IPv4 address.
var headerAdders = adders[:4]

// The sums that headerFold solves. All leave the checksum out, as a sender does.
const (
	sumOfTwoBeats = iota
	sumWithoutOptions
	sumOfHeader
	headerSums
)

// headerFold solves, in the source address, the sum of an IPv4 header or of its start.
func (all routes) headerFold(e *episode, k grid) {
	via, a, goal, which := all[k[0]], headerAdders[k[1]], goals[k[2]], k[3]
	d := e.aboutHeader(via)
	if d.isV6 {
		return
	}
	source, _ := d.addresses()
	copy(d.Data[source:d.transport], e.heavy(d.transport-source))
	copy(d.Data[identification:], e.heavy(2))
	be.PutUint16(d.Data[ipField:], 0)
	end := [headerSums]int{2 * beatLen, v4Len, d.transport}[which]
	a.solve(d.Data, words{0, end, a.word}, source, 0, goal)
	e.sendDraft(d)
}

// headerTail ends an IPv4 header with two corner words. A good header sums to zero, so
// the words before them, its checksum included, then sum to a corner too. A receiver
// meets its greatest total there, and the folds that carry again.
func (all routes) headerTail(e *episode, k grid) {
	via, lastButOne, last := all[k[0]], cornerWords[k[1]], cornerWords[k[2]]
	d := e.aboutHeader(via)
	if d.isV6 {
		return
	}
	be.PutUint16(d.Data[d.transport-4:], lastButOne)
	be.PutUint16(d.Data[d.transport-2:], last)
	if e.oneIn(4) {
		badIPChecksum(e, d)
	}
	e.sendDraft(d)
}

// headerError has an IPv4 checksum that is too great or too small by a power of two.
func (all routes) headerError(e *episode, k grid) {
	via, power, tooSmall := all[k[0]], uint16(1)<<k[1], k[2] == 1
	d := e.aboutHeader(via)
	d.ipError = negatedIf(tooSmall, power)
	e.sendDraft(d)
}

// shortestBurst outlasts a queue of headers when the output is stalled.
func (all routes) shortestBurst(e *episode, _ grid) {
	via := pick(e, all...)
	for range e.between(16, 64) {
		e.sendDraft(e.shortest(e.head(via.op), via.protocol))
	}
}

// shortest returns a good packet that is as short as the limits allow.
func (e *episode) shortest(r block.Request, protocol uint8) *draft {
	switch protocol {
	case ip.TCP:
		h := e.tcp(r, allChange)
		h.Options = nil
		return e.tcpDraft(r, frame{}, h)
	case ip.UDP:
		return e.udpDraft(r, frame{})
	}
	return e.compressedDraft(r, frame{}, e.compressed(r, 0))
}

// greatestPacket fills an accumulator or a store that is sized for the core's limit.
func (all routes) greatestPacket(e *episode, k grid) {
	via, stepsUnder, family, refolds := all[k[0]], k[1], k[2], k[3] == 1
	if e.limits.MaxPacket == 0 {
		return
	}
	d := e.good(via, frame{ip: plainIP(family), total: e.lengths.BelowLongest(stepsUnder)})
	copy(d.Data[d.body:], bytes.Repeat([]byte{0xff}, len(d.Data)))
	if refolds {
		d.steer(e.addressWord(d), pick[uint16](e, 0x0001, 0x0100), d.covered)
	}
	e.sendDraft(d)
}
