package convert

import (
	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

func (c *converter) planTCP(f *Frame) reason {
	var tcp scps.TCP
	if tcp.Parse(f.packet.Payload()) != nil {
		return reason(status.MalformedTransport)
	}
	k, from := keyOf(f.packet.Addresses(), tcp.SrcPort, tcp.DstPort)
	if tcp.Flags&scps.SYN != 0 {
		return c.planSYN(f, &tcp, k, from)
	}
	conn := c.table.find(k)
	if conn != nil {
		conn.noteFlags(from, tcp.Flags&scps.FIN != 0, tcp.Flags&scps.RST != 0)
	}
	if c.Decompress {
		if conn != nil {
			c.follow(f, &tcp, &conn.ends[from])
		}
		return notCompressed
	}

	why := c.planCompress(f, conn, from)
	if why == reason(status.Damaged) {
		// A reader that has it unfinished, or cut off, cannot tell that it did not count.
		conn.ends[from].doubt(tcpNumbers(&tcp))
	}
	lacksHandshake := why == noHandshake || why == halfHandshake
	if why == reason(status.Damaged) || lacksHandshake && !intact(f.packet) {
		c.noteDamage(f.packet, &tcp)
	}
	return why
}

func (c *converter) planCompress(f *Frame, conn *connection, from int) reason {
	switch {
	case conn == nil:
		return noHandshake
	case conn.halfOpen():
		return halfHandshake
	case conn.foreign:
		return mixed
	}
	e := &conn.ends[from]
	id, ok := compress.Negotiate(c.Dialect, e.offer, conn.ends[1-from].offer)
	if !ok {
		return notNegotiated
	}
	f.Dialect = c.Dialect
	return reason(c.send(f, e, id, compress.Mode{Dialect: c.Dialect, Stateless: c.Stateless}))
}

// follow shows the decompressor an uncompressed segment, whose numbers the next
// compressed header may leave out.
func (c *converter) follow(f *Frame, tcp *scps.TCP, e *end) {
	if !e.opened {
		e.forget(bothNumbers)
		return
	}
	var s status.Status
	if c.resident(e) {
		s = c.send(f, e, e.shadow.ID, compress.Mode{})
	} else {
		c.scratch, s = e.shadow.Decompress(c.scratch[:0], f.packet, compress.Mode{})
	}
	switch {
	case s == status.Uncompressed:
		e.known = bothNumbers
	case unfinished(f.packet, tcp): // good on the wire, but not to a compressor that saw it like this
		e.doubt(tcpNumbers(tcp))
	}
}

func (c *converter) planRestore(f *Frame) reason {
	var h scps.Compressed
	if h.Parse(f.packet.Payload()) != nil {
		return reason(status.MalformedTransport)
	}
	sum := pseudoProtocol(f.packet)
	mitre := c.Dialect == compress.MITRE
	if c.Auto {
		mitre = sum == ip.TCP
	}
	only := c.reading()
	switch {
	case sum == 0:
		if capture.HeaderUnfinished(f.packet) {
			c.noteSkipped(f)
		}
		return reason(status.Damaged)
	case sum == ip.TCP && !mitre:
		return looksMITRE
	case mitre:
		only = ownID
	}
	m, why := c.table.resolve(f.packet.Addresses(), &h, only)
	if why != converted {
		return why
	}
	if mitre {
		f.Dialect = compress.MITRE
	} else if m.reading == peerID {
		f.Dialect = compress.IPEP
	}
	e := &m.conn.ends[m.from]
	start := len(c.expected)
	s := c.send(f, e, h.ID, compress.Mode{Dialect: f.Dialect, Strict: sum == ip.TCP})
	if s != status.OK {
		e.doubt(compressedNumbers(&h))
		return reason(s)
	}
	e.known |= h.Bits & bothNumbers
	growth := len(c.expected) - start - len(f.packet)
	switch {
	case e.known != bothNumbers && e.missed:
		return missedNumbers
	case e.known != bothNumbers:
		return unknownNumbers
	case growth > f.Room():
		return outgrowsLink
	}
	return converted
}

// reading returns whose ID the options say that compressed headers in the input carry.
func (o *Options) reading() reading {
	switch {
	case o.Auto || !o.Decompress:
		return unknownID
	case o.Dialect == compress.IPEP:
		return peerID
	}
	return ownID
}

// pseudoProtocol returns the protocol number with which the checksums of a
// compressed packet are right, or zero.
func pseudoProtocol(p ip.Packet) uint8 {
	if checksum.HeaderValid(p) {
		sum := checksum.Sum(p.Payload(), 0)
		for _, protocol := range [...]uint8{ip.Compressed, ip.TCP} {
			if checksum.Add(sum, checksum.Pseudo(p, protocol, len(p.Payload()))) == 0xffff {
				return protocol
			}
		}
	}
	return 0
}

// noteCompressed keeps compress away from a connection, or an ID, that the input
// has compressed headers for.
func (c *converter) noteCompressed(p ip.Packet) {
	var h scps.Compressed
	sum := pseudoProtocol(p)
	if sum == 0 || h.Parse(p.Payload()) != nil {
		return
	}
	only := unknownID
	if sum == ip.TCP {
		only = ownID
	}
	m, why := c.table.resolve(p.Addresses(), &h, only)
	if why == converted {
		c.noteForeign(m.conn)
	}
}

func (c *converter) noteForeign(conn *connection) {
	conn.foreign = true
	if conn.minted {
		c.summary.clashes++
	}
}

func (c *converter) noteDamage(p ip.Packet, tcp *scps.TCP) {
	if unfinished(p, tcp) {
		c.summary.unfinished++
	}
}

func (c *converter) resident(e *end) bool { return e.loaded && c.slots[e.slot] == e }

// send queues a packet for the block, after an open if its context is not there.
// It returns the status that the block must give.
func (c *converter) send(f *Frame, e *end, id uint8, m compress.Mode) (s status.Status) {
	if !c.resident(e) || e.shadow.ID != id {
		if c.slots[e.slot] != e {
			e.slot, c.nextSlot = uint16(c.nextSlot), (c.nextSlot+1)%len(c.slots)
			c.slots[e.slot] = e
		}
		e.loaded, e.shadow.ID = true, id
		c.queue(f, block.HeaderOpen(e.slot, e.shadow), Response{})
	}
	start := len(c.expected)
	if c.Decompress {
		c.expected, s = e.shadow.Decompress(c.expected, f.packet, m)
	} else {
		c.expected, s = e.shadow.Compress(c.expected, f.packet, m)
	}
	c.queue(f, block.HeaderPacket(e.slot, m, f.packet), Response{c.expected[start:], s})
	return s
}
