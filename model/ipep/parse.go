package ipep

import (
	"encoding/binary"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// Options is the SCPS-TP and I-PEP options of one segment.
type Options struct {
	SNACKs                     [][]byte // each with its kind and length octets
	RecordBoundary, Corruption bool

	// The rest are only on a SYN.
	HasCapabilities, HasSession, HasOptionData bool

	Capabilities scps.Capabilities
	Session      Session
	Target       netip.AddrPort // the zero value if there is none
	Vendors      []Vendor
	Others       []Other
	// OptionData is how many octets at the start of the payload are options. They take no
	// sequence space (5.2.4).
	OptionData int
}

// Parse reads a TCP header and, if it announces Option Data, the start of the payload after
// it. The slices in o then point into segment. The error is status.MalformedTransport,
// status.BadOptions or, for Option Data that is not all there, status.Truncated; o is then empty.
func (o *Options) Parse(segment []byte) error {
	o.clear()
	var h scps.TCP
	if err := h.Parse(segment); err != nil {
		return err
	}
	syn, payload := h.Flags&scps.SYN != 0, segment[h.Len():]
	var err error
	switch {
	case !o.takeList(h.Options, syn, true):
		err = status.BadOptions
	case o.OptionData > len(payload):
		err = status.Truncated
	case !o.takeList(payload[:o.OptionData], syn, false):
		err = status.BadOptions
	}
	if err != nil {
		o.clear()
	}
	return err
}

func (o *Options) clear() {
	*o = Options{SNACKs: o.SNACKs[:0], Vendors: o.Vendors[:0], Others: o.Others[:0]}
}

func (o *Options) takeList(list []byte, syn, inHeader bool) bool {
	for {
		option, rest, ok := scps.NextOption(list)
		if option == nil {
			return ok
		}
		if inHeader && o.HasOptionData { // 5.2.4: it must be the header's last
			return false
		}
		switch list = rest; option[0] {
		case scps.KindCapabilities:
			ok = !syn || o.takeCapabilities(option, inHeader)
		case scps.KindSNACK:
			ok, o.SNACKs = len(option) >= scps.ShortSNACKLen, append(o.SNACKs, option)
		case scps.KindRecordBoundary:
			ok, o.RecordBoundary = len(option) == scps.RecordBoundaryLen, true
		case scps.KindCorruption:
			ok, o.Corruption = len(option) == scps.CorruptionLen, true
		}
		if !ok {
			return false
		}
	}
}

// takeCapabilities applies 5.2.2: the first has a length of four, and any other is longer.
func (o *Options) takeCapabilities(option []byte, inHeader bool) bool {
	if !o.HasCapabilities {
		o.Capabilities, o.HasCapabilities = scps.FindCapabilities(option)
		return o.HasCapabilities
	}
	for run := option[2:]; len(run) > 0; {
		var x scps.Extended
		var err error
		if run, err = x.Parse(run); err != nil || inHeader && o.HasOptionData || !o.takeExtended(x) {
			return false
		}
	}
	return len(option) > scps.CapabilitiesLen
}

// takeExtended refuses a second of any option that steers the connection, since two
// readers might each believe a different one.
func (o *Options) takeExtended(x scps.Extended) bool {
	d := x.Data
	if x.Space != Space {
		o.Others = append(o.Others, Other{x.Space, uint16(x.Flags), d})
		return true
	}
	switch x.Flags {
	case TypeSession:
		if len(d) != 4 || o.HasSession {
			return false
		}
		o.HasSession, o.Session = true, Session{Tag: d[0], ID: binary.BigEndian.Uint16(d[1:])}
	case TypeTarget:
		if len(d) != 6 || o.Target.IsValid() {
			return false
		}
		o.Target = parseTarget(d)
	case TypeOptionData:
		if len(d) != 2 || o.HasOptionData {
			return false
		}
		o.HasOptionData, o.OptionData = true, 2*int(d[0])
	case TypeVendor:
		v, ok := parseVendor(d)
		o.Vendors = append(o.Vendors, v)
		return ok
	case TypeExtension:
		if len(d) == 0 {
			return false
		}
		o.Others = append(o.Others, Other{Space, TypeExtension + uint16(d[0]), d[1:]})
	default:
		o.Others = append(o.Others, Other{Space, uint16(x.Flags), d})
	}
	return true
}
