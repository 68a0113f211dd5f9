package cover

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// headerBits are those of the bit-vector, from the top, with the requirement that gives each its meaning.
var headerBits = []struct{ name, requirement string }{
	{"More", "COMP-HEADER"},
	{"TS1", "COMP-TIMESTAMPS"},
	{"TS2", "COMP-TIMESTAMPS"},
	{"RB", "COMP-BOUNDARY"},
	{"Snack", "COMP-SNACK"},
	{"Push", "COMP-FLAGS"},
	{"S", "COMP-SEQUENCE"},
	{"A", "COMP-ACK"},
	{"Opts", "COMP-OPTIONS"},
	{"Pad", "COMP-PAD"},
	{"URG", "COMP-URGENT"},
	{"AckR", "COMP-RESET"},
	{"ECE", "COMP-FLAGS"},
	{"RST", "COMP-FLAGS"},
	{"CWR", "COMP-FLAGS"},
	{"FIN", "COMP-FLAGS"},
}

// citeField cites the requirement of a compressed header's field. ip-checksum passes
// over the fields to reach the checksum, and so needs only their layout. compress sends the
// numbers more often than it must, so their requirements have bins of their own.
func citeField(t *table, p *packet, id string) *table {
	isNumber := id == "COMP-SEQUENCE" || id == "COMP-ACK"
	if p.block == block.IPChecksum || p.block == block.Compress && isNumber {
		return t.cite("COMP-HEADER")
	}
	return t.cite(id)
}

// bitVectorBins are about a compressed header, whether it was sent or received.
func bitVectorBins(t *table, p *packet, h *scps.Compressed) {
	var set []*Bin
	for _, bit := range headerBits {
		set = append(set, citeField(t, p, bit.requirement).counter("with "+bit.name))
	}
	t.do(func() {
		for i, b := range set {
			b.hitIf(h.Bits<<i&0x8000 != 0)
		}
	})
	t.cite("COMP-HEADER").oneOf("with options: %s", subsets("timestamps", "SNACK", "record boundary", "others"), func() int {
		return index(h.Bits&scps.BitTS1 != 0, h.Bits&scps.BitSNACK != 0, h.Bits&scps.BitRB != 0, h.Bits&scps.BitOpts != 0)
	})
	t.cite("COMP-TIMESTAMP-SIZE").bin("with two timestamps", func() bool { return h.Bits&scps.BitTS2 != 0 })
	t = citeField(t, p, "COMP-OPTIONS")
	t.each("with %d octets of other options", 2, scps.MaxOptions, func() int { return len(h.Options) })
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
	bitVectorBins(good, p, h)
	citeField(good, p, "COMP-OPTIONS").each("with Opts and %d octets of options", 0, 1, func() int { return only(h.Bits&scps.BitOpts != 0, len(h.Options)) })
	good.cite("COMP-LONE-TIMESTAMP").bin("with TS1 and not TS2", func() bool { return h.Bits&(scps.BitTS1|scps.BitTS2) == scps.BitTS1 })
	good.cite("COMP-PAD").bin("with More and an empty second octet", func() bool { return h.Bits&(scps.BitMore|0xff) == scps.BitMore })
	const even, odd, oddWithPad = 0, 1, 3
	good.cite("COMP-PAD").oneOf("of %s", []string{"even length", "odd length", "even length with Pad", "odd length with Pad"}, func() int {
		return index(p.headerLen%2 == 1, h.Bits&scps.BitPad != 0)
	}).except("COMP-HEADER", even).except("COMP-ODD", odd, oddWithPad)
	good.cite("COMP-PAD-VALUE").bin("with a pad that is not zero", func() bool { return h.Bits&scps.BitPad != 0 && p.segment[p.field-1] != 0 })
	places := good.cite("COMP-HEADER").each("with its checksum at octet %d of 64", 0, 63, func() int { return (p.ip.HeaderLen() + p.field) % 64 })
	for place := 1; place < 64; place += 2 {
		places.except("COMP-ODD", place)
	}
	good.cite("COMP-HEADER").bin("of the shortest kind", func() bool { return len(p.segment) == 4 })

	// A failed Parse leaves the bit-vector, unless the segment is too short for one.
	malformed = malformed.when("compressed ", func() bool { return p.protocol == ip.Compressed && !p.parsed }).cite("COMP-MALFORMED")
	malformed.bin("header", always)
	malformed.each("of %d octets", 0, 3, func() int { return len(p.segment) })
	malformed = malformed.when("", func() bool { return len(p.segment) >= 4 })
	malformed.bin("one octet short of its fields", func() bool { return h.Len() == len(p.segment)+1 })
	malformed.cite("COMP-LONE-TIMESTAMP").bin("with TS2 and not TS1", func() bool { return h.Bits&(scps.BitTS1|scps.BitTS2) == scps.BitTS2 })
	malformed = malformed.when("", func() bool { return h.Bits&scps.BitOpts != 0 && h.Len() <= len(p.segment) })
	n := func() int { return int(p.segment[h.Len()-3-index(h.Bits&scps.BitPad != 0)]) }
	malformed.bin("one octet short of its options", func() bool { return h.Len()+n() == len(p.segment)+1 })
	malformed.among("with %d octets of options in all", []int{scps.MaxOptions + 1}, func() int { return only(h.Len()+n() <= len(p.segment), h.OptionSpace()+n()) })
	malformed.among("with an options length of %d", []int{64, 128}, n)
}
