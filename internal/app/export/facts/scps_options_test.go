package facts_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/model/ipep"
)

// optionReader follows SCPS-TP 3.2.3 and I-PEP 5.2, for options that are valid.
type optionReader struct {
	restsOnChoice bool
	syn           bool
	optionData    int
	cells         map[string]string
}

func (o *optionReader) add(column, format string, values ...any) {
	o.cells[column] = strings.TrimSpace(o.cells[column] + " " + fmt.Sprintf(format, values...))
}

func (o *optionReader) list(list []byte) {
	const kindCapabilities, kindRecordBoundary, kindCorruption = 20, 22, 23
	for _, option := range optionsIn(list) {
		kind, body := option[0], []byte(option[2:])
		switch {
		case kind == kindSNACK:
			o.add("snacks", "%d+%d=%s", be.Uint16(body), be.Uint16(body[2:]), hexOf(body[4:]))
		case kind == kindRecordBoundary:
			o.cells["record_boundary"] = "1"
		case kind == kindCorruption:
			o.cells["corruption"] = "1"
		case kind == kindCapabilities && o.syn:
			o.capabilities(body)
		}
	}
}

func (o *optionReader) capabilities(body []byte) {
	if o.cells["connection_id"] == "" {
		for i, column := range []string{"bets", "sn1", "sn2", "com", "nl_ts"} {
			o.cells[column] = bitOf(body[0]&(0x80>>i) != 0)
		}
		o.add("connection_id", "%d", body[1])
		return
	}
	for len(body) > 0 {
		length := 2 * (body[1] >> 4)
		o.extended(int(body[0]), int(body[1]&0x0f), body[2:length])
		body = body[length:]
	}
}

func (o *optionReader) extended(space, kind int, data []byte) {
	const escape, ipepSpace = 0xff, 100
	const session, optionData, vendor, target, extension = 1, 5, 8, 10, 15
	other := func(space, kind int, data []byte) { o.add("other_capabilities", "%d/%d=%s", space, kind, hexOf(data)) }
	switch {
	case space == escape && data[0] == escape:
		other(510+int(data[1]), 0, data[2:])
	case space == escape:
		other(256+int(data[0]), 0, data[1:])
	case space != ipepSpace:
		other(space, kind, data)
	case kind == session:
		o.add("service_tag", "%d", data[0])
		o.add("session_id", "%d", be.Uint16(data[1:]))
	case kind == optionData:
		o.optionData = 2 * int(data[0])
		o.add("option_data_length", "%d", o.optionData)
	case kind == target, kind == vendor && data[0] == escape:
		o.restsOnChoice = true
	case kind == vendor:
		o.add("vendors", "%d=%s", data[0], hexOf(data[1:]))
	case kind == extension:
		other(space, extension+int(data[0]), data[1:])
	default:
		other(space, kind, data)
	}
}

func checkOptions(r row) {
	segment := r.octets("segment")
	o := optionReader{syn: segment[13]&tcpSYN != 0, cells: map[string]string{}}
	if r.bit("valid") {
		headerLen := 4 * int(segment[12]>>4)
		o.cells = map[string]string{"record_boundary": "0", "corruption": "0"}
		o.list(segment[20:headerLen])
		o.list(segment[headerLen:][:o.optionData])
		r.must(!o.restsOnChoice, "it has a Target Address or an escaped Vendor ID")
		r.must(o.cells["com"] != "1" || o.cells["connection_id"] != "0", "Com has no connection ID")
	} else {
		var fresh ipep.Options
		r.must(fresh.Parse(segment) != nil && fresh.Fault.Cause != ipep.Repeated, "no standard forbids these options")
		r.must(strings.HasSuffix(r.text("cause"), string(fresh.Fault.Cause)), "the cause differs")
		o.cells["cause"] = r.text("cause")
	}
	for column := range r.cells {
		if !slices.Contains([]string{"name", "segment", "valid", "version"}, column) {
			r.is(column, o.cells[column])
		}
	}
}
