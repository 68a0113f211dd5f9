package explain

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

const wordLen = 8

func (c *cutter) ltpDatagram()    { (&ltpCutter{cutter: c}).segments() }
func (c *cutter) ltpDescriptors() { (&ltpCutter{cutter: c, words: true}).segments() }

// ltpCutter follows RFC 5326 3, on the wire or in descriptors if words is set. Unlike
// the model's parser it keeps no rule, since a wrong response may break any.
type ltpCutter struct {
	*cutter
	words bool
	name  string // of the segment
}

func (c *ltpCutter) segments() {
	for i := 1; len(c.rest) > 0; i++ {
		c.name = fmt.Sprintf("segment %d ", i)
		kind := ltp.Type(c.octet("type") & 0x0f)
		c.numbers("engine", "session")
		counts := c.octet("extension counts")
		c.extensions("header", counts>>4&0x0f)
		c.content(kind)
		c.extensions("trailer", counts&0x0f)
	}
}

func (c *ltpCutter) content(kind ltp.Type) {
	switch {
	case kind.IsData():
		length := c.numbers("client service", "offset", "length")
		if kind.IsCheckpoint() || c.words {
			c.numbers("checkpoint serial number", "report serial number")
		}
		c.octets("data", length)
	case kind == ltp.Report:
		count := c.numbers("report serial number", "checkpoint serial number", "upper bound", "lower bound", "claim count")
		for i := uint64(1); i <= count && len(c.rest) > 0; i++ {
			c.numbers(fmt.Sprintf("claim %d offset", i), fmt.Sprintf("claim %d length", i))
		}
	case kind == ltp.ReportAck:
		c.numbers("report serial number")
	case kind.IsCancel():
		c.octet("reason")
	}
}

func (c *ltpCutter) extensions(where string, count uint64) {
	for i := range count {
		name := fmt.Sprintf("%s extension %d ", where, i+1)
		c.octet(name + "tag")
		c.octets(name+"value", c.numbers(name+"length"))
	}
}

func (c *ltpCutter) fixed(name string, n int) uint64 {
	v := bigEndian(c.rest[:min(n, len(c.rest))])
	c.take(c.name+name, n, number)
	return v
}

func (c *ltpCutter) octet(name string) uint64 {
	if c.words {
		return c.fixed(name, wordLen)
	}
	return c.fixed(name, 1)
}

// numbers returns the value of the last.
func (c *ltpCutter) numbers(names ...string) (last uint64) {
	for _, name := range names {
		if c.words {
			last = c.fixed(name, wordLen)
			continue
		}
		v, n, err := sdnv.Decode(c.rest)
		if err != nil {
			c.takeRest(c.name + name)
			return 0
		}
		c.take(c.name+name, n, sdnvOf(v))
		last = v
	}
	return last
}

func (c *ltpCutter) octets(name string, length uint64) {
	n := int(min(length, uint64(len(c.rest))))
	c.take(c.name+name, n, hexadecimal)
	if c.words {
		c.take(c.name+name+" padding", -n&(wordLen-1), hexadecimal)
	}
}
