package ipep

import (
	"bytes"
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

	// Fault says why the options were found bad.
	Fault Fault
}

// Parse reads a TCP header and, if it announces Option Data, the start of the payload after
// it. The slices in o then point into segment. The error is status.MalformedTransport,
// status.BadOptions or, for Option Data that is not all there, status.Truncated; o is then
// empty but for Fault.
func (o *Options) Parse(segment []byte) error {
	o.clear(Fault{})
	var h scps.TCP
	if err := h.Parse(segment); err != nil {
		return err
	}
	syn, payload := h.Flags&scps.SYN != 0, segment[h.Len():]
	if err := o.takeList(h.Options, h.Len(), syn, true); err != nil {
		return err
	}
	if o.OptionData > len(payload) {
		o.clear(Fault{})
		return status.Truncated
	}
	return o.takeList(payload[:o.OptionData], h.Len()+o.OptionData, syn, false)
}

// ParseList is Parse for the bare options of a segment without SYN, such as those of a
// compressed header. The only error is status.BadOptions.
func (o *Options) ParseList(list []byte) error {
	o.clear(Fault{})
	return o.takeList(list, len(list), false, true)
}

func (o *Options) clear(f Fault) {
	*o = Options{SNACKs: o.SNACKs[:0], Vendors: o.Vendors[:0], Others: o.Others[:0], Fault: f}
}

// takeList reads a list that stops just before the offset end.
func (o *Options) takeList(list []byte, end int, syn, inHeader bool) error {
	for {
		list = bytes.TrimLeft(list, string(rune(scps.KindNOP)))
		f := Fault{At: end - len(list)}
		option, rest, ok := scps.NextOption(list)
		switch {
		case !ok && (len(list) < 2 || list[1] < 2):
			f.Cause = NoLength
		case !ok:
			f.Cause = Overrun
		case option == nil:
			return nil
		case inHeader && o.HasOptionData: // 5.2.4
			f.Cause = AfterOptionData
		case syn && option[0] == scps.KindCapabilities && o.HasCapabilities && len(option) > scps.CapabilitiesLen:
			f = o.takeRun(option[2:], end-len(rest), inHeader)
		case !o.takeOption(option, syn):
			f.Cause = WrongLength
		}
		if f.Cause != "" {
			o.clear(f)
			return status.BadOptions
		}
		list = rest
	}
}

// takeOption reads any option but a run of capabilities, and reports whether its length is right.
func (o *Options) takeOption(option []byte, syn bool) bool {
	switch option[0] {
	case scps.KindCapabilities:
		if !syn {
			return true
		}
		if o.HasCapabilities { // 5.2.2: only the first has a length of four
			return false
		}
		o.Capabilities, o.HasCapabilities = scps.FindCapabilities(option)
		return o.HasCapabilities
	case scps.KindSNACK:
		o.SNACKs = append(o.SNACKs, option)
		return len(option) >= scps.ShortSNACKLen
	case scps.KindRecordBoundary:
		o.RecordBoundary = true
		return len(option) == scps.RecordBoundaryLen
	case scps.KindCorruption:
		o.Corruption = true
		return len(option) == scps.CorruptionLen
	}
	return true
}

func (o *Options) takeRun(run []byte, end int, inHeader bool) Fault {
	for len(run) > 0 {
		f := Fault{At: end - len(run), Capability: true}
		var x scps.Extended
		rest, err := x.Parse(run)
		switch {
		case len(run) < 2 || run[1]>>4 == 0:
			f.Cause = NoLength
		case 2*int(run[1]>>4) > len(run):
			f.Cause = Overrun
		case err != nil:
			f.Cause = CutEscape
		case inHeader && o.HasOptionData: // 5.2.4
			f.Cause = AfterOptionData
		default:
			f.Cause = o.takeExtended(x)
		}
		if f.Cause != "" {
			return f
		}
		run = rest
	}
	return Fault{}
}

func (o *Options) takeExtended(x scps.Extended) (cause Cause) {
	d := x.Data
	switch {
	case x.Space != Space:
		o.Others = append(o.Others, Other{x.Space, uint16(x.Flags), d})
	case x.Flags == TypeSession:
		cause = once(len(d) == 4, o.HasSession)
		if cause == "" {
			o.HasSession, o.Session = true, Session{Tag: d[0], ID: binary.BigEndian.Uint16(d[1:])}
		}
	case x.Flags == TypeTarget:
		cause = once(len(d) == 6, o.Target.IsValid())
		if cause == "" {
			o.Target = parseTarget(d)
		}
	case x.Flags == TypeOptionData:
		cause = once(len(d) == 2, o.HasOptionData)
		if cause == "" {
			o.HasOptionData, o.OptionData = true, 2*int(d[0])
		}
	case len(d) == 0 && (x.Flags == TypeVendor || x.Flags == TypeExtension):
		return WrongLength
	case x.Flags == TypeVendor:
		v, ok := parseVendor(d)
		if !ok {
			return CutEscape
		}
		o.Vendors = append(o.Vendors, v)
	case x.Flags == TypeExtension:
		o.Others = append(o.Others, Other{Space, TypeExtension + uint16(d[0]), d[1:]})
	default:
		o.Others = append(o.Others, Other{Space, uint16(x.Flags), d})
	}
	return cause
}

// once checks an option that steers the connection. A second is refused, since two readers
// might each believe a different one.
func once(rightLength, seen bool) Cause {
	switch {
	case !rightLength:
		return WrongLength
	case seen:
		return Repeated
	}
	return ""
}
