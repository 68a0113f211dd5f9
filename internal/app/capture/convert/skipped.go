package convert

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// noteSkipped follows a frame that no block can take. Its receiver may have had
// all of it, and then later headers leave out the numbers that it carried.
func (c *converter) noteSkipped(f *Frame) {
	p, content := f.Packet()
	switch content {
	case capture.NotIP:
		return
	case capture.UnknownLink, capture.UnknownFraming:
		c.noteUnread(f)
		return
	}
	g, seen := glimpseOf(p)
	if seen == hidden {
		c.table.forgetAll()
	}
	if seen != visible {
		return
	}
	// A checksum that the capture gives no way to check is taken to be right.
	unchecked := content == capture.CutOff || content == capture.Whole && g.fragmented
	headerSound := checksum.HeaderValid(p) || capture.HeaderUnfinished(p)
	sound := headerSound && (unchecked || content == capture.Whole && g.sumsRight())
	if g.protocol == ip.Compressed {
		c.noteSkippedCompressed(&g, sound)
		return
	}
	// An end's own compressor moves its context for every segment. One on the path
	// does not for those that it passes on, and the capture does not say which it was.
	passedOn := p.Transport() != status.OK || capture.RouteEnd(p) != nil
	c.noteSkippedTCP(&g, sound && !passedOn)
}

// noteUnread looks through a framing that is not read for anything that could be an
// IP header between hosts that have connections.
func (c *converter) noteUnread(f *Frame) {
	if f.Length > len(f.Data) || f.Opaque() {
		c.table.forgetAll()
		return
	}
	for p := ip.Packet(f.Data); len(p) >= v4HeaderLen && len(c.table.pairs) > 0; p = p[1:] {
		if g, seen := glimpseOf(p); seen == visible {
			c.table.forgetFrom(g.addresses)
		}
	}
}

// noteSkippedTCP takes a segment's numbers if it is certain that they moved the
// context, and the header is whole.
func (c *converter) noteSkippedTCP(g *glimpse, certain bool) {
	const portsLen, flagsAt = 4, 13
	var header [scps.TCPHeaderLen + scps.MaxOptions]byte
	captured := copy(header[:], g.octets)
	if captured < portsLen {
		c.table.forgetFrom(g.addresses)
		return
	}
	k, from := keyOf(g.addresses, binary.BigEndian.Uint16(header[:]), binary.BigEndian.Uint16(header[2:]))
	if captured <= flagsAt {
		c.noteStub(k, from)
		return
	}
	var tcp scps.TCP
	if tcp.Parse(header[:]) != nil {
		return
	}
	cut := captured < tcp.Len()
	if cut {
		tcp.Options = tcp.Options[:max(captured-scps.TCPHeaderLen, 0)]
	}

	var conn *connection
	if tcp.Flags&scps.SYN != 0 {
		conn = c.noteSkippedSYN(&tcp, k, from, cut)
	} else {
		conn = c.table.find(k)
	}
	if conn == nil {
		return
	}
	conn.noteFlags(from, tcp.Flags&scps.FIN != 0, tcp.Flags&scps.RST != 0)
	e := &conn.ends[from]
	switch {
	case cut, !e.opened:
		e.forget(bothNumbers)
	case certain && tcp.Flags&scps.SYN == 0:
		e.learn(tcpNumbers(&tcp))
	default:
		e.doubt(tcpNumbers(&tcp))
	}
}

// noteStub follows a TCP header that shows its ports but not its flags.
func (c *converter) noteStub(k key, from int) {
	if conn := c.table.find(k); conn != nil {
		conn.ends[from].forget(bothNumbers)
	} else if hosts := c.table.pairs[k.hosts]; hosts != nil {
		hosts.forgetIDs() // it may be a SYN
	}
}

func (c *converter) noteSkippedSYN(tcp *scps.TCP, k key, from int, cut bool) *connection {
	s := c.table.meetSYN(tcp, k, from)
	offer, found := scps.FindCapabilities(tcp.Options)
	if cut && !found && !s.again {
		s.conn.pair.forgetIDs()
	}
	s.record(tcp, offer, found, true)
	return s.conn
}

func (c *converter) noteSkippedCompressed(g *glimpse, sound bool) {
	var h scps.Compressed
	if h.Parse(g.octets) != nil {
		c.noteCutCompressed(g)
		return
	}
	m, why := c.table.resolve(g.addresses, &h, c.reading())
	if why != converted {
		return
	}
	if !c.Decompress {
		c.noteForeign(m.conn)
	}
	e := &m.conn.ends[m.from]
	if sound {
		e.learn(compressedNumbers(&h))
	} else {
		e.doubt(compressedNumbers(&h))
	}
}

// noteCutCompressed goes by a header's first two octets: its ID, and the bits that
// say which numbers it has.
func (c *converter) noteCutCompressed(g *glimpse) {
	if len(g.octets) == 0 {
		c.table.forgetFrom(g.addresses)
		return
	}
	id, carried := g.octets[0], uint16(bothNumbers)
	if len(g.octets) > 1 {
		carried &= uint16(g.octets[1]) << 8
	}
	for _, m := range c.table.matches(nil, g.addresses, &scps.Compressed{ID: id}, c.reading()) {
		m.conn.ends[m.from].forget(carried)
		if !c.Decompress {
			c.noteForeign(m.conn)
		}
	}
}
