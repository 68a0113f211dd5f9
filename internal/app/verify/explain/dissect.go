package explain

import (
	"fmt"
	"strings"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

// part is a named run of a response's octets. Every octet is in exactly one part
// and no name is used twice, so no difference can hide.
type part struct {
	name   string
	octets []byte
	show   format
}

// cutter splits a response into parts, from its start.
type cutter struct {
	rest  []byte
	parts []part
}

// take cuts off n octets, or those that are left.
func (c *cutter) take(name string, n int, show format) {
	if n > len(c.rest) {
		n, show = len(c.rest), cutShort
	}
	if n > 0 {
		c.parts = append(c.parts, part{name, c.rest[:n], show})
		c.rest = c.rest[n:]
	}
}

func (c *cutter) takeRest(name string) { c.take(name, len(c.rest), hexadecimal) }

// grammars cut a field that has fields of its own.
var grammars = map[block.Form]func(*cutter){
	block.FormValues:         (*cutter).values,
	block.FormSDNVs:          (*cutter).sdnvs,
	block.FormIPPacket:       (*cutter).packet,
	block.FormSNACKs:         (*cutter).snackOptions,
	block.FormLTPDatagram:    (*cutter).ltpDatagram,
	block.FormLTPDescriptors: (*cutter).ltpDescriptors,
	block.FormTCONSPDU:       (*cutter).tconsPDU,
}

func dissect(layout block.Layout, response []byte) []part {
	c := cutter{rest: response}
	for _, f := range layout {
		grammar := grammars[f.Form]
		switch {
		case grammar != nil:
			grammar(&c)
		case f.Octets == 0:
			c.takeRest(f.Title)
		default:
			c.take(f.Title, f.Octets, formatOf(f))
		}
	}
	if len(c.parts) == 0 {
		c.takeRest("data")
	}
	c.takeRest("trailing data")
	return c.parts
}

func formatOf(f block.Field) format {
	switch f.Form {
	case block.FormNumber:
		return number
	case block.FormBits:
		return bits(strings.Join(f.Bits, " "))
	case block.FormAddress:
		return address
	}
	return hexadecimal
}

func (c *cutter) sdnvs() {
	for i := 1; ; i++ {
		v, n, err := sdnv.Decode(c.rest)
		if err != nil || n > maxShown {
			return
		}
		c.take(fmt.Sprintf("SDNV %d", i), n, sdnvOf(v))
	}
}

func (c *cutter) values() {
	for i := 1; len(c.rest) > 0; i++ {
		c.take(fmt.Sprintf("value %d", i), wordLen, number)
	}
}

func (c *cutter) snackOptions() {
	for i := 1; len(c.rest) >= scps.ShortSNACKLen; i++ {
		name, length := fmt.Sprintf("SNACK option %d ", i), int(c.rest[1])
		c.take(name+"kind", 1, number)
		c.take(name+"length", 1, number)
		c.take(name+"hole offset", 2, number)
		c.take(name+"hole size", 2, number)
		c.take(name+"bit-vector", length-scps.ShortSNACKLen, hexadecimal)
	}
}
