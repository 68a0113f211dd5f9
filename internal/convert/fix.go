package convert

import (
	"bytes"
	"context"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// isTCP reports whether p holds a whole TCP segment.
func isTCP(p ip.Packet) bool {
	var h scps.TCP
	return p.Protocol() == ip.TCP && p.Transport() == status.OK && h.Parse(p.Payload()) == nil
}

func intact(p ip.Packet) bool { return checksum.HeaderValid(p) && checksum.SegmentValid(p, ip.TCP) }

// fixChecksums is a pass of its own over the batch, ahead of the header block.
func (c *converter) fixChecksums(ctx context.Context) error {
	for i := range c.frames {
		switch f := &c.frames[i]; {
		case f.packet == nil || !isTCP(f.packet):
		case len(f.packet) <= ip.MaxStored:
			start := len(c.expected)
			c.expected = append(c.expected, f.packet...)
			filled := c.expected[start:]
			c.queue(f, block.Request{Op: block.OpFill, Data: f.packet}, Response{filled, checksum.Fill(filled, false)})
		case !intact(f.packet): // too long for the block to store
			c.replace(f, f.packet)
			_ = checksum.Fill(f.packet, false) // it cannot fail on whole TCP
			c.summary.fixed++
		}
	}
	return c.exchange(ctx, block.IPChecksum, func(f *Frame, _ block.Request, filled []byte) {
		if !bytes.Equal(filled, f.packet) {
			c.replace(f, filled)
			c.summary.fixed++
		}
	})
}
