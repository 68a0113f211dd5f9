package ipep

import (
	"encoding/binary"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// RecordLen is the length of a Record on the wire of the scps-options block.
const RecordLen = 32

// Bits of Record.Present.
const (
	PresentCapabilities   = 0x80
	PresentRecordBoundary = 0x40
	PresentCorruption     = 0x20
	PresentSession        = 0x10
	PresentTarget         = 0x08
	PresentOptionData     = 0x04
)

// Record is Options in the fixed layout that the scps-options block gives. Of an option that
// may repeat it has the count, up to 255, and the first. What is absent is zero.
type Record struct {
	Present      uint8
	Capabilities scps.Capabilities
	Session      Session
	Target       netip.AddrPort
	OptionData   uint16 // octets

	SNACKs, VectorLen    uint8
	HoleOffset, HoleSize uint16

	Vendors, Others                 uint8
	VendorID, OtherSpace, OtherType uint16
}

// Record returns the summary of the options.
func (o *Options) Record() Record {
	count := func(n int) uint8 { return uint8(min(n, 255)) }
	r := Record{
		Capabilities: o.Capabilities, Session: o.Session, Target: o.Target, OptionData: uint16(o.OptionData),
		SNACKs: count(len(o.SNACKs)), Vendors: count(len(o.Vendors)), Others: count(len(o.Others)),
	}
	for i, has := range [...]bool{o.HasCapabilities, o.RecordBoundary, o.Corruption, o.HasSession, o.Target.IsValid(), o.HasOptionData} {
		if has {
			r.Present |= PresentCapabilities >> i
		}
	}
	if r.SNACKs > 0 && len(o.SNACKs[0]) >= scps.ShortSNACKLen {
		s := o.SNACKs[0]
		r.HoleOffset = binary.BigEndian.Uint16(s[2:])
		r.HoleSize = binary.BigEndian.Uint16(s[4:])
		r.VectorLen = s[1] - scps.ShortSNACKLen
	}
	if r.Vendors > 0 {
		r.VendorID = o.Vendors[0].ID
	}
	if r.Others > 0 {
		r.OtherSpace, r.OtherType = o.Others[0].Space, o.Others[0].Type
	}
	return r
}

// Append appends RecordLen octets to dst.
func (r Record) Append(dst []byte) []byte {
	put := binary.BigEndian.AppendUint16
	var address [4]byte
	if r.Target.Addr().Is4() {
		address = r.Target.Addr().As4()
	}
	dst = put(put(append(dst, r.Present, r.Capabilities.Bits, r.Capabilities.ID, r.SNACKs), r.HoleOffset), r.HoleSize)
	dst = put(put(put(append(dst, r.VectorLen, r.Session.Tag), r.Session.ID), r.OptionData), r.Target.Port())
	dst = put(append(append(dst, address[:]...), r.Vendors, r.Others), r.VendorID)
	return put(put(put(put(dst, r.OtherSpace), r.OtherType), 0), 0)
}

// Parse reads what Append writes. The only error is status.BadRequest, for the wrong length.
func (r *Record) Parse(b []byte) error {
	if len(b) != RecordLen {
		return status.BadRequest
	}
	at := func(i int) uint16 { return binary.BigEndian.Uint16(b[i:]) }
	*r = Record{
		Present: b[0], Capabilities: scps.Capabilities{Bits: b[1], ID: b[2]},
		SNACKs: b[3], HoleOffset: at(4), HoleSize: at(6), VectorLen: b[8],
		Session: Session{Tag: b[9], ID: at(10)}, OptionData: at(12),
		Vendors: b[20], Others: b[21], VendorID: at(22), OtherSpace: at(24), OtherType: at(26),
	}
	if r.Present&PresentTarget != 0 {
		r.Target = parseTarget(b[14:20])
	}
	return nil
}
