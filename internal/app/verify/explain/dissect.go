package explain

import (
	"fmt"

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

var layouts = map[*block.Block]func(*cutter){
	block.Checksum:    func(c *cutter) { c.take("checksum", 2, hexadecimal) },
	block.IPChecksum:  (*cutter).packet,
	block.SDNVEncode:  (*cutter).sdnvs,
	block.SDNVDecode:  (*cutter).values,
	block.SNACK:       (*cutter).snackReport,
	block.Compress:    (*cutter).packet,
	block.Decompress:  (*cutter).packet,
	block.LTPParse:    (*cutter).ltpDescriptors,
	block.LTPBuild:    (*cutter).ltpDatagram,
	block.LTPReport:   (*cutter).ltpReport,
	block.TCONSFrame:  (*cutter).tconsPDU,
	block.TCONSCheck:  (*cutter).tconsPDU,
	block.SCPSOptions: (*cutter).optionsRecord,
}

func dissect(b *block.Block, response []byte) []part {
	c := cutter{rest: response}
	if layout := layouts[b]; layout != nil {
		layout(&c)
	}
	if len(c.parts) == 0 {
		c.takeRest("data")
	}
	c.takeRest("trailing data")
	return c.parts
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
		c.take(fmt.Sprintf("value %d", i), 8, number)
	}
}

func (c *cutter) snackReport() {
	c.take("ACK number", 4, number)
	for i := 1; len(c.rest) >= scps.ShortSNACKLen; i++ {
		name, length := fmt.Sprintf("SNACK option %d ", i), int(c.rest[1])
		c.take(name+"kind", 1, number)
		c.take(name+"length", 1, number)
		c.take(name+"hole offset", 2, number)
		c.take(name+"hole size", 2, number)
		c.take(name+"bit-vector", length-scps.ShortSNACKLen, hexadecimal)
	}
}
