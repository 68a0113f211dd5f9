package inspect

import (
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	headerList    = "the header's options"
	maxOptionData = 510
)

// tcpOptions adds the options of both lists, and returns the length of Option Data.
func (r *report) tcpOptions(o *object, h *scps.TCP, s segment) int {
	header, payload := s.octets[:h.Len()], s.octets[h.Len():]
	if h.Flags&scps.SYN != 0 {
		// Option Data of all zeros is empty, so the header is shown whatever became of the real one.
		header = slices.Concat(header, make([]byte, maxOptionData))
	}
	var found, both ipep.Options
	if found.Parse(header) != nil {
		r.badOption(found.Fault, h.Options, scps.TCPHeaderLen, headerList)
	}
	var second []byte
	n := found.OptionData
	switch {
	case n > s.length-h.Len():
		r.problem("the header announces %d octets of Option Data, and the payload has %d", n, s.length-h.Len())
	case n > 0 && n <= len(payload):
		second = payload[:n]
		if both.Parse(s.octets) == nil {
			found = both
		} else {
			r.badOption(both.Fault, second, h.Len(), "Option Data")
		}
	}
	addOptions(o, nil, h.Options, second)
	addFound(o, &found)
	return found.OptionData
}

func (r *report) compressedOptions(o *object, list []byte, snacks []object) {
	var found ipep.Options
	if found.ParseList(list) != nil {
		r.badOption(found.Fault, list, 0, headerList)
	}
	addOptions(o, snacks, list)
	addFound(o, &found)
}

// addFound adds what addOptions shows only by kind and value.
func addFound(o *object, found *ipep.Options) {
	if found.Corruption {
		o.add("corruption_experienced", true)
	}
	if found.HasSession {
		o.add("session", object{{"id", found.Session.ID}, {"service_tag", found.Session.Tag}})
	}
	if found.Target.IsValid() {
		o.add("target", object{{"address", found.Target.Addr()}, {"port", found.Target.Port()}})
	}
	var vendors, others []object
	for _, v := range found.Vendors {
		vendors = append(vendors, withData(object{{"id", v.ID}}, v.Data))
	}
	for _, x := range found.Others {
		key := "flags"
		if x.Space == ipep.Space {
			key = "type"
		}
		others = append(others, withData(object{{"space", x.Space}, {key, x.Type}}, x.Data))
	}
	if vendors != nil {
		o.add("vendors", vendors)
	}
	if others != nil {
		o.add("extended", others)
	}
	if found.HasOptionData {
		o.add("option_data", found.OptionData)
	}
}

func withData(o object, data []byte) object {
	if len(data) > 0 {
		o.add("data", hex.EncodeToString(data))
	}
	return o
}

// A subject is an option or capability that a fault can name, with the rule for its length.
type subject struct{ name, rule string }

var (
	namedOptions = map[uint8]subject{
		scps.KindCapabilities:   {"a Capabilities option", "the first has 4, and any other more"},
		scps.KindSNACK:          {"a SNACK option", "the least is 6"},
		scps.KindRecordBoundary: {"a Record Boundary option", "it should have 2"},
		scps.KindCorruption:     {"a Corruption Experienced option", "it should have 2"},
	}
	namedCapabilities = map[uint8]subject{
		ipep.TypeSession:    {"a Session ID", "it should have 6"},
		ipep.TypeOptionData: {"a notice of Option Data", "it should have 4"},
		ipep.TypeVendor:     {"a Vendor ID", "the least is 4"},
		ipep.TypeTarget:     {"a Target Address", "it should have 8"},
		ipep.TypeExtension:  {"an option-space extension", "the least is 4"},
	}
)

// badOption reports a fault in a list, which starts at that offset of what was parsed.
func (r *report) badOption(f ipep.Fault, list []byte, start int, listName string) {
	var head [2]byte
	copy(head[:], list[f.At-start:])
	what, length := namedOptions[head[0]], int(head[1])
	if f.Capability {
		what, length = subject{name: "an extended capability"}, 2*int(head[1]>>4)
		known, ok := namedCapabilities[head[1]&0x0f]
		if ok && head[0] == ipep.Space && f.Cause != ipep.NoLength {
			what = known
		}
	} else if what.name == "" {
		what.name = fmt.Sprintf("an option of kind %d", head[0])
	}
	cause := string(f.Cause)
	if f.Cause == ipep.WrongLength {
		cause = fmt.Sprintf("has %d octets; %s", length, what.rule)
	}
	r.problem("the TCP options are malformed: at octet %d of %s, %s %s", f.At-start, listName, what.name, cause)
}
