package block

import (
	"encoding/binary"
	"errors"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

// MaxValues is the longest run that the SDNV blocks take. Both of its forms then
// fit in a packet.
const MaxValues = ip.MaxPacket / sdnv.MaxLen

const valueLen = 8

func encode(dst []byte, r Request) ([]byte, status.Status) {
	if len(r.Data)%valueLen != 0 {
		return dst, status.BadRequest
	}
	if len(r.Data) > MaxValues*valueLen {
		return dst, status.TooLong
	}
	for b := r.Data; len(b) > 0; b = b[valueLen:] {
		dst = sdnv.Append(dst, binary.BigEndian.Uint64(b))
	}
	return dst, status.OK
}

func decode(dst []byte, r Request) ([]byte, status.Status) {
	s := status.OK
	for b, values := r.Data, 0; len(b) > 0; values++ {
		v, n, err := sdnv.Decode(b)
		switch {
		case errors.Is(err, sdnv.ErrOverflow):
			return dst, status.Overflow
		case err != nil:
			return dst, status.Truncated
		case values < MaxValues:
			dst = binary.BigEndian.AppendUint64(dst, v)
		default:
			s = status.TooLong
		}
		b = b[n:]
	}
	return dst, s
}
