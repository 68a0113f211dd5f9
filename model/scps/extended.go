package scps

import "github.com/perigee-hdl/perigee/model/status"

const (
	// MaxSpace is the highest binding space. 255 is the escape, and is no space.
	MaxSpace = 765
	// MaxExtended is the longest extended capability, in octets.
	MaxExtended = 30

	escape = 0xff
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
		*x = Extended{Space: 256 + uint16(b[2]), Data: b[3:n]}
	default:
		*x = Extended{Space: 510 + uint16(b[3]), Data: b[4:n]}
	}
	return b[n:], nil
}

// Append appends the capability, padded to an even length with a NOP as in I-PEP's figure 20.
// The error is status.BadRequest for a space or flags that cannot be sent, or status.TooLong.
func (x Extended) Append(dst []byte) ([]byte, error) {
	if x.Space == escape || x.Space > MaxSpace || x.Flags > 0x0f || x.Space > escape && x.Flags != 0 {
		return dst, status.BadRequest
	}
	out := append(dst, uint8(min(x.Space, escape)), x.Flags)
	if x.Space > 510 {
		out = append(out, escape, uint8(x.Space-510))
	} else if x.Space > escape {
		out = append(out, uint8(x.Space-256))
	}
	if out = append(out, x.Data...); (len(out)-len(dst))%2 == 1 {
		out = append(out, KindNOP)
	}
	n := len(out) - len(dst)
	if n > MaxExtended {
		return dst, status.TooLong
	}
	out[len(dst)+1] |= uint8(n/2) << 4
	return out, nil
}
