package verify

import (
	"bytes"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// atLimit returns the greatest sums that a checksum core with a size limit can meet.
// Such a core's accumulator is sized for its limit, and the generator aims only at
// powers of two. A small word in either byte order makes the first fold carry.
func atLimit(params block.Params, maxPacket int) vectors.Suite {
	var all []vectors.Vector
	for length := max(0, maxPacket-3); length <= maxPacket; length++ {
		for _, arg := range []uint16{0x0000, 0x0001, 0x0100, 0xffff} {
			for _, first := range [][]byte{nil, {0, 1}, {1, 0}, {0xff, 0xfe}, {0xfe, 0xff}} {
				data := bytes.Repeat([]byte{0xff}, length)
				copy(data, first)
				all = append(all, vectors.Vector{
					Name: fmt.Sprint("limit-", len(all)+1), Covers: "the claimed packet size",
					Request: block.Request{Arg: arg, Data: data},
				})
			}
		}
	}
	return Answered(vectors.Suite{Header: vectors.Header{Block: block.Checksum, Params: params}, Vectors: stream(all)})
}
