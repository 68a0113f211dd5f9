package cover

import (
	"bytes"
	"math/bits"

	"github.com/perigee-hdl/perigee/model/ip"
)

// nearZero are the two zeros and their neighbours, in both byte orders.
var nearZero = []int{0x0000, 0xffff, 0x0001, 0xfffe, 0x0100, 0xfeff}

// checksums are those of them that a sum with a non-zero term can give.
var checksums = []int{0x0000, 0x0001, 0xfffe, 0x0100, 0xfeff}

func allOf(b []byte, octet byte) bool { return len(b) > 0 && bytes.Count(b, []byte{octet}) == len(b) }

func checksumBins(t *table, e *event) {
	t = t.when("", e.ok)
	t.cite("CSUM-SUM").bin("any data", func() bool { return len(e.Data) > 0 })
	t.cite("CSUM-ODD").bin("odd length", func() bool { return len(e.Data)%2 == 1 })
	t.cite("CSUM-ODD").bin("odd length with a last octet of ff", func() bool { return len(e.Data)%2 == 1 && e.Data[len(e.Data)-1] == 0xff })
	t.cite("CSUM-INITIAL").bin("an initial sum", func() bool { return e.Arg != 0 })
	t.cite("CSUM-INITIAL").among("empty packet with initial sum %04x", nearZero[1:], func() int { return only(len(e.Data) == 0, int(e.Arg)) })
	t.cite("BLOCK-LENGTH").each("last beat of a 512-bit bus has %d octets", 1, 64, func() int { return only(len(e.Data) > 64, (len(e.Data)-1)%64+1) })
	t.cite("BLOCK-STREAM").bin("three empty packets in a row", func() bool {
		return e.before[1].seen && len(e.Data)+e.before[0].length+e.before[1].length == 0
	})

	zero := t.cite("CSUM-ZERO")
	zero.bin("empty packet with initial sum 0000", func() bool { return e.Arg == 0 && len(e.Data) == 0 })
	zero.bin("all zeros", func() bool { return e.Arg == 0 && allOf(e.Data, 0) })
	for odd, parity := range []string{"even", "odd"} {
		zero.among("checksum %04x of an "+parity+" length", nearZero, func() int { return only(len(e.Data)%2 == odd, int(be.Uint16(e.response))) })
	}

	t.cite("CSUM-CARRY").each("all ones, for at least 2^%d octets", 8, 15, func() int {
		return only(len(e.Data) >= 1<<8 && allOf(e.Data, 0xff), bits.Len(uint(len(e.Data)))-1)
	})
	longest := t.when("65535 octets", func() bool { return len(e.Data) == ip.MaxPacket }).cite("BLOCK-LENGTH")
	longest.bin(" of ones, with initial sum ffff", func() bool { return e.Arg == 0xffff && allOf(e.Data, 0xff) })
	longest.bin(" of zeros", func() bool { return allOf(e.Data, 0) })

	t = t.cite("CSUM-CARRY")
	t.bin("a carry", func() bool { return carries(e.Data, e.Arg) })
	for _, a := range adders {
		sums := a.wholeFoldBins(t, "the packet", "with the initial sum", func() ([]byte, uint16) { return e.Data, e.Arg })
		t.bin(a.String()+": a packet of over 65000 octets needs two folds", func() bool {
			whole := (*sums)[len(*sums)-1]
			return len(e.Data) > 65000 && (a.refolds(whole) || a.refolds(whole.plus(a.initial(e.Arg))))
		})
		// Long packets would slow the count, and hit these bins by chance.
		short := t.when("", func() bool { return len(e.Data) <= 512 })
		for beat := 4; beat <= 64; beat *= 2 {
			a.busFoldBins(short, beat, sums, func() uint16 { return e.Arg })
		}
	}
}
