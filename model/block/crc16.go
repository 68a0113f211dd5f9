package block

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/internal/crc"
	"github.com/perigee-hdl/perigee/model/status"
)

// OpCRC is the operation of crc16.
const OpCRC = 0

// CRC16 is the block crc16. The argument is the initial value, which CCSDS sets to 0xffff.
var CRC16 = &Block{
	Name: "crc16", ID: 13, Widths: only64,
	Summary: "Gives the CCSDS CRC-16 of any octets",
	Ops: []Op{{
		Name: "crc", Code: OpCRC,
		Request:  Layout{rest("data", "any octets", FormOctets)},
		Response: Layout{octets("crc", "CRC", 2)},
		Statuses: []status.Status{status.OK},
	}},
	start:   stateless(crc16),
	largest: largestOfAnyOctets,
}

func crc16(dst []byte, r Request) ([]byte, status.Status) {
	return binary.BigEndian.AppendUint16(dst, crc.Update(r.Arg, r.Data)), status.OK
}
