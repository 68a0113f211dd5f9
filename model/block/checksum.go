package block

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/status"
)

// OpSum is the operation of checksum.
const OpSum = 0

// Checksum is the block checksum. The argument is an initial sum.
var Checksum = &Block{
	Name: "checksum", ID: 0, Widths: []int{8, 16, 32, 64, 128, 256, 512},
	Summary: "Gives the Internet checksum of any octets",
	Ops: []Op{{
		Name: "sum", Code: OpSum,
		Request:  Layout{rest("data", "any octets", FormOctets)},
		Response: Layout{octets("checksum", "checksum", 2)},
		Statuses: []status.Status{status.OK},
	}},
	anyOp:   true,
	start:   stateless(sum),
	largest: largestOfAnyOctets,
}

func sum(dst []byte, r Request) ([]byte, status.Status) {
	return binary.BigEndian.AppendUint16(dst, ^checksum.Sum(r.Data, r.Arg)), status.OK
}
