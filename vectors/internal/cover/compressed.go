package cover

import (
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// bitNames are those of the bit-vector, from the top.
var bitNames = []string{
	"More", "TS1", "TS2", "RB", "Snack", "Push", "S", "A", "Opts", "Pad", "URG", "AckR", "ECE", "RST", "CWR", "FIN",
}

// bitVectorBins are about a compressed header, whether it was sent or received.
func bitVectorBins(t *table, h *scps.Compressed) {
	var set []*Bin
	for _, name := range bitNames {
		set = append(set, t.cite("SCPS-TP table 3-2").counter("with "+name))
	}
	t.do(func() {
		for i, b := range set {
			b.hitIf(h.Bits<<i&0x8000 != 0)
		}
	})
	t.cite("SCPS-TP 3.6.2.7 to 3.6.2.11").oneOf("with options: %s", subsets("timestamps", "SNACK", "record boundary", "others"), func() int {
		return index(h.Bits&scps.BitTS1 != 0, h.Bits&scps.BitSNACK != 0, h.Bits&scps.BitRB != 0, h.Bits&scps.BitOpts != 0)
	})
	t.cite("SCPS-TP 3.6.2.10").each("with %d octets of other options", 2, scps.MaxOptions, func() int { return len(h.Options) })
	t.bin("with timestamps and 40 octets of options in all", func() bool { return h.Bits&scps.BitTS1 != 0 && h.OptionSpace() == scps.MaxOptions })
}

// subsets names each choice of the parts, in the order that index gives.
func subsets(parts ...string) []string {
	names := []string{"none"}
	for _, part := range parts {
		n := len(names)
		names = append(names, part)
		for _, name := range names[1:n] {
			names = append(names, name+", "+part)
		}
	}
	return names
}

// compressedHeaderBins are about received headers, which need not be as the
// compressor would have made them.
func compressedHeaderBins(good, malformed *table, p *packet) {
	h := &p.compressed
	bitVectorBins(good, h)
	good.each("with Opts and %d octets of options", 0, 1, func() int { return only(h.Bits&scps.BitOpts != 0, len(h.Options)) })
	good.cite("SCPS-TP 3.6.2.8").bin("with TS1 and not TS2", func() bool { return h.Bits&(scps.BitTS1|scps.BitTS2) == scps.BitTS1 })
	good.cite("SCPS-TP table 3-2").bin("with More and an empty second octet", func() bool { return h.Bits&(scps.BitMore|0xff) == scps.BitMore })
	good.cite("SCPS-TP 3.6.2.12").oneOf("of %s", []string{"even length", "odd length", "even length with Pad", "odd length with Pad"}, func() int {
		return index(p.headerLen%2 == 1, h.Bits&scps.BitPad != 0)
	})
	good.bin("with a pad that is not zero", func() bool { return h.Bits&scps.BitPad != 0 && p.segment[p.field-1] != 0 })
	good.cite("SCPS-TP 3.6.2.13").each("with its checksum at octet %d of 64", 0, 63, func() int { return (p.ip.HeaderLen() + p.field) % 64 })
	good.bin("of the shortest kind", func() bool { return len(p.segment) == 4 })

	// A failed Parse leaves the bit-vector, unless the segment is too short for one.
	malformed = malformed.when("compressed ", func() bool { return p.protocol == ip.Compressed && !p.parsed }).cite("SCPS-TP 3.6.2")
	malformed.each("of %d octets", 0, 3, func() int { return len(p.segment) })
	malformed = malformed.when("", func() bool { return len(p.segment) >= 4 })
	malformed.bin("one octet short of its fields", func() bool { return h.Len() == len(p.segment)+1 })
	malformed.cite("SCPS-TP 3.6.2.9").bin("with TS2 and not TS1", func() bool { return h.Bits&(scps.BitTS1|scps.BitTS2) == scps.BitTS2 })
	malformed = malformed.when("", func() bool { return h.Bits&scps.BitOpts != 0 && h.Len() <= len(p.segment) }).cite("SCPS-TP 3.6.2.10")
	n := func() int { return int(p.segment[h.Len()-3-index(h.Bits&scps.BitPad != 0)]) }
	malformed.bin("one octet short of its options", func() bool { return h.Len()+n() == len(p.segment)+1 })
	malformed.among("with %d octets of options in all", []int{scps.MaxOptions + 1}, func() int { return only(h.Len()+n() <= len(p.segment), h.OptionSpace()+n()) })
	malformed.among("with an options length of %d", []int{64, 128}, n)
}
