package cover

import (
	"math/bits"

	"github.com/perigee-hdl/perigee/model/ip"
)

func crc16Bins(t *table, e *event) {
	good := t.when("", e.ok).cite("CRC-INITIAL")
	lastLane := func() int { return (len(e.Data) - 1) % beatLen }
	crc := func() uint16 { return be.Uint16(e.response) }

	good.bin("initial value other than ffff", func() bool { return e.Arg != 0xffff })
	good.bin("initial value 0000", func() bool { return e.Arg == 0 })
	for _, with := range []struct {
		name  string
		holds func() bool
	}{
		{"no data: ", func() bool { return len(e.Data) == 0 }},
		{"data: ", func() bool { return len(e.Data) > 0 }},
	} {
		some := good.when(with.name, with.holds)
		some.each("only bit %d of the initial value is set", 0, 15, func() int { return singleBit(uint64(e.Arg)) })
		some.each("only bit %d of the initial value is clear", 0, 15, func() int { return singleBit(uint64(^e.Arg)) })
	}
	previous := uint16(0)
	good.bin("starts from the CRC of the request before", func() bool {
		follows := e.before[0].seen && e.before[0].length > 0 && e.Arg == previous
		previous = crc()
		return follows
	})

	good = good.cite("CRC-POLYNOMIAL")
	good.bin("any data", func() bool { return len(e.Data) > 0 })
	good.cite("CRC-PRESET").bin("initial value ffff", func() bool { return e.Arg == 0xffff })
	good.cite("CRC-PRESET").each("%d octets from ffff", 0, 10*beatLen, func() int { return only(e.Arg == 0xffff, len(e.Data)) })
	good.each("only bit %d of the data is set, from 0000", 0, 2*8*beatLen-1, func() int { return only(e.Arg == 0, loneBit(e.Data)) })
	good.each("ends in lane %d with a CRC of 0000", 0, beatLen-1, func() int { return only(crc() == 0 && e.Arg != 0, lastLane()) })
	good.each("ends in lane %d with a CRC of ffff", 0, beatLen-1, func() int { return only(crc() == 0xffff, lastLane()) })

	good = good.cite("BLOCK-LENGTH")
	good.each("less than a beat over 2^%d octets", 7, 15, func() int { return singleBit(uint64(len(e.Data) &^ (beatLen - 1))) })
	good.each("%d octets", ip.MaxPacket-beatLen+1, ip.MaxPacket, func() int { return len(e.Data) })
}

// loneBit returns the place of the one bit that is set, counted from the first octet's top, or none.
func loneBit(data []byte) int {
	place, count := none, 0
	for i, octet := range data {
		if octet != 0 {
			place = 8*i + bits.LeadingZeros8(octet)
			count += bits.OnesCount8(octet)
		}
	}
	return only(count == 1, place)
}
