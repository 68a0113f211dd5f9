package adapter

import (
	"cmp"
	"fmt"
	"math/bits"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
)

// The parts of s_axis_tuser.
const (
	operationBits, flagsBits, argumentBits = 8, 8, 16

	operation = "request_user[31:24]"
	flags     = "request_user[23:16]"
	argument  = "request_user[15:0]"
)

// requestSide takes requests from the contract's side, but only while the result side has
// room to remember them.
func (b *builder) requestSide(dataBits int) {
	valid, ready := "s_axis_tvalid", "s_axis_tready"
	if b.Map.Result != nil {
		valid, ready = "admitted_tvalid", "admitted_tready"
		b.declare(1, "room", valid, ready)
		b.assignments = append(b.assignments,
			"assign admitted_tvalid = s_axis_tvalid && room;",
			"assign s_axis_tready = admitted_tready && room;")
	}
	r := b.Map.Request
	if r == nil {
		b.contractSide(coremap.RequestPrefix, map[string]string{"s_axis_tvalid": valid, "s_axis_tready": ready})
		return
	}

	lanes, fieldOctets := dataBits/8, max(1, r.FieldOctets())
	busLanes := max(1, lanes)
	b.declare(1, "header_valid", "request_valid", "request_first", "request_last", "request_asking", "request_asked", "request_ended")
	b.declare(8*fieldOctets, "request_fields")
	b.declare(32, "request_user", "request_length", "request_empty")
	b.declare(8*busLanes, "request_data")
	b.declare(busLanes, "request_keep")

	b.drive(r.HeaderValid, oneBit, "header_valid", 1)
	b.drive(r.Valid, oneBit, "request_valid", 1)
	b.drive(r.First, oneBit, "request_first", 1)
	b.drive(r.Last, oneBit, "request_last", 1)
	b.driveData(r, dataBits)
	b.driveUser(r)
	for _, f := range r.Fields {
		top := 8*(fieldOctets-f.First) - 1
		b.drive(f.Port, atLeast(f.Bits()), fmt.Sprintf("request_fields[%d:%d]", top, top+1-f.Bits()), f.Bits())
	}

	// Two answers of two clocks each would overlap.
	loneGap := 0
	if b.takesTwoClocks() {
		loneGap = 1
	}
	b.instantiate("pg_adapter_request", "adapter_request", coremap.Reset, []pin{
		{"DATA_W", "DATA_W"},
		{"OCTETS", b.octets},
		{"LANES", lanes},
		{"FIELD_OCTETS", fieldOctets},
		{"PREFIX", r.Prefix},
		{"FROM", r.From},
		{"GAP", r.Gap},
		{"LONE_GAP", loneGap},
		{"BIG_ENDIAN", r.BigEndian},
		{"UNBROKEN", r.Unbroken},
		{"HAS_HEADER", r.HeaderValid.Given()},
		{"MAY_LEAD", r.HeaderReady.Given() && r.Data.Given() && !r.Length.Given() && r.Gap == 0},
		{"HAS_VALID", r.Valid.Given()},
		{"HAS_READY", r.Ready.Given()},
	}, []pin{
		{"s_axis_tvalid", valid},
		{"s_axis_tready", ready},
		same("s_axis_tlast"),
		same("s_axis_tdata"),
		same("s_axis_tkeep"),
		same("s_axis_tuser"),
		{"whole", "request_stored"},
		same("recovering"),
		same("header_valid"),
		{"header_ready", b.read(r.HeaderReady, oneBit, "1'b1")},
		{"fields", "request_fields"},
		{"user", "request_user"},
		{"length", "request_length"},
		{"valid", "request_valid"},
		{"ready", b.read(r.Ready, oneBit, "1'b1")},
		{"first", "request_first"},
		{"last", "request_last"},
		{"data", "request_data"},
		{"keep", "request_keep"},
		{"empty", "request_empty"},
		{"asking", "request_asking"},
		{"asked", "request_asked"},
		{"ended", "request_ended"},
		{"answered", "m_axis_tvalid && m_axis_tready && m_axis_tlast"},
	})
}

func (b *builder) driveData(r *coremap.Request, dataBits int) {
	data, keep, empty := anyOctets, anySize, anySize
	stated := cmp.Or(b.Width, r.Width)
	if stated != 0 {
		data = exactly(stated)
	}
	lanes := dataBits / 8
	if data.allows(dataBits) {
		keep, empty = exactly(lanes), atLeast(max(1, bits.Len(uint(lanes-1))))
	}
	b.drive(r.Data, data, "request_data", dataBits)
	b.drive(r.Keep, keep, "request_keep", lanes)
	b.drive(r.Empty, empty, "request_empty", 32)
	b.drive(r.Length, atLeast(1), "request_length", 32)
}

func (b *builder) driveUser(r *coremap.Request) {
	highestOp := uint8(1)
	for _, op := range b.Map.Block.Ops {
		highestOp = max(highestOp, op.Code)
	}
	b.drive(r.Operation, atLeast(bits.Len8(highestOp)), operation, operationBits)
	b.drive(r.Flags, atLeast(flagsBits), flags, flagsBits)

	// A slot past the last is sent only to a core that can say so.
	slotBits := argumentBits
	if b.Map.Block.HasContexts && !b.Map.RefusesSlots() {
		slotBits = max(1, bits.Len(uint(b.Params.Contexts-1)))
	}
	b.drive(r.Argument, atLeast(slotBits), argument, argumentBits)
}
