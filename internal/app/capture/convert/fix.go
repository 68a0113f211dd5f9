package convert

import (
	"bytes"
	"context"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

const tcpChecksumAt = 16

// isTCP reports whether p holds a whole TCP segment.
func isTCP(p ip.Packet) bool {
	var h scps.TCP
	return p.Protocol() == ip.TCP && p.Transport() == status.OK && h.Parse(p.Payload()) == nil
}

func intact(p ip.Packet) bool { return checksum.HeaderValid(p) && capture.SegmentValid(p, ip.TCP) }

// unfinished reports whether a packet that is not intact was left for a network card
// to complete.
func unfinished(p ip.Packet, tcp *scps.TCP) bool {
	return capture.Unfinished(p, tcp.Checksum) || capture.HeaderUnfinished(p)
}

// fill writes a whole TCP packet's checksums, as the block does but for following a
// source route.
func fill(p ip.Packet) {
	_ = checksum.Fill(p, false) // it cannot fail on whole TCP
	segment := p.Payload()
	binary.BigEndian.PutUint16(segment[tcpChecksumAt:], 0)
	sum := checksum.Sum(segment, capture.Pseudo(p, ip.TCP, len(segment)))
	binary.BigEndian.PutUint16(segment[tcpChecksumAt:], ^sum)
}

// fixChecksums is a pass of its own over the batch, ahead of the header block.
func (c *converter) fixChecksums(ctx context.Context) error {
	for i := range c.frames {
		f := &c.frames[i]
		switch {
		case f.packet == nil || !isTCP(f.packet):
		case len(f.packet) <= ip.MaxStored && capture.RouteEnd(f.packet) == nil:
			start := len(c.expected)
			c.expected = append(c.expected, f.packet...)
			filled := c.expected[start:]
			c.queue(f, block.Request{Op: block.OpFill, Data: f.packet}, Response{filled, checksum.Fill(filled, false)})
		case !intact(f.packet): // the block cannot store it, or would sum the wrong address
			c.replace(f, f.packet)
			fill(f.packet)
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
