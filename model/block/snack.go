package block

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

// FlagLong asks a snack report for the long form.
const FlagLong = 0x01

var (
	ackNumber   = number("ack", "ACK number", 4)
	snackReport = Layout{ackNumber, rest("options", "SNACK options that fit the space", FormSNACKs)}
)

// SNACK is the block snack.
var SNACK = &Block{
	Name: "snack", ID: 4, Widths: only64, HasContexts: true, HasRanges: true,
	Summary: "Records received ranges, and reports the holes as SNACK options",
	Ops: []Op{
		{
			Name: "segment", Code: OpSegment,
			Request: Layout{
				number("start", "first sequence number received", 4),
				number("end", "sequence number after the last", 4),
			},
			Response: Layout{ackNumber},
			Statuses: []status.Status{
				status.OK, status.BadRequest, status.BadSlot, status.NoContext, status.TableFull, status.OutOfWindow,
			},
		},
		opOpen(Layout{
			number("next", "next sequence number", 4),
			number("unit", "user data in a full segment", 2),
		}),
		opClose,
		{
			Name: "report", Code: OpReport, Flags: []Flag{{"long", FlagLong}},
			Request:  Layout{number("space", "octets of option space", 1)},
			Response: snackReport,
			Statuses: []status.Status{status.OK, status.BadRequest, status.BadSlot, status.NoContext},
			agrees:   by(optionsAreAsAsked),
		},
	},
	start: startSNACK,
}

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

func startSNACK(p Params) process {
	slots := make([]*snack.Receiver, p.Contexts)
	return func(dst []byte, r Request) ([]byte, status.Status) {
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

// optionsAreAsAsked wants whole SNACK options, within the space and in the form asked for.
func optionsAreAsAsked(r Request, response []byte, _ status.Status) bool {
	options := snackReport.Field(response, "options")
	space, long := int(r.Data[0]), r.Flags&FlagLong != 0
	if len(options) > space {
		return false
	}
	for len(options) >= scps.ShortSNACKLen {
		kind, length := options[0], int(options[1])
		whole := length >= scps.ShortSNACKLen && length <= len(options)
		allowed := long || length == scps.ShortSNACKLen
		if kind != scps.KindSNACK || !whole || !allowed {
			return false
		}
		options = options[length:]
	}
	return len(options) == 0
}
