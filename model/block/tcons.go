package block

import (
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// The operations of the TCONS blocks.
const (
	OpFrame   = 0 // tcons-frame
	OpCheck   = 0 // tcons-check
	OpForward = 1 // tcons-check
)

const tconsCRCLen = 2

var wholePDU = Layout{rest("pdu", "PDU", FormTCONSPDU)}

// TCONSFrame is the block tcons-frame.
var TCONSFrame = &Block{
	Name: "tcons-frame", ID: 10, Widths: only64,
	Summary: "Writes a TCONS PDU's checks",
	Ops: []Op{{
		Name: "frame", Code: OpFrame,
		Request:  Layout{rest("pdu", "PDU without its CRC", FormTCONSPDU)},
		Response: wholePDU,
		Statuses: []status.Status{status.OK, status.TooLong, status.Truncated, status.BadType},
		agrees: by(func(r Request, response []byte, _ status.Status) bool {
			return len(response) == len(r.Data)+tconsCRCLen
		}),
	}},
	start:   stateless(frame),
	largest: func() []Request { return []Request{{Data: largestBarePDU()}} },
}

// TCONSCheck is the block tcons-check.
var TCONSCheck = &Block{
	Name: "tcons-check", ID: 11, Widths: only64,
	Summary: "Tests a TCONS PDU's checks, or forwards the PDU",
	Ops: []Op{{
		Name: "check", Code: OpCheck,
		Request: wholePDU,
		Statuses: []status.Status{
			status.OK, status.Damaged, status.Truncated, status.BadType, status.BadHeader, status.BadGuaranteedHeader,
		},
	}, {
		Name: "forward", Code: OpForward,
		Request:  wholePDU,
		Response: wholePDU,
		Statuses: []status.Status{status.OK, status.Damaged, status.Truncated, status.BadHeader, status.Expired},
		agrees: by(func(r Request, response []byte, _ status.Status) bool {
			return len(response) == len(r.Data)
		}),
	}},
	start: stateless(checkOrForward),
	largest: func() []Request {
		framed, _ := tcons.Frame(nil, largestBarePDU()) // it just fits
		return []Request{{Op: OpForward, Data: framed}}
	},
}

// largestBarePDU returns a guaranteed PDU that leaves room only for its CRC.
func largestBarePDU() []byte {
	const headers = "\x01\x02\x10\x15\x03\x04\x00\x00" + "\x00\x07\x00\x09\x00\x00\x00\x01\x00\x03\x98\x00"
	return append([]byte(headers), pattern(ip.MaxPacket-len(headers)-tconsCRCLen)...)
}

func frame(dst []byte, r Request) ([]byte, status.Status) { return tcons.Frame(dst, r.Data) }

func checkOrForward(dst []byte, r Request) ([]byte, status.Status) {
	if r.Op == OpForward {
		return tcons.Forward(dst, r.Data)
	}
	return dst, tcons.Check(r.Data)
}
