package stimulus

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// carrier returns an unframed PDU with the packet as its user data, since no link type
// carries TCONS itself. The frame's number chooses the headers.
func carrier(f frame) []byte {
	const services, ttls = 3, 254 // from 2, so that each survives a router
	n := f.number
	p := tcons.PDU{
		Header: tcons.Header{
			Destination: uint16(n), Source: ^uint16(n >> 2), TTL: uint8(2 + n%ttls),
			Priority: uint8(n % (tcons.MaxPriority + 1)), Service: tcons.Service(n % services),
		},
		Seq: uint32(n), Type: tcons.Data, SOM: true, EOM: true,
	}
	p.Data = f.wire[:min(len(f.wire), ip.MaxPacket-p.Service.Overhead())]
	pdu, _ := p.Append(nil) // every field is in range
	return pdu
}

func pdusToFrame(f frame, send sender) {
	send("pdu", block.Request{Op: block.OpFrame, Data: carrier(f)})
}

func pdusToCheck(f frame, send sender) {
	const damagedEvery = 4
	pdu, _ := tcons.Frame(nil, carrier(f)) // it is whole and short enough
	what := "pdu"
	if f.number%damagedEvery == 0 {
		what = "damaged pdu"
		pdu[len(pdu)-1-f.number%min(len(f.wire), len(pdu)/2)] ^= 1 << (f.number / damagedEvery % 8)
	}
	send("check "+what, block.Request{Op: block.OpCheck, Data: pdu})
	send("forward "+what, block.Request{Op: block.OpForward, Data: pdu})
}
