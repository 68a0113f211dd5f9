package generate

import (
	"math"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
)

// ltpSpareBits are those of a descriptor's word that a field of one octet leaves clear.
const ltpSpareBits = valueBits - octetBits

func ltpBuildScenes() []scene {
	controlFaults := []int{ltpBadVersion, ltpUndefinedType}
	return append(ltpScenes(block.LTPBuild), []scene{
		{"part-word", "BLOCK-REQUEST", 2, grid{valueLen - 1, 2, noOrYes}, ltpPartWord},
		{"wide-octet", "BLOCK-REQUEST", 2, grid{len(ltpOctetKinds), ltpSpareBits}, func(e *episode, k grid) {
			kind, spareBit := ltpOctetKinds[k[0]], k[1]
			d := e.having(kind)
			d[d.find(kind)].value |= octetValues << spareBit
			e.sendLTPFault(d)
		}},
		{"wide-control", "BLOCK-PRECEDENCE", 1, grid{len(controlFaults)}, func(e *episode, k grid) {
			fault := controlFaults[k[0]]
			d := e.ltpFault(fault)
			d[0].value |= octetValues << e.below(ltpSpareBits)
			e.sendLTPFault(d)
		}},
		{"absent-serial", "LTP-DESCRIPTOR", 2, grid{2, valueBits}, func(e *episode, k grid) {
			serial, bit := k[0], k[1]
			d := e.having(ltpAbsent)
			d[d.find(ltpAbsent)+serial].value = 1 << bit
			e.sendLTPFault(d)
		}},
		{"longest-request", "BLOCK-LENGTH", 0, grid{1}, func(e *episode, _ grid) {
			e.sendLTPFault(e.holding(ltpLength, ltpMostData))
		}},
		{"longest", "BLOCK-RESPONSE-LIMIT", 0, grid{len(ltpLongestBuilds)}, ltpLongestBuilt},
		{"steady-run", "BLOCK-STREAM", 0, repeats(8), func(e *episode, _ grid) {
			e.sendLTP(e.swollen(e.between(500, 2000)))
		}},
	}...)
}

// ltpPartWord ends descriptors with part of a word, after their last or in its place.
func ltpPartWord(e *episode, k grid) {
	strayOctets, wordsCut, faulty := k[0]+1, k[1], k[2] == 1
	d := e.anyDatagram(1)
	if faulty {
		d = e.ltpFault(e.below(ltpBlocksOwnFault))
	}
	b := e.descriptors(d)
	e.sendData(e.resized(b, len(b)-valueLen*wordsCut+strayOctets))
	e.sendLTP(e.anyDatagram(1))
}

var ltpLongestBuilds = []struct {
	excess     int // octets over the limit
	faultAfter bool
}{{0, false}, {1, false}, {9, false}, {1, true}}

func ltpLongestBuilt(e *episode, k grid) {
	build := ltpLongestBuilds[k[0]]
	d := e.swollen(ip.MaxPacket + build.excess)
	if build.faultAfter {
		d = append(d, e.ltpFault(ltpUndefinedType)...)
	}
	e.sendLTPFault(d)
}

// swollen returns a report of n octets on the wire. Only claims can be longer there
// than in descriptors: these take 18 octets, and an extension makes up the rest.
func (e *episode) swollen(n int) datagram {
	const claimLen, spare = 18, 60
	s := e.ltpSegment(ltp.Report)
	s.Lower, s.Upper = 0, math.MaxUint64
	s.Claims = make([]ltp.Claim, (n-spare)/claimLen)
	s.Trailer = make([]ltp.Extension, 1)
	for i := range s.Claims {
		s.Claims[i] = ltp.Claim{Offset: 1<<63 + uint64(i)<<50, Length: 1<<49 + uint64(e.below64(1<<49))}
	}
	s.Trailer[0].Value = e.data(n - len(s.Append(nil)))
	return fieldsOf(s)
}
