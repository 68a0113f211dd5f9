// Package ipep holds the options that I-PEP (SatLabs, 2005, 5.2) adds to SCPS-TP, and reads
// and writes all the SCPS-TP and I-PEP options of a segment.
package ipep

import (
	"encoding/binary"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// Space is I-PEP's binding space for extended capabilities.
const Space = 100

// Types of option (table 1).
const (
	TypeSession    = 0x1
	TypeOptionData = 0x5
	TypeVendor     = 0x8
	TypeTarget     = 0xa
	TypeExtension  = 0xf // the next octet is added to it
)

const (
	maxType   = TypeExtension + 255
	maxVendor = 765
	escape    = 0xff
)

// Session is the Session ID and Service Tag option. An ID of zero names no session.
type Session struct {
	Tag uint8
	ID  uint16
}

// Vendor is the Vendor ID option (5.2.7).
type Vendor struct {
	ID   uint16 // at most 765
	Data []byte // with its padding
}

// Other is an extended capability that has no meaning here, and so is ignored (5.2.2.5.1).
type Other struct {
	Space uint16
	Type  uint16 // in Space, from 0 to 270; in any other, the four flag bits
	Data  []byte // with its padding
}

func capability(optionType uint8, data []byte) scps.Extended {
	return scps.Extended{Space: Space, Flags: optionType, Data: data}
}

func (s Session) extended() scps.Extended {
	return capability(TypeSession, []byte{s.Tag, uint8(s.ID >> 8), uint8(s.ID), 0})
}

func targetExtended(t netip.AddrPort) (scps.Extended, error) {
	address := t.Addr().Unmap() // as a dual-stack socket gives it
	if !address.Is4() {
		return scps.Extended{}, status.BadRequest
	}
	return capability(TypeTarget, append(binary.BigEndian.AppendUint16(nil, t.Port()), address.AsSlice()...)), nil
}

func parseTarget(data []byte) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte(data[2:])), binary.BigEndian.Uint16(data))
}

func (v Vendor) extended() (scps.Extended, error) {
	if v.ID > maxVendor {
		return scps.Extended{}, status.BadRequest
	}
	escapes := min(v.ID/escape, 2)
	id := append([]byte{escape, escape}[:escapes], uint8(v.ID-escapes*escape))
	return capability(TypeVendor, append(id, v.Data...)), nil
}

// parseVendor follows figure 20, where an escape adds 255 and not the 256 of a binding space.
func parseVendor(data []byte) (v Vendor, ok bool) {
	for i, octet := range data {
		v.ID += uint16(octet)
		if octet != escape || i == 2 {
			v.Data = data[i+1:]
			return v, true
		}
	}
	return v, false
}

func (o Other) extended() (scps.Extended, error) {
	switch {
	case o.Space != Space && o.Type <= 0x0f:
		return scps.Extended{Space: o.Space, Flags: uint8(o.Type), Data: o.Data}, nil
	case o.Space != Space, o.Type > maxType,
		o.Type == TypeSession, o.Type == TypeOptionData, o.Type == TypeVendor, o.Type == TypeTarget:
		return scps.Extended{}, status.BadRequest
	case o.Type < TypeExtension:
		return capability(uint8(o.Type), o.Data), nil
	}
	return capability(TypeExtension, append([]byte{uint8(o.Type - TypeExtension)}, o.Data...)), nil
}
