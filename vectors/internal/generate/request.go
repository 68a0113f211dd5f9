package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

const (
	contract = "the block contract"
	beatLen  = 8 // at the default bus width
)

// requestScenes spoil the operation or the flags of a request that valid returns,
// and then call after, which shows that nothing came of it.
func requestScenes(b *block.Block, valid func(e *episode, op uint8) block.Request, after func(e *episode, slot uint16)) []scene {
	return []scene{
		{"operation", contract, 1, grid{256}, func(e *episode, k grid) {
			r := valid(e, pick(e, b.Ops...).Code)
			r.Op = uint8(k[0])
			e.send(r)
			after(e, r.Arg)
		}},
		{"operation-bit", contract, 1, grid{len(b.Ops), 8}, func(e *episode, k grid) {
			r := valid(e, b.Ops[k[0]].Code)
			r.Op ^= 1 << k[1]
			e.send(r)
			after(e, r.Arg)
		}},
		{"flag-bit", contract, 1, grid{len(b.Ops), 8}, func(e *episode, k grid) {
			r := valid(e, b.Ops[k[0]].Code)
			r.Flags |= 1 << k[1]
			e.send(r)
			after(e, r.Arg)
		}},
		{"short-request", contract, 1, grid{len(b.Ops), 2*beatLen + 2}, func(e *episode, k grid) {
			r := valid(e, b.Ops[k[0]].Code)
			r.Data = e.resized(r.Data, k[1])
			e.send(r)
			after(e, r.Arg)
		}},
		{"operation-and-long-data", "status precedence", 0, grid{1}, func(e *episode, _ grid) {
			r := valid(e, block.OpPacket)
			e.spoilOperation(&r)
			r.Data = e.resized(r.Data, ip.MaxPacket)
			e.send(r)
			after(e, r.Arg)
		}},
		{"operation-and-data", "status precedence", 1, grid{len(b.Ops), 12}, func(e *episode, k grid) {
			r := valid(e, b.Ops[k[0]].Code)
			e.spoilOperation(&r)
			r.Data = e.heavy(k[1])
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

// resized returns data cut or extended to n octets.
func (e *episode) resized(data []byte, n int) []byte {
	if n <= len(data) {
		return data[:n:n]
	}
	return slices.Concat(data, e.noise(n-len(data)))
}
