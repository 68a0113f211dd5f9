package adapter

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

const checksumBits = 16

// A beat is the expressions for one beat of the core's answer, with its first octet lowest.
type beat struct {
	lanes            int
	data, keep, last string
}

func (b *builder) resultSide() {
	r := b.Map.Result
	if r == nil {
		b.contractSide(coremap.ResultPrefix, nil)
		return
	}
	answer := b.answer(r)
	b.declare(1, "result_ready", "result_stalled", "answer_push", "answer_last")
	b.declare(8*answer.lanes, "answer_data")
	b.declare(answer.lanes, "answer_keep")
	b.declare(8, "answer_status")
	b.assignments = append(b.assignments, "assign answer_data = "+answer.data+";")
	b.drive(r.Ready, oneBit, "result_ready", 1)
	b.collect(r, answer)
	b.respond(r, answer.lanes)
}

// takesTwoClocks reports whether a checksum comes an octet at a time.
func (b *builder) takesTwoClocks() bool {
	r := b.Map.Result
	return r != nil && r.Latency != nil && coremap.GivesChecksum(b.Map.Block) && b.widthOf(r.Value) == 8
}

func (b *builder) answer(r *coremap.Result) beat {
	if r.Value.Given() {
		return b.value(r)
	}
	lanes := max(1, b.widthOf(r.Data)/8)
	kept := "1'b0" // a core that gives only a status
	if r.Data.Given() {
		kept = ones(lanes)
	}
	return beat{
		lanes: lanes,
		data:  b.read(r.Data, anyOctets, "'0"),
		keep:  b.read(r.Keep, exactly(lanes), kept),
		last:  b.read(r.Last, oneBit, "1'b1"),
	}
}

// value puts a number's highest octet first.
func (b *builder) value(r *coremap.Result) beat {
	want := anyOctets
	if coremap.GivesChecksum(b.Map.Block) && !b.takesTwoClocks() {
		want = exactly(checksumBits)
	}
	lanes := max(1, b.widthOf(r.Value)/8)
	b.declare(8*lanes, "result_value")
	b.assignments = append(b.assignments, "assign result_value = "+b.read(r.Value, want, "'0")+";")
	var octets []string
	for lane := range lanes {
		octets = append(octets, fmt.Sprintf("result_value[%d:%d]", 8*lane+7, 8*lane))
	}
	if r.LittleEndian && !coremap.GivesChecksum(b.Map.Block) { // a checksum is swapped once it is whole
		slices.Reverse(octets)
	}
	return beat{lanes: lanes, data: "{" + strings.Join(octets, ", ") + "}", keep: ones(lanes), last: "1'b1"}
}

func (b *builder) collect(r *coremap.Result, answer beat) {
	var raised []string
	code := ""
	for _, s := range r.Statuses {
		port := b.read(s.Port, oneBit, "1'b0")
		raised = append(raised, port)
		code += fmt.Sprintf("%s ? %s : ", port, statusLiteral(s.Status))
	}
	latency := -1
	if r.Latency != nil {
		latency = *r.Latency
	}
	asking, asked, ended := "request_asking", "request_asked", "request_ended"
	reset := "resetting || recovering"
	if b.Map.Request == nil {
		asking, ended = "admitted_tvalid", "s_axis_tvalid && s_axis_tready && s_axis_tlast"
		asked, reset = ended, coremap.Reset
	}
	ready := "1'b1"
	if r.Ready.Given() {
		ready = "result_ready"
	}
	serial := r.Data.Given() && answer.lanes == 1
	b.instantiate("pg_adapter_result", "adapter_result", reset, []pin{
		{"LANES", answer.lanes},
		{"LATENCY", latency},
		{"TWO_CLOCKS", b.takesTwoClocks()},
		{"RUNS", serial && r.Valid.Given() && !r.Last.Given()},
		{"STATUS_WITH_VALID", b.Timing.CountsWithValid()},
		{"STATUS_ALONE", b.Timing.MayStandAlone()},
		{"STATUS_LEVEL", b.Timing == coremap.AloneLevel},
		{"STATUS_EARLY", b.Timing == coremap.BeforeValid},
	}, []pin{
		{"asking", asking},
		{"asked", asked},
		{"ended", ended},
		{"valid", b.read(r.Valid, oneBit, "1'b0")},
		{"ready", ready},
		{"last", answer.last},
		{"data", "answer_data"},
		{"keep", answer.keep},
		{"raised", cmp.Or(strings.Join(raised, " || "), "1'b0")},
		{"code", code + statusLiteral(status.OK)},
		{"stalled", "result_stalled"},
		{"push", "answer_push"},
		{"push_keep", "answer_keep"},
		{"push_last", "answer_last"},
		{"push_status", "answer_status"},
	})
}

// ones has a size, since some simulators take '1 on a port for one bit.
func ones(bits int) string { return fmt.Sprintf("{%d{1'b1}}", bits) }

func statusLiteral(s status.Status) string { return fmt.Sprintf("8'd%d", uint8(s)) }

func (b *builder) respond(r *coremap.Result, lanes int) {
	skip := r.Prefix
	if r.At != nil {
		skip = *r.At
	}
	// A core that cannot be stalled may answer all that is in flight. Each octet of an SDNV
	// can become a value of eight, and each short request can gain a prefix.
	const withReady, withoutReady = 2, 16
	answerOctets := b.octets
	switch {
	case r.Data.Given() && r.Ready.Given():
		answerOctets = max(b.octets*withReady, 1<<17)
	case r.Data.Given():
		answerOctets = b.octets * withoutReady
	}
	b.instantiate("pg_adapter_response", "adapter_response", coremap.Reset, []pin{
		{"DATA_W", "DATA_W"},
		{"OCTETS", b.octets},
		{"ANSWER_OCTETS", answerOctets},
		{"LANES", lanes},
		{"SKIP", skip},
		{"CHECKSUM", r.IsOneNumber() && coremap.GivesChecksum(b.Map.Block)},
		{"SWAPPED", r.LittleEndian},
		{"SUM", r.Sum},
		{"READY_FIRST", r.ReadyFirst},
		{"IP", b.Map.Block == block.IPChecksum},
		{"TRANSPORT", r.Is == coremap.Transport},
		{"SUCCESS", statusLiteral(r.Success)},
		{"OP_VERIFY", fmt.Sprintf("8'd%d", block.OpVerify)},
		{"BAD_IP_CHECKSUM", statusLiteral(status.BadIPChecksum)},
		{"BAD_CHECKSUM", statusLiteral(status.BadChecksum)},
	}, []pin{
		same("room"),
		same("s_axis_tvalid"),
		same("s_axis_tready"),
		same("s_axis_tlast"),
		same("s_axis_tdata"),
		same("s_axis_tkeep"),
		same("s_axis_tuser"),
		{"ready", "result_ready"},
		{"stalled", "result_stalled"},
		{"push", "answer_push"},
		{"push_data", "answer_data"},
		{"push_keep", "answer_keep"},
		{"push_last", "answer_last"},
		{"push_status", "answer_status"},
		same("m_axis_tvalid"),
		same("m_axis_tready"),
		same("m_axis_tlast"),
		same("m_axis_tdata"),
		same("m_axis_tkeep"),
		same("m_axis_tuser"),
	})
}
