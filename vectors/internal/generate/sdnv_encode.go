package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

func sdnvEncodeScenes() []scene {
	const most = block.MaxValues * valueLen
	longest := []int{most - 1, most + 1, most + valueLen + 1, ip.MaxPacket &^ (valueLen - 1), ip.MaxPacket}
	return append(runForm(plain).scenes(block.SDNVEncode), []scene{
		{"part-value", "BLOCK-REQUEST", 4, grid{valueLen - 1, 6}, func(e *episode, k grid) {
			strayOctets, count := k[0]+1, k[1]
			whole := plain(e.values(count, anyLength))
			e.sendData(e.resized(whole, len(whole)+strayOctets))
			e.sendData(plain(e.values(e.below(3), anyLength)))
		}},
		{"longest", "BLOCK-PRECEDENCE", 0, grid{len(longest)}, func(e *episode, k grid) {
			length := longest[k[0]]
			e.sendData(e.noise(length))
			e.sendData(plain(e.values(1, anyLength)))
		}},
	}...)
}
