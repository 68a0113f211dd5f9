package stimulus

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
)

const (
	kindMSS, mssLen = 2, 4
	defaultMSS      = 536 // RFC 9293 3.7.1
	timestampsSpace = 12  // with padding
)

// segments plays the receiver of each direction, and asks for a report after
// every segment.
func segments(p block.Params) source {
	table := newSlots[flow](p.Contexts)
	var options ipep.Options
	return func(f frame, send sender) {
		tcp, ok := tcpOf(f.plain)
		if !ok {
			return
		}
		mss, inUse := defaultMSS, 0
		if value := option(&tcp, kindMSS, mssLen); value != nil {
			mss = int(binary.BigEndian.Uint16(value))
		}
		if option(&tcp, scps.KindTimestamps, scps.TimestampsLen) != nil {
			inUse = timestampsSpace
		}
		got := snack.Range{Start: tcp.Seq, End: tcp.Seq + uint32(len(f.plain.Payload())-tcp.Len())}
		if options.Parse(f.plain.Payload()) == nil {
			got.End -= uint32(options.OptionData) // I-PEP 5.2.4
		}
		if tcp.Flags&(scps.SYN|scps.FIN) != 0 {
			got.End++
		}

		slot, fresh := table.slot(flowOf(f.plain, &tcp))
		if fresh || tcp.Flags&scps.SYN != 0 {
			send("open", block.SNACKOpen(slot, tcp.Seq, uint16(max(mss-inUse, 1))))
		}
		send("segment", block.SNACKSegment(slot, got))
		send("short report", block.SNACKReport(slot, false, uint8(scps.MaxOptions-inUse)))
		send("long report", block.SNACKReport(slot, true, uint8(scps.MaxOptions-inUse)))
	}
}
