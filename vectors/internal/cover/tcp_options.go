package cover

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

// optionList is a walk through a TCP header's options.
type optionList struct {
	options           []placedOption
	rest              []byte // from EOL or from a malformed option
	malformed, signed bool
}

type placedOption struct{ at, kind, length int }

func (o *optionList) read(b []byte) {
	*o = optionList{options: o.options[:0], rest: b}
	for {
		for len(o.rest) > 0 && o.rest[0] == scps.KindNOP {
			o.rest = o.rest[1:]
		}
		option, rest, ok := scps.NextOption(o.rest)
		if option == nil {
			o.malformed = !ok
			return
		}
		o.options = append(o.options, placedOption{len(b) - len(o.rest), int(option[0]), len(option)})
		o.signed = o.signed || option[0] == scps.KindMD5 || option[0] == scps.KindAO
		o.rest = rest
	}
}

// octets adds up the lengths of the options, without their padding.
func (o *optionList) octets() (n int) {
	for _, option := range o.options {
		n += option.length
	}
	return n
}

// taken are the options that have a place of their own in a compressed header.
var taken = []struct {
	name, requirement string
	kind, length      int
}{
	{"timestamps", "COMP-TIMESTAMPS", scps.KindTimestamps, scps.TimestampsLen},
	{"short SNACK", "COMP-SNACK", scps.KindSNACK, scps.ShortSNACKLen},
	{"record boundary", "COMP-BOUNDARY", scps.KindRecordBoundary, scps.RecordBoundaryLen},
}

// optionBins are about the options that the compressor is given.
func optionBins(t *table, p *packet) *optionList {
	o := new(optionList)
	t = t.when("", func() bool { return p.answer == status.Damaged || shadow.Remembers(p.answer) })
	t.do(func() { o.read(p.tcp.Options) })

	good := t.when("", func() bool { return p.ok() && len(p.tcp.Options) > 0 }).cite("COMP-FIRST-OPTION")
	good.cite("TCP-OPTIONS").bin("an option with a length", func() bool { return len(o.options) > 0 })
	var first [3]int // the offset of each taken option
	for i, want := range taken {
		offset := good.cite(want.requirement).family(want.name+" at option offset %d", 0, scps.MaxOptions-want.length)
		nearKind := t.cite("TCP-OPTIONS").family(fmt.Sprintf("%d octets of kind %d with bit %%d changed", want.length, want.kind), 0, 7)
		t.do(func() {
			for _, got := range o.options {
				nearKind.hit(only(got.length == want.length, singleBit(uint64(got.kind^want.kind))))
			}
			if !o.malformed && len(o.rest) > 1 && int(o.rest[1]) == want.length {
				nearKind.hit(singleBit(uint64(scps.KindEOL ^ want.kind)))
			}
		})
		good.cite("TCP-HEADER").each("user data of %d NOPs and then what looks like "+want.name, 0, 8, func() int {
			rest := bytes.TrimLeft(p.payload(), string(rune(scps.KindNOP)))
			return only(bytes.HasPrefix(rest, []byte{byte(want.kind), byte(want.length)}), len(p.payload())-len(rest))
		})
		longer, twice := good.counter(want.name+" with one octet more"), good.counter(want.name+" twice")
		good.do(func() {
			first[i] = none
			for _, got := range o.options {
				proper := got.kind == want.kind && got.length == want.length
				twice.hitIf(proper && first[i] != none)
				if proper && first[i] == none {
					first[i] = got.at
				}
				longer.hitIf(got.kind == want.kind && got.length == want.length+1)
			}
			offset.hit(first[i])
		})
	}
	for i, a := range taken {
		for j, b := range taken {
			if i != j {
				good.bin(a.name+" before "+b.name, func() bool { return first[i] != none && first[i] < first[j] })
			}
		}
	}
	good.cite("MITRE-BITS").bin("short SNACK left among the options, as mitre", func() bool { return first[1] != none && p.mitre() })
	good.cite("TCP-OPTIONS").bin("twenty options", func() bool { return len(o.options) == scps.MaxOptions/2 })
	good.cite("COMP-DROPPED-PADDING").bin("NOP or EOL", func() bool { return o.octets() < len(p.tcp.Options) })
	good = good.cite("TCP-OPTION-PADDING")
	good.bin("an option after a NOP", func() bool { return len(o.options) > 0 && o.options[0].at > 0 })
	good.bin("forty NOPs", func() bool { return len(p.tcp.Options) == scps.MaxOptions && allOf(p.tcp.Options, scps.KindNOP) })
	good.each("EOL at option offset %d", 0, scps.MaxOptions-1, func() int { return only(len(o.rest) > 0, len(p.tcp.Options)-len(o.rest)) })
	good.bin("an option after EOL", func() bool { return len(o.rest) > 2 && o.rest[1] == scps.KindTimestamps })

	for _, kind := range []int{scps.KindMD5, scps.KindAO} {
		t.cite("COMP-SIGNED").bin(fmt.Sprintf("signed with kind %d", kind), func() bool {
			return p.answer == status.Authenticated && slices.ContainsFunc(o.options, func(got placedOption) bool { return got.kind == kind })
		})
	}
	bad := t.when("bad option ", func() bool { return p.answer == status.BadOptions }).cite("TCP-OPTION-LENGTH")
	bad.each("at option offset %d", 0, scps.MaxOptions-1, func() int { return len(p.tcp.Options) - len(o.rest) })
	bad.bin("with no length", func() bool { return len(o.rest) == 1 })
	bad = bad.when("", func() bool { return len(o.rest) > 1 })
	bad.each("of length %d", 0, 1, func() int { return int(o.rest[1]) })
	bad.among("that is %d octets too long", []int{1, 64, 128}, func() int { return int(o.rest[1]) - len(o.rest) })
	return o
}
