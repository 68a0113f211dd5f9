package main

import (
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
)

func cardGroups() []group {
	var blocks []constant
	for _, b := range block.All() {
		blocks = append(blocks, constant{upper(b.Name), int(b.ID)})
	}
	register := func(name string, r card.Register) constant { return constant{name, int(r)} }
	return []group{
		{"Each block's number on the card.", "BLOCK_", 0, append(blocks, constant{"COUNT", len(blocks)})},
		{"The card's registers.", "REG_", 12, []constant{
			register("IDENTITY", card.RegIdentity), register("VERSION", card.RegVersion), register("BLOCKS", card.RegBlocks),
			register("CONTEXTS", card.RegContexts), register("RANGES", card.RegRanges),
			register("MAX_PACKET", card.RegMaxPacket), register("MAX_STORED", card.RegMaxStored),
			register("RESET", card.RegReset), register("TOKEN", card.RegToken), register("CLOCKS", card.RegClocks),
			register("REQUESTS", card.RegRequests), register("ERRORS", card.RegErrors),
			register("REQUEST_BEATS", card.RegRequestBeats), register("RESPONSE_BEATS", card.RegResponseBeats),
			register("HEADERS_SENT", card.RegHeadersSent), register("HEADERS_RECEIVED", card.RegHeadersReceived),
			register("HEADERS_FAILED", card.RegHeadersFailed), register("BAD_FRAMES", card.RegBadFrames),
			register("REWINDS", card.RegRewinds), register("SUBMISSION_BASE", card.RegSubmissionBase),
			register("COMPLETION_BASE", card.RegCompletionBase), register("PROGRESS_BASE", card.RegProgressBase),
			register("RING_BITS", card.RegRingBits), register("CONTROL", card.RegControl),
			register("SUBMISSION_TAIL", card.RegSubmissionTail), register("SUBMISSION_HEAD", card.RegSubmissionHead),
			register("COMPLETION_TAIL", card.RegCompletionTail), register("COMPLETION_HEAD", card.RegCompletionHead),
			register("FAULT", card.RegFault),
		}},
		{"What they hold.", "", 32, []constant{
			{"CARD_IDENTITY", card.Identity}, {"CARD_VERSION", card.Version},
			{"CONTROL_RUN", card.ControlRun}, {"CONTROL_INTERRUPT", card.ControlInterrupt}, {"CONTROL_CHECK", card.ControlCheck},
			{"FAULT_READ", card.FaultRead}, {"FAULT_WRITE", card.FaultWrite}, {"FAULT_DOORBELL", card.FaultDoorbell},
			{"MIN_RING_BITS", card.MinRingBits}, {"MAX_RING_BITS", card.MaxRingBits},
		}},
		{"Octets in a fragment and in a serial frame's header; fragments in a window.", "", 0, []constant{
			{"MAX_FRAGMENT", card.MaxFragment}, {"FRAME_HEADER_LEN", card.FrameHeaderLen}, {"FRAME_WINDOW", card.FrameWindow},
		}},
		{"Fields of a serial frame.", "", 8, []constant{
			{"FRAME_VERSION", card.FrameVersion}, {"FRAME_DATA", card.FrameData}, {"FRAME_LAST", card.FrameLast},
			{"FRAME_HELLO", card.FrameHello}, {"FRAME_REWIND", card.FrameRewind}, {"REGISTER_BLOCK", card.RegisterBlock},
		}},
	}
}
