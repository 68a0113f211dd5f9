package block

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

// SNACKOpen returns the request that opens a snack context.
func SNACKOpen(slot uint16, next uint32, unit uint16) Request {
	data := binary.BigEndian.AppendUint32(make([]byte, 0, 6), next)
	return Request{Op: OpOpen, Arg: slot, Data: binary.BigEndian.AppendUint16(data, unit)}
}

// SNACKSegment returns the request that records a received range.
func SNACKSegment(slot uint16, got snack.Range) Request {
	data := binary.BigEndian.AppendUint32(make([]byte, 0, 8), got.Start)
	return Request{Op: OpSegment, Arg: slot, Data: binary.BigEndian.AppendUint32(data, got.End)}
}

// SNACKReport returns the request for the ACK number and at most space octets
// of options.
func SNACKReport(slot uint16, long bool, space uint8) Request {
	r := Request{Op: OpReport, Arg: slot, Data: []byte{space}}
	if long {
		r.Flags = FlagLong
	}
	return r
}

var snackRequestLen = [...]int{OpSegment: 8, OpOpen: 6, OpClose: 0, OpReport: 1}

func startSNACK(p Params) process {
	slots := make([]*snack.Receiver, p.Contexts)
	return func(dst []byte, r Request) ([]byte, status.Status) {
		if len(r.Data) != snackRequestLen[r.Op] {
			return dst, status.BadRequest
		}
		if r.Op == OpOpen {
			c := snack.NewReceiver(p.Ranges)
			s := c.Open(binary.BigEndian.Uint32(r.Data), binary.BigEndian.Uint16(r.Data[4:]))
			if s == status.OK {
				slots[r.Arg] = c
			}
			return dst, s
		}
		c := slots[r.Arg]
		switch {
		case c == nil:
			return dst, status.NoContext
		case r.Op == OpClose:
			slots[r.Arg] = nil
			return dst, status.OK
		case r.Op == OpSegment:
			s := c.Add(snack.Range{Start: binary.BigEndian.Uint32(r.Data), End: binary.BigEndian.Uint32(r.Data[4:])})
			return binary.BigEndian.AppendUint32(dst, c.Ack()), s
		}
		dst = binary.BigEndian.AppendUint32(dst, c.Ack())
		if r.Flags&FlagLong != 0 {
			return c.AppendLong(dst, int(r.Data[0])), status.OK
		}
		return c.AppendShort(dst, int(r.Data[0])), status.OK
	}
}
