package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

const (
	sdnvClause = "RFC 6256 2"
	valueLen   = 8
	more       = 0x80
)

// valueOf returns a value whose SDNV has n octets: for form 0 the least, for 1
// the greatest, and otherwise any.
func (e *episode) valueOf(n, form int) uint64 {
	least, greatest := uint64(0), ^uint64(0)>>max(64-7*n, 0)
	if n > 1 {
		least = 1 << (7 * (n - 1))
	}
	switch form {
	case 0:
		return least
	case 1:
		return greatest
	}
	return max(least, e.field(min(7*n, 64)))
}

func (e *episode) value() uint64 { return e.valueOf(e.between(1, sdnv.MaxLen), e.below(8)) }

// values returns a run of count values, of n octets each or, for zero, of any.
func (e *episode) values(count, n int) []uint64 {
	run := make([]uint64, count, count+2)
	for i := range run {
		if n == 0 {
			run[i] = e.value()
		} else {
			run[i] = e.valueOf(n, 2)
		}
	}
	return run
}

// lead returns values whose SDNVs end at that offset in a beat.
func (e *episode) lead(offset int) (run []uint64) {
	for left := offset + beatLen*e.below(3); left > 0; {
		n := e.between(1, min(left, sdnv.MaxLen))
		run, left = append(run, e.valueOf(n, 2)), left-n
	}
	return run
}

func plain(run []uint64) []byte {
	b := make([]byte, 0, valueLen*len(run))
	for _, v := range run {
		b = be.AppendUint64(b, v)
	}
	return b
}

func encoded(run []uint64) []byte {
	b := make([]byte, 0, 6*len(run)+sdnv.MaxLen)
	for _, v := range run {
		b = sdnv.Append(b, v)
	}
	return b
}

// valueScenes are the well-formed runs, which both blocks take, each in its form.
func valueScenes(b *block.Block, form func([]uint64) []byte) []scene {
	valid := func(e *episode, _ uint8) block.Request { return block.Request{Data: form(e.values(e.below(4), 0))} }
	return append(requestScenes(b, valid, func(e *episode, _ uint16) { e.send(valid(e, 0)) }), []scene{
		{"length", sdnvClause, 12, grid{sdnv.MaxLen, beatLen, 3, 2}, func(e *episode, k grid) {
			run := append(e.lead(k[1]), e.valueOf(k[0]+1, k[2]))
			e.sendData(form(append(run, e.values(k[3], 0)...)))
		}},
		{"length-pair", sdnvClause, 6, grid{sdnv.MaxLen, sdnv.MaxLen, beatLen}, func(e *episode, k grid) {
			e.sendData(form(append(e.lead(k[2]), e.valueOf(k[0]+1, 2), e.valueOf(k[1]+1, 2))))
		}},
		{"one-bit", sdnvClause, 4, grid{64, 3}, func(e *episode, k grid) {
			bit := uint64(1) << k[0]
			e.sendData(form(append(e.values(e.below(3), 0), [...]uint64{bit, bit - 1, ^bit}[k[1]])))
		}},
		{"steady-run", "a value every clock", 1, grid{sdnv.MaxLen, 4}, func(e *episode, k grid) {
			e.sendData(form(e.values(e.between(8, 20)<<k[1], k[0]+1)))
		}},
		{"tiny-burst", "a packet every clock", 1, grid{3, 4}, func(e *episode, k grid) {
			for range 8 << k[1] {
				e.sendData(form(e.values([...]int{0, 1, e.below(2)}[k[0]], 0)))
			}
		}},
		{"most-values", "the limit on values", 0, grid{3, 3}, func(e *episode, k grid) {
			run := form(e.values(block.MaxValues-1+k[0], [...]int{1, 0, sdnv.MaxLen}[k[1]]))
			e.sendData(run[:min(len(run), ip.MaxPacket)])
		}},
		{"too-many-bit", "the limit on values", 0, grid{11}, func(e *episode, k grid) {
			e.sendData(form(e.values((block.MaxValues>>k[0]+1)<<k[0], 1)))
		}},
		{"argument", contract, 2, grid{16}, func(e *episode, k grid) {
			e.send(block.Request{Arg: 1<<k[0] | pick(e, 0, e.field16()), Data: form(e.values(e.between(1, 3), 0))})
		}},
		{"random", sdnvClause, 20, nil, func(e *episode, _ grid) { e.sendData(form(e.values(e.below(10), 0))) }},
	}...)
}

func sdnvEncodeScenes() []scene {
	const most = block.MaxValues * valueLen
	longest := []int{most - 1, most + 1, most + valueLen + 1, ip.MaxPacket &^ (valueLen - 1), ip.MaxPacket}
	return append(valueScenes(block.SDNVEncode, plain), []scene{
		{"part-value", contract, 4, grid{valueLen - 1, 6}, func(e *episode, k grid) {
			e.sendData(e.resized(plain(e.values(k[1], 0)), k[1]*valueLen+k[0]+1))
			e.sendData(plain(e.values(e.below(3), 0)))
		}},
		{"longest", "status precedence", 0, grid{len(longest)}, func(e *episode, k grid) {
			e.sendData(e.noise(longest[k[0]]))
			e.sendData(plain(e.values(1, 0)))
		}},
	}...)
}
