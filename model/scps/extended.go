package scps

import "github.com/perigee-hdl/perigee/model/status"

const (
	// MaxSpace is the highest binding space. 255 is the escape, and is no space.
	MaxSpace = 765
	// MaxExtended is the longest extended capability, in octets.
	MaxExtended = 30

	escape = 0xff
	// The spaces that one escape and two stand for, before the next octet is added (5.2.2.4).
	onceEscaped, twiceEscaped = 256, 510
)

// Extended is one extended capability (I-PEP 5.2.2). On a SYN, each Capabilities option after
// the first holds a run of them.
type Extended struct {
	Space uint16
	Flags uint8  // four bits, which the space defines; an escaped space has none
	Data  []byte // with its padding
}

// Parse reads the capability at the start of b and returns what follows it; x.Data then
// points into b. The only error is status.BadOptions.
func (x *Extended) Parse(b []byte) (rest []byte, err error) {
	if len(b) < 2 {
		return nil, status.BadOptions
	}
	n := 2 * int(b[1]>>4)
	if n == 0 || n > len(b) {
		return nil, status.BadOptions
	}
	*x = Extended{Space: uint16(b[0]), Flags: b[1] & 0x0f, Data: b[2:n]}
	switch {
	case b[0] != escape:
	case n == 2:
		return nil, status.BadOptions
	case b[2] != escape: // 5.2.2.4
		*x = Extended{Space: onceEscaped + uint16(b[2]), Data: b[3:n]}
	default:
		*x = Extended{Space: twiceEscaped + uint16(b[3]), Data: b[4:n]}
	}
	return b[n:], nil
}

// Append appends the capability, padded to an even length with a NOP as in I-PEP's figure 20.
// The error is status.BadRequest for a space or flags that cannot be sent, or status.TooLong.
func (x Extended) Append(dst []byte) ([]byte, error) {
	badSpace := x.Space == escape || x.Space > MaxSpace
	badFlags := x.Flags > 0x0f || x.Space > escape && x.Flags != 0
	if badSpace || badFlags {
		return dst, status.BadRequest
	}
	out := append(dst, uint8(min(x.Space, escape)), x.Flags)
	if x.Space > twiceEscaped {
		out = append(out, escape, uint8(x.Space-twiceEscaped))
	} else if x.Space > escape {
		out = append(out, uint8(x.Space-onceEscaped))
	}
	out = append(out, x.Data...)
	if (len(out)-len(dst))%2 == 1 {
		out = append(out, KindNOP)
	}
	n := len(out) - len(dst)
	if n > MaxExtended {
		return dst, status.TooLong
	}
	out[len(dst)+1] |= uint8(n/2) << 4
	return out, nil
}
