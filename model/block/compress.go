package block

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/status"
)

const contextLen = 15

// HeaderOpen returns the request that opens a context in compress or
// decompress. c.Primed sets FlagResume, which only compress accepts.
func HeaderOpen(slot uint16, c compress.Context) Request {
	data := make([]byte, 0, contextLen)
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
		c, b := &slots[r.Arg], r.Data
		switch {
		case r.Op == OpOpen && (len(b) != contextLen || b[14] == 0), r.Op == OpClose && len(b) != 0:
			return dst, status.BadRequest
		case r.Op == OpOpen:
			*c = compress.Context{
				SrcPort: binary.BigEndian.Uint16(b), DstPort: binary.BigEndian.Uint16(b[2:]),
				Seq: binary.BigEndian.Uint32(b[4:]), Ack: binary.BigEndian.Uint32(b[8:]),
				Window: binary.BigEndian.Uint16(b[12:]), ID: b[14], Primed: r.Flags&FlagResume != 0,
			}
			return dst, status.OK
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
		return convert(c, dst, b, m)
	}
}
