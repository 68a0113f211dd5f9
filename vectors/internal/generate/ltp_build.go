package generate

import (
	"math"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
)

func ltpBuildScenes() []scene {
	return append(ltpScenes(block.LTPBuild), []scene{
		{"part-word", contract, 2, grid{valueLen - 1, 2, 2}, func(e *episode, k grid) {
			d := e.anyDatagram(1)
			if k[2] == 1 {
				d = e.ltpFault(e.below(ltpFaults - 1))
			}
			b := e.descriptors(d)
			e.sendData(e.resized(b, len(b)+k[0]+1-valueLen*k[1]))
			e.sendLTP(e.anyDatagram(1))
		}},
		{"wide-octet", contract, 2, grid{4, 56}, func(e *episode, k grid) {
			kind := ltpControl + ltpKind(k[0])
			d := e.having(kind)
			d[d.find(kind)].value |= 256 << k[1]
			e.sendLTPFault(d)
		}},
		{"wide-control", "status precedence", 1, grid{2}, func(e *episode, k grid) {
			d := e.ltpFault(k[0])
			d[0].value |= 256 << e.below(56)
			e.sendLTPFault(d)
		}},
		{"absent-serial", contract, 2, grid{2, 64}, func(e *episode, k grid) {
			d := e.having(ltpAbsent)
			d[d.find(ltpAbsent)+k[0]].value = 1 << k[1]
			e.sendLTPFault(d)
		}},
		{"longest-request", "the limits", 0, grid{1}, func(e *episode, _ grid) {
			e.sendLTPFault(e.holding(ltpLength, ip.MaxPacket&^(valueLen-1)-9*valueLen))
		}},
		{"longest", "the limit on responses", 0, grid{4}, func(e *episode, k grid) {
			d := e.swollen(ip.MaxPacket + [...]int{0, 1, 9, 1}[k[0]])
			if k[0] == 3 {
				d = append(d, e.ltpFault(1)...)
			}
			e.sendLTPFault(d)
		}},
		{"steady-run", "a value every clock", 0, grid{8}, func(e *episode, _ grid) {
			e.sendLTP(e.swollen(e.between(500, 2000)))
		}},
	}...)
}

// swollen returns a report of n octets on the wire. Only claims can be longer there
// than in descriptors: these take 18 octets, and an extension makes up the rest.
func (e *episode) swollen(n int) datagram {
	const claimLen, spare = 18, 60
	s := e.ltpSegment(ltp.Report)
	s.Lower, s.Upper, s.Claims, s.Trailer = 0, math.MaxUint64, make([]ltp.Claim, (n-spare)/claimLen), make([]ltp.Extension, 1)
	for i := range s.Claims {
		s.Claims[i] = ltp.Claim{Offset: 1<<63 + uint64(i)<<50, Length: 1<<49 + uint64(e.below64(1<<49))}
	}
	s.Trailer[0].Value = e.data(n - len(s.Append(nil)))
	return fieldsOf(s)
}
