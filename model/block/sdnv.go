package block

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

// MaxValues is the longest run that the SDNV blocks take. Both of its forms then
// fit in a packet.
const MaxValues = ip.MaxPacket / sdnv.MaxLen

const (
	valueLen = 8
	batchLen = 256 // values held on the stack between their two forms
)

func encode(dst []byte, r Request) ([]byte, status.Status) {
	if len(r.Data)%valueLen != 0 {
		return dst, status.BadRequest
	}
	if len(r.Data) > MaxValues*valueLen {
		return dst, status.TooLong
	}
	var batch [batchLen]uint64
	for b := range slices.Chunk(r.Data, batchLen*valueLen) {
		values := batch[:len(b)/valueLen]
		for i := range values {
			values[i] = binary.BigEndian.Uint64(b[i*valueLen:])
		}
		dst = sdnv.AppendRun(dst, values)
	}
	return dst, status.OK
}

func decode(dst []byte, r Request) ([]byte, status.Status) {
	s := status.OK
	var batch [batchLen]uint64
	for b, total := r.Data, 0; len(b) > 0; {
		count, n, err := sdnv.DecodeRun(batch[:], b)
		total += count
		switch {
		case errors.Is(err, sdnv.ErrOverflow):
			return dst, status.Overflow
		case err != nil:
			return dst, status.Truncated
		case total <= MaxValues:
			for _, v := range batch[:count] {
				dst = binary.BigEndian.AppendUint64(dst, v)
			}
		default:
			s = status.TooLong
		}
		b = b[n:]
	}
	return dst, s
}
