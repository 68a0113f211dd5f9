package cover

import (
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

var listNames = []string{"header", "Option Data"}

// optionWalk is where the parts of a segment lie. The model says what they hold.
type optionWalk struct {
	ipep.Options
	segment   []byte
	headerLen int
	lists     [2]listWalk
}

// listWalk is filled in only if the options are good.
type listWalk struct {
	optionList
	start, end   int
	capabilities []placedCapability
}

type placedCapability struct {
	at     int
	octets []byte
	scps.Extended
}

func (w *optionWalk) read(e *event) {
	w.segment, w.headerLen = e.Data, 0
	if len(e.Data) > 12 {
		w.headerLen = 4 * int(e.Data[12]>>4)
	}
	if w.Parse(e.Data) != nil || e.answer != status.OK {
		return
	}
	offered, bounds := false, [...]int{scps.TCPHeaderLen, w.headerLen, w.headerLen + w.OptionData}
	for i := range w.lists {
		l := &w.lists[i]
		l.start, l.end, l.capabilities = bounds[i], bounds[i+1], l.capabilities[:0]
		l.read(e.Data[l.start:l.end])
		for _, o := range l.options {
			if o.kind == scps.KindCapabilities && w.syn() {
				if offered {
					l.readRun(e.Data[:l.start+o.at+o.length], l.start+o.at+2)
				}
				offered = true
			}
		}
	}
}

func (l *listWalk) readRun(b []byte, at int) {
	for at < len(b) {
		c := placedCapability{at: at}
		rest, _ := c.Parse(b[at:])
		c.octets, at = b[at:len(b)-len(rest)], len(b)-len(rest)
		l.capabilities = append(l.capabilities, c)
	}
}

func (w *optionWalk) syn() bool { return w.segment[13]&scps.SYN != 0 }

// capabilityForms are the kinds of extended capability, with the requirement that defines each.
var capabilityForms = []struct{ name, requirement string }{
	{"Session ID", "IPEP-SESSION"},
	{"Target Address", "IPEP-TARGET"},
	{"Option Data", "IPEP-OPTION-DATA"},
	{"option-space extension", "IPEP-TYPE-EXTENSION"},
	{"undefined type", "IPEP-UNDEFINED-TYPE"},
	{"foreign space", "IPEP-UNKNOWN-SPACE"},
	{"space after one escape", "IPEP-SPACE-ESCAPE"},
	{"space after two escapes", "IPEP-SPACE-ESCAPE"},
	{"vendor", "IPEP-VENDOR"},
	{"vendor after one escape", "IPEP-VENDOR-ESCAPE"},
	{"vendor after two escapes", "IPEP-VENDOR-ESCAPE"},
}

// form returns a place in capabilityForms.
func (c placedCapability) form() int {
	const escape = 0xff
	switch {
	case c.octets[0] == escape:
		return 6 + index(c.octets[2] == escape)
	case c.Space != ipep.Space:
		return 5
	case c.Flags == ipep.TypeVendor:
		return 8 + index(c.Data[0] == escape) + index(c.Data[0] == escape && c.Data[1] == escape)
	}
	for i, defined := range [...]uint8{ipep.TypeSession, ipep.TypeTarget, ipep.TypeOptionData, ipep.TypeExtension} {
		if c.Flags == defined {
			return i
		}
	}
	return 4
}
