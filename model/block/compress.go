package block

import (
	"bytes"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// OpPacket is the main operation of compress and decompress.
const OpPacket = 0

// The flags of compress and decompress, besides FlagMITRE.
const (
	FlagStateless = 0x02 // compress packet: the stateless policy
	FlagStrict    = 0x04 // decompress packet: with FlagMITRE, accept only protocol 6
	FlagResume    = 0x08 // compress open: the far end has the context's numbers already
)

var headerContext = Layout{
	number("source-port", "source port", 2),
	number("destination-port", "destination port", 2),
	number("seq", "sequence number", 4),
	ackNumber,
	number("window", "window", 2),
	number("id", "connection ID", 1),
}

// Compress is the block compress.
var Compress = &Block{
	Name: "compress", ID: 5, Widths: from64Up, HasContexts: true,
	Summary: "Turns a TCP header into a compressed SCPS-TP header",
	Ops: []Op{
		{
			Name: "packet", Code: OpPacket, Flags: []Flag{mitre, {"stateless", FlagStateless}},
			Request:  wholePacket,
			Response: wholePacket,
			Statuses: []status.Status{
				status.OK, status.Damaged, status.Fragment, status.ExtensionHeader, status.OtherProtocol,
				status.SYN, status.NoACK, status.ReservedBits, status.UrgentPointer, status.ECN,
				status.BadOptions, status.Authenticated,
				status.BadSlot, status.NoContext, status.WrongContext, status.MalformedIP, status.MalformedTransport,
			},
			agrees: by(func(r Request, response []byte, s status.Status) bool {
				return passedOnOrConverted(r.Data, response, s)
			}),
		},
		opOpen(headerContext, Flag{"resume", FlagResume}),
		opClose,
	},
	start:   startCompress,
	largest: largestHeaderPacket,
}

// Decompress is the block decompress.
var Decompress = &Block{
	Name: "decompress", ID: 6, Widths: from64Up, HasContexts: true,
	Summary: "Restores a TCP header from a compressed one",
	Ops: []Op{
		{
			Name: "packet", Code: OpPacket, Flags: []Flag{mitre, {"strict", FlagStrict}},
			Request:  wholePacket,
			Response: wholePacket,
			Statuses: []status.Status{
				status.OK, status.Damaged, status.Fragment, status.ExtensionHeader, status.OtherProtocol,
				status.Uncompressed,
				status.TooLong, status.BadSlot, status.NoContext, status.WrongContext, status.MalformedIP,
				status.MalformedTransport, status.BadIPChecksum, status.BadChecksum,
			},
			agrees: by(func(r Request, response []byte, s status.Status) bool {
				return passedOnOrConverted(response, r.Data, s)
			}),
		},
		opOpen(headerContext),
		opClose,
	},
	start:   startDecompress,
	largest: largestHeaderPacket,
}

func largestHeaderPacket() []Request {
	return []Request{HeaderOpen(0, exampleConnection), {Op: OpPacket, Data: examplePacket(ip.MaxPacket)}}
}

// HeaderOpen returns the request that opens a context in compress or
// decompress. c.Primed sets FlagResume, which only compress accepts.
func HeaderOpen(slot uint16, c compress.Context) Request {
	data := make([]byte, 0, headerContext.Len())
	data = binary.BigEndian.AppendUint16(data, c.SrcPort)
	data = binary.BigEndian.AppendUint16(data, c.DstPort)
	data = binary.BigEndian.AppendUint32(data, c.Seq)
	data = binary.BigEndian.AppendUint32(data, c.Ack)
	data = binary.BigEndian.AppendUint16(data, c.Window)
	r := Request{Op: OpOpen, Arg: slot, Data: append(data, c.ID)}
	if c.Primed {
		r.Flags = FlagResume
	}
	return r
}

// HeaderPacket returns the request that passes a packet through compress or
// decompress. Only compress accepts m.Stateless, and only decompress m.Strict.
func HeaderPacket(slot uint16, m compress.Mode, packet []byte) Request {
	r := Request{Op: OpPacket, Arg: slot, Data: packet}
	if m.Dialect == compress.MITRE {
		r.Flags |= FlagMITRE
	}
	if m.Stateless {
		r.Flags |= FlagStateless
	}
	if m.Strict {
		r.Flags |= FlagStrict
	}
	return r
}

func startCompress(p Params) process   { return startHeaders(p, (*compress.Context).Compress) }
func startDecompress(p Params) process { return startHeaders(p, (*compress.Context).Decompress) }

func startHeaders(p Params, convert func(*compress.Context, []byte, []byte, compress.Mode) ([]byte, status.Status)) process {
	slots := make([]compress.Context, p.Contexts) // an ID of zero marks a closed slot
	return func(dst []byte, r Request) ([]byte, status.Status) {
		c := &slots[r.Arg]
		switch {
		case r.Op == OpOpen:
			return dst, openHeaders(c, r)
		case c.ID == 0:
			return dst, status.NoContext
		case r.Op == OpClose:
			*c = compress.Context{}
			return dst, status.OK
		}
		m := compress.Mode{Stateless: r.Flags&FlagStateless != 0, Strict: r.Flags&FlagStrict != 0}
		if r.Flags&FlagMITRE != 0 {
			m.Dialect = compress.MITRE
		}
		return convert(c, dst, r.Data, m)
	}
}

func openHeaders(c *compress.Context, r Request) status.Status {
	b := r.Data
	opened := compress.Context{
		SrcPort: binary.BigEndian.Uint16(b),
		DstPort: binary.BigEndian.Uint16(b[2:]),
		Seq:     binary.BigEndian.Uint32(b[4:]),
		Ack:     binary.BigEndian.Uint32(b[8:]),
		Window:  binary.BigEndian.Uint16(b[12:]),
		ID:      b[14],
		Primed:  r.Flags&FlagResume != 0,
	}
	if opened.ID == 0 {
		return status.BadRequest
	}
	*c = opened
	return status.OK
}

// passedOnOrConverted compares a packet on the side of TCP with the same one on the link.
func passedOnOrConverted(plain, onLink []byte, s status.Status) bool {
	p, plainErr := ip.Parse(plain)
	q, linkErr := ip.Parse(onLink)
	if plainErr != nil || linkErr != nil {
		return false
	}
	if p.Protocol() == q.Protocol() {
		excused := s != status.OK && (s != status.Uncompressed || p.Protocol() == ip.TCP)
		return excused && bytes.Equal(p, q)
	}
	converted := s == status.OK || s == status.Damaged
	return converted && p.Protocol() == ip.TCP && q.Protocol() == ip.Compressed && sameSegment(p, q)
}

// sameSegment compares what a compressed header carries with the TCP header, and the data.
func sameSegment(plain, compressed ip.Packet) bool {
	var full scps.TCP
	var short scps.Compressed
	if full.Parse(plain.Payload()) != nil || short.Parse(compressed.Payload()) != nil {
		return false
	}
	sameSeq := short.Bits&scps.BitS == 0 || short.Seq == full.Seq
	sameAck := short.Bits&scps.BitA == 0 || short.Ack == full.Ack
	sameFIN := (short.Bits&scps.BitFIN == 0) == (full.Flags&scps.FIN == 0)
	return sameSeq && sameAck && sameFIN &&
		bytes.Equal(plain.Addresses(), compressed.Addresses()) &&
		bytes.Equal(plain.Payload()[full.Len():], compressed.Payload()[short.Len():])
}
