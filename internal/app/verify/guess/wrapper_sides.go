package guess

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/model/status"
)

func (w *wrapper) writeRequest() {
	w.heading("The request. Its first octet is in the lowest lane, and s_axis_tuser counts only with its first beat.")
	r := w.request
	if r == nil {
		w.assign("s_axis_tready", "1'b1", "pass the request to the core")
		return
	}
	if r.first != nil {
		w.printf("  logic in_request;")
		w.printf("  always @(posedge clk) begin")
		w.printf("    if (s_axis_tvalid && s_axis_tready) in_request <= !s_axis_tlast;")
		w.printf("    if (rst) in_request <= 1'b0;")
		w.printf("  end")
	}
	w.drive(r.valid, "s_axis_tvalid", "")
	w.assign("s_axis_tready", w.read(r.ready, "1'b1"), "")
	w.drive(r.first, "!in_request", "")
	w.drive(r.last, "s_axis_tlast", "")
	w.writeRequestData(r)
	w.drive(r.user, "s_axis_tuser", "")
	w.drivePart(r.operation, "s_axis_tuser[31:24]")
	w.drivePart(r.flags, "s_axis_tuser[23:16]")
	w.drivePart(r.argument, "s_axis_tuser[15:0]")
	w.drive(r.length, "'0", "the request's length")
	if r.handshake != nil {
		w.drive(r.handshake.valid, "1'b0", "high once for each request, until the core takes its header")
	}
	for _, f := range r.fields {
		w.writeField(f)
	}
}

func (w *wrapper) drivePart(p *port, part string) {
	if p != nil {
		w.drive(p, fmt.Sprintf("%d'(%s)", p.Bits(), part), "")
	}
}

func (w *wrapper) writeRequestData(r *request) {
	if r.data == nil {
		return
	}
	if r.data.Bits() != w.width {
		w.drive(r.data, "'0", "gather several beats")
		return
	}
	data, keep, todo := "s_axis_tdata", "s_axis_tkeep", ""
	if r.isBigEndian() {
		data, keep = lanesOf("s_axis_tdata", 0, r.data.lanes()), "{<<{s_axis_tkeep}}"
	}
	if r.from > 0 {
		todo = fmt.Sprintf("only the octets from %d on", r.from)
	}
	w.drive(r.data, data, todo)
	w.drive(r.keep, keep, "")
	w.drivePart(r.empty, "$countones(~s_axis_tkeep)")
}

// writeField fills in a field if it lies in the first beat of a request.
func (w *wrapper) writeField(f field) {
	todo := fmt.Sprintf("octets %d to %d of the request, the first highest", f.at, f.at+f.octets-1)
	if 8*(f.at+f.octets) > w.width {
		w.drive(f.port, "'0", todo)
		return
	}
	w.drive(f.port, lanesOf("s_axis_tdata", f.at, f.octets), "only the first beat has "+todo)
}

// lanesOf returns some lanes of a net, with the lowest of them highest.
func lanesOf(net string, first, count int) string {
	const perLine = 4
	var list strings.Builder
	for i := range count {
		switch {
		case i == 0:
		case i%perLine == 0:
			list.WriteString(",\n      ")
		default:
			list.WriteString(", ")
		}
		fmt.Fprintf(&list, "%s[%d+:8]", net, 8*(first+i))
	}
	return "{" + list.String() + "}"
}

func (w *wrapper) writeResult() {
	w.heading("The response. It must wait for m_axis_tready, and m_axis_tuser is its status on the last beat.")
	r := cmp.Or(w.result, new(result))
	var validTodo string
	switch {
	case r.valid == nil:
		validTodo = "high when the core's result is there"
	case r.ready == nil:
		validTodo = "the core does not wait, so queue its results"
	}
	w.assign("m_axis_tvalid", w.read(r.valid, "1'b0"), validTodo)
	w.drive(r.ready, "m_axis_tready", "")
	w.assign("m_axis_tlast", w.read(r.last, "1'b1"), "")
	w.writeResultData(r)

	code := ""
	for _, s := range r.statuses {
		raised := w.nets[s.port.Name]
		if s.inverted {
			raised = "!" + raised
		}
		code += fmt.Sprintf("%s ? 8'd%d : ", raised, uint8(s.status))
	}
	w.assign("m_axis_tuser", w.read(r.user, fmt.Sprintf("%s8'd%d", code, uint8(status.OK))), "")
}

func (w *wrapper) writeResultData(r *result) {
	octets := 0
	if r.value != nil {
		octets = r.value.lanes()
	}
	if coremap.GivesChecksum(w.block) {
		octets = min(octets, checksumBits/8)
	}
	switch {
	case r.data != nil && r.data.Bits() == w.width:
		w.assign("m_axis_tdata", w.nets[r.data.Name], "")
		w.assign("m_axis_tkeep", w.read(r.keep, "'1"), "")
	case octets > 0 && 8*octets <= w.width:
		value, todo := lanesOf(w.nets[r.value.Name], 0, octets), "check its form, and the order of its octets"
		if r.isSum() {
			value = "{~" + value + "}"
		}
		if r.is != "" {
			todo = "the response is the whole packet, with this checksum in its place"
		}
		w.assign("m_axis_tdata", "DATA_W'("+value+")", todo)
		w.assign("m_axis_tkeep", fmt.Sprintf("(DATA_W/8)'({%d{1'b1}})", octets), "")
	case r.data == nil && r.value == nil && len(r.statuses) > 0:
		w.assign("m_axis_tdata", "'0", "")
		w.assign("m_axis_tkeep", "'0", "")
	case r.data != nil:
		w.assign("m_axis_tdata", "'0", fmt.Sprintf("repack the core's %d bits, or resize this port and name it as result.data in a map", r.data.Bits()))
		w.assign("m_axis_tkeep", "'0", "likewise")
	default:
		w.assign("m_axis_tdata", "'0", "the response's octets, the first in the lowest lane")
		w.assign("m_axis_tkeep", "'0", "a bit for each of them")
	}
}
