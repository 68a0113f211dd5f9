// Package oversize makes requests that pass the packet limit. Neither a vector file
// nor a driver can carry one, so they are not among the generated vectors.
package oversize

import (
	"bytes"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	past = ip.MaxPacket + 1
	// episode is enough generated vectors to succeed at each operation.
	episode = 1000
)

// Suite returns generated vectors, some of which are first sent padded past the
// limit. The vectors that follow show that the block's state is unchanged.
func Suite(b *block.Block, p block.Params, seed uint64) vectors.Suite {
	generated := vectors.Generate(b, p, seed, episode)
	return vectors.Suite{Header: generated.Header, Vectors: func(yield func(vectors.Vector, error) bool) {
		seen := map[kind]bool{}
		for v, err := range generated.Vectors {
			if err != nil {
				yield(v, err)
				return
			}
			for _, n := range lengths(v, seen) {
				long := vectors.Vector{
					Name: fmt.Sprintf("%s-at-%d-octets", v.Name, n), Covers: "past the packet limit",
					Reset: v.Reset, Request: v.Request, Status: status.TooLong,
				}
				// Zeros would be too many SDNVs, which is too-long for another reason.
				long.Request.Data = bytes.Repeat([]byte{0xff}, n)
				copy(long.Request.Data, v.Request.Data)
				v.Reset = false
				if !yield(long, nil) {
					return
				}
			}
			if !yield(v, nil) {
				return
			}
		}
	}}
}

// A kind is an operation that succeeds, or an error that too-long has to outrank.
type kind struct {
	status status.Status
	op     uint8
}

// lengths returns those at which a vector's request is to be sent first.
func lengths(v vectors.Vector, seen map[kind]bool) []int {
	k, n := kind{status: v.Status}, len(v.Request.Data)
	if v.Status == status.OK {
		k.op = v.Request.Op
	}
	if seen[k] {
		return nil
	}
	seen[k] = true
	switch {
	case k == kind{}:
		// A count of 16 or 17 bits would wrap to the request's own length.
		return []int{past, past + 1, past + 8, past + 65, past + n, 2*past + n}
	case v.Reset, v.Status == status.OK, v.Status == status.BadOperation, v.Status == status.BadSlot:
		return []int{past + n}
	}
	return nil
}
