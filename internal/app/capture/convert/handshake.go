package convert

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

func (c *converter) planSYN(f *Frame, tcp *scps.TCP, k key, from int) reason {
	s := c.table.meetSYN(tcp, k, from)
	sound := intact(f.packet)
	if !sound {
		c.noteDamage(f.packet, tcp)
	}
	offer, found := scps.FindCapabilities(tcp.Options)
	why := notCompressed
	if !c.Decompress {
		var granted scps.Capabilities
		granted, why = c.offerCompression(f, tcp, s.conn, from, offer)
		if why == offered {
			offer, found = granted, true
		}
	}
	s.record(tcp, offer, found, sound)
	return why
}

// offerCompression makes a SYN offer compression, as a gateway would. An ID that
// it has already stays, since compressed headers with that ID may follow.
func (c *converter) offerCompression(f *Frame, tcp *scps.TCP, conn *connection, from int, offer scps.Capabilities) (scps.Capabilities, reason) {
	// SCPS-TP table 3-1, note 2. A SYN that the capture has later will get its offer then.
	peer := &conn.ends[1-from]
	unanswerable := tcp.Flags&scps.ACK != 0 && peer.opened && peer.offer.ID == 0
	offersAlready := offer.ID != 0 && offer.Bits&scps.CapCompress != 0
	if conn.foreign || unanswerable || offersAlready {
		return offer, reason(status.SYN)
	}
	var space [scps.MaxOptions + scps.CapabilitiesLen]byte
	options, at, why := withCapabilities(space[:0], tcp.Options)
	growth := len(options) - len(tcp.Options)
	if why == offered && growth > min(ip.MaxPacket-len(f.packet), f.Room()) {
		why = noRoom
	}
	if why != offered {
		return offer, why
	}
	if offer.ID == 0 {
		offer.ID = conn.chooseID(from)
		if offer.ID == 0 {
			return offer, noID
		}
		conn.minted = true
	}
	offer.Bits |= scps.CapCompress
	offer.Append(options[:at])
	c.scratch = withOptions(c.scratch[:0], f.packet, *tcp, options)
	c.replace(f, c.scratch)
	return offer, offered
}

// withCapabilities appends a list of options that has a place for Capabilities,
// and returns its offset.
func withCapabilities(dst, options []byte) (list []byte, at int, why reason) {
	at = -1
	packed := append(dst, make([]byte, scps.CapabilitiesLen)...)
	for rest := options; ; {
		option, after, ok := scps.NextOption(rest)
		if !ok {
			return nil, 0, reason(status.BadOptions)
		}
		if option == nil {
			break
		}
		kind := option[0]
		switch {
		case kind == scps.KindMD5 || kind == scps.KindAO:
			return nil, 0, reason(status.Authenticated)
		case kind == scps.KindCapabilities && at < 0:
			// With an offer put before it, this would be read as extended capabilities, and
			// might make options of the payload (I-PEP 5.2.2, 5.2.4).
			if len(option) != scps.CapabilitiesLen {
				return nil, 0, reason(status.BadOptions)
			}
			at = len(options) - len(after) - len(option)
		}
		packed, rest = append(packed, option...), after
	}
	switch {
	case at >= 0:
		return append(dst, options...), at, offered
	case len(options) < scps.MaxOptions:
		return append(packed[:scps.CapabilitiesLen], options...), 0, offered
	case len(packed) > scps.MaxOptions:
		return nil, 0, noRoom
	}
	return append(packed, make([]byte, -len(packed)&3)...), 0, offered
}

// withOptions appends p with other TCP options. Its checksums are updated, not
// computed, so a damaged packet stays damaged (RFC 1624), and an unfinished one
// unfinished.
func withOptions(dst []byte, p ip.Packet, tcp scps.TCP, options []byte) []byte {
	was := tcp.Len()
	tcp.Options = options
	q := ip.Packet(append(tcp.Append(append(dst, p[:p.HeaderLen()]...)), p.Payload()[was:]...))
	capture.SetLength(q)
	before := checksum.Sum(p.Payload()[:was], uint16(len(p.Payload())))
	after := checksum.Sum(q.Payload()[:tcp.Len()], uint16(len(q.Payload())))
	field := checksum.Update(tcp.Checksum, before, after)
	switch {
	case capture.SegmentValid(p, ip.TCP):
	case tcp.Checksum == capture.Pseudo(p, ip.TCP, len(p.Payload())):
		field = capture.Pseudo(q, ip.TCP, len(q.Payload()))
	case capture.Unfinished(p, tcp.Checksum): // in a form that has no length
		field = tcp.Checksum
	}
	binary.BigEndian.PutUint16(q.Payload()[tcpChecksumAt:], field)
	return q
}

type idSet [4]uint64

func (s *idSet) add(id uint8)      { s[id/64] |= 1 << (id % 64) }
func (s *idSet) has(id uint8) bool { return s[id/64]&(1<<(id%64)) != 0 }

// chooseID returns an ID for an end to announce, or zero if none is left. End 0
// gets k and end 1 gets 256-k, so that an ID also tells whose it is, and with
// that the dialect.
func (c *connection) chooseID(from int) uint8 {
	if id := c.ends[from].offer.ID; id != 0 {
		return id
	}
	mirrored := -c.ends[1-from].offer.ID
	if mirrored != 0 && c.rival(from, mirrored) == nil && !c.pair.strays.has(mirrored) {
		return mirrored
	}
	taken := c.pair.strays
	var spare *connection
	for _, other := range c.pair.holders {
		taken.add(other.ends[0].offer.ID)
		taken.add(other.ends[1].offer.ID)
		canSpare := other != c && (other.closed() || other.halfOpen())
		if canSpare && (spare == nil || other.sparerThan(spare)) {
			spare = other
		}
	}
	for k := uint8(1); k < 128; k++ {
		if !taken.has(k) && !taken.has(-k) {
			return [2]uint8{k, -k}[from]
		}
	}
	if spare == nil {
		return 0
	}
	if id := spare.ends[from].offer.ID; id != 0 {
		return id
	}
	if id := -spare.ends[1-from].offer.ID; c.rival(from, id) == nil {
		return id
	}
	return 0
}

// sparerThan orders closed connections before half-open ones, and then by age.
func (c *connection) sparerThan(other *connection) bool {
	if c.closed() != other.closed() {
		return c.closed()
	}
	return c.used < other.used
}
