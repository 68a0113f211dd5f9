package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

const (
	beatLen    = 8 // at the default bus width
	widestBeat = 64
)

// requestScenes spoil the operation or the flags of a request that valid returns,
// and then call after, which shows that nothing came of it.
func requestScenes(b *block.Block, valid func(e *episode, op uint8) block.Request, after func(e *episode, slot uint16)) []scene {
	return []scene{
		{"operation", "BLOCK-OPERATION", 1, grid{octetValues}, func(e *episode, k grid) {
			code := uint8(k[0])
			r := valid(e, pick(e, b.Ops...).Code)
			r.Op = code
			e.send(r)
			after(e, r.Arg)
		}},
		{"operation-bit", "BLOCK-OPERATION", 1, grid{len(b.Ops), octetBits}, func(e *episode, k grid) {
			op, bit := b.Ops[k[0]].Code, k[1]
			r := valid(e, op)
			r.Op ^= 1 << bit
			e.send(r)
			after(e, r.Arg)
		}},
		{"flag-bit", "BLOCK-OPERATION", 1, grid{len(b.Ops), octetBits}, func(e *episode, k grid) {
			op, bit := b.Ops[k[0]].Code, k[1]
			r := valid(e, op)
			r.Flags |= 1 << bit
			e.send(r)
			after(e, r.Arg)
		}},
		{"short-request", "BLOCK-LENGTH", 1, grid{len(b.Ops), 2*beatLen + 2}, func(e *episode, k grid) {
			op, length := b.Ops[k[0]].Code, k[1]
			r := valid(e, op)
			r.Data = e.resized(r.Data, length)
			e.send(r)
			after(e, r.Arg)
		}},
		{"operation-and-long-data", "BLOCK-OPERATION", 0, grid{1}, func(e *episode, _ grid) {
			r := valid(e, block.OpPacket)
			e.spoilOperation(&r)
			r.Data = e.resized(r.Data, ip.MaxPacket)
			e.send(r)
			after(e, r.Arg)
		}},
		{"operation-and-data", "BLOCK-OPERATION", 1, grid{len(b.Ops), 12}, func(e *episode, k grid) {
			op, length := b.Ops[k[0]].Code, k[1]
			r := valid(e, op)
			e.spoilOperation(&r)
			r.Data = e.heavy(length)
			e.send(r)
			after(e, r.Arg)
		}},
	}
}

func (e *episode) spoilOperation(r *block.Request) {
	if e.oneIn(2) {
		r.Op |= 4 << e.below(6)
	} else {
		r.Flags |= 0x10 << e.below(4)
	}
}

// argumentWith returns an argument that has that bit set, and perhaps others.
func (e *episode) argumentWith(bit int) uint16 { return 1<<bit | pick(e, 0, e.field16()) }

// resized returns data cut or extended to n octets.
func (e *episode) resized(data []byte, n int) []byte {
	if n <= len(data) {
		return data[:n:n]
	}
	return slices.Concat(data, e.noise(n-len(data)))
}
