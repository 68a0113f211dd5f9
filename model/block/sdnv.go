package block

import (
	"bytes"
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

// The operations of the SDNV blocks.
const (
	OpEncode = 0
	OpDecode = 0
)

var (
	runOfValues = Layout{rest("values", "values of eight octets each", FormValues)}
	runOfSDNVs  = Layout{rest("sdnvs", "SDNVs", FormSDNVs)}
)

// SDNVEncode is the block sdnv-encode.
var SDNVEncode = &Block{
	Name: "sdnv-encode", ID: 2, Widths: only64,
	Summary: "Turns 64-bit values into SDNVs",
	Ops: []Op{{
		Name: "encode", Code: OpEncode,
		Request:  runOfValues,
		Response: runOfSDNVs,
		Statuses: []status.Status{status.OK, status.BadRequest, status.TooLong},
		agrees: by(func(r Request, response []byte, _ status.Status) bool {
			return sameCount(r.Data, response)
		}),
	}},
	start: stateless(encode),
	largest: func() []Request {
		return []Request{{Data: bytes.Repeat([]byte{0xfe}, MaxValues*wordLen)}}
	},
}

// SDNVDecode is the block sdnv-decode.
var SDNVDecode = &Block{
	Name: "sdnv-decode", ID: 3, Widths: only64,
	Summary: "Turns SDNVs into 64-bit values",
	Ops: []Op{{
		Name: "decode", Code: OpDecode,
		Request:  runOfSDNVs,
		Response: runOfValues,
		Statuses: []status.Status{status.OK, status.TooLong, status.Truncated, status.Overflow},
		agrees: by(func(r Request, response []byte, _ status.Status) bool {
			return sameCount(response, r.Data)
		}),
	}},
	start: stateless(decode),
	largest: func() []Request {
		return []Request{{Data: bytes.Repeat([]byte{0x7e}, MaxValues)}}
	},
}

// batchLen is the number of values held on the stack between their two forms.
const batchLen = 256

func encode(dst []byte, r Request) ([]byte, status.Status) {
	if len(r.Data) > MaxValues*wordLen {
		return dst, status.TooLong
	}
	var batch [batchLen]uint64
	for b := range slices.Chunk(r.Data, batchLen*wordLen) {
		values := batch[:len(b)/wordLen]
		for i := range values {
			values[i] = binary.BigEndian.Uint64(b[i*wordLen:])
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

// sameCount reports whether a run holds one whole SDNV for each value.
func sameCount(values, run []byte) bool {
	const more = 0x80 // in every octet of an SDNV but its last
	if len(run) > 0 && run[len(run)-1]&more != 0 {
		return false
	}
	count := 0
	for _, octet := range run {
		if octet&more == 0 {
			count++
		}
	}
	return count*wordLen == len(values) && len(run) <= count*sdnv.MaxLen
}
