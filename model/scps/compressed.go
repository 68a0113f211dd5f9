package scps

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/status"
)

// The compressed header's bit-vector (SCPS-TP table 3-2), first octet on top.
const (
	BitMore = 0x8000 >> iota
	BitTS1
	BitTS2
	BitRB
	BitSNACK
	BitPush
	BitS
	BitA
	BitOpts
	BitPad
	BitURG
	BitAckR
	BitECE
	BitRST
	BitCWR
	BitFIN
)

// Compressed is a compressed header (SCPS-TP 3.6.2). Bits says which of the
// fields between it and Checksum are present; the others are zero.
type Compressed struct {
	ID       uint8
	Bits     uint16
	Urgent   uint16 // BitURG
	Window   uint16 // BitA
	Ack      uint32 // BitA
	Seq      uint32 // BitS
	SNACK    uint32 // BitSNACK: Hole1 Offset in the top half, Hole1 Size in the bottom
	TSVal    uint32 // BitTS1
	TSEcr    uint32 // BitTS2
	Options  []byte // BitOpts
	Checksum uint16
}

// ifSet returns n if the header has the bit, and otherwise zero.
func (h *Compressed) ifSet(bit uint16, n int) int {
	if h.Bits&bit != 0 {
		return n
	}
	return 0
}

// Len returns the header's length in octets, through the checksum.
func (h *Compressed) Len() int {
	return 2 + h.ifSet(BitMore, 1) + h.ifSet(BitURG, 2) + h.ifSet(BitA, 6) + h.ifSet(BitS, 4) +
		h.ifSet(BitSNACK, 4) + h.ifSet(BitTS1, 4) + h.ifSet(BitTS2, 4) +
		h.ifSet(BitOpts, 1+len(h.Options)) + h.ifSet(BitPad, 1) + 2
}

// OptionSpace returns the octets that the header's options take in a TCP
// header, before padding.
func (h *Compressed) OptionSpace() int {
	return h.ifSet(BitTS1, TimestampsLen) + h.ifSet(BitSNACK, ShortSNACKLen) +
		h.ifSet(BitRB, RecordBoundaryLen) + len(h.Options)
}

// Parse reads the header at the start of a segment; h.Options then points into
// b. It returns status.MalformedTransport if the header runs past b, has more
// options than a TCP header can hold, or has an echo reply and no timestamp.
func (h *Compressed) Parse(b []byte) error {
	const shortest = 4
	if len(b) < shortest {
		return status.MalformedTransport
	}
	*h = Compressed{ID: b[0], Bits: uint16(b[1]) << 8}
	at := 2
	if h.Bits&BitMore != 0 {
		h.Bits |= uint16(b[at])
		at++
	}
	if h.Len() > len(b) || h.Bits&(BitTS1|BitTS2) == BitTS2 {
		return status.MalformedTransport
	}
	if h.Bits&BitURG != 0 {
		h.Urgent = binary.BigEndian.Uint16(b[at:])
		at += 2
	}
	if h.Bits&BitA != 0 {
		h.Window = binary.BigEndian.Uint16(b[at:])
		h.Ack = binary.BigEndian.Uint32(b[at+2:])
		at += 6
	}
	if h.Bits&BitS != 0 {
		h.Seq = binary.BigEndian.Uint32(b[at:])
		at += 4
	}
	if h.Bits&BitSNACK != 0 {
		h.SNACK = binary.BigEndian.Uint32(b[at:])
		at += 4
	}
	if h.Bits&BitTS1 != 0 {
		h.TSVal = binary.BigEndian.Uint32(b[at:])
		at += 4
	}
	if h.Bits&BitTS2 != 0 {
		h.TSEcr = binary.BigEndian.Uint32(b[at:])
		at += 4
	}
	if h.Bits&BitOpts != 0 {
		n := int(b[at])
		if h.Len()+n > len(b) || h.OptionSpace()+n > MaxOptions {
			return status.MalformedTransport
		}
		h.Options = b[at+1 : at+1+n]
		at += 1 + n
	}
	h.Checksum = binary.BigEndian.Uint16(b[at+h.ifSet(BitPad, 1):])
	return nil
}

// Append appends the header to dst. The caller sets BitMore if it sets any bit
// of the second octet.
func (h *Compressed) Append(dst []byte) []byte {
	dst = append(dst, h.ID, uint8(h.Bits>>8))
	if h.Bits&BitMore != 0 {
		dst = append(dst, uint8(h.Bits))
	}
	if h.Bits&BitURG != 0 {
		dst = binary.BigEndian.AppendUint16(dst, h.Urgent)
	}
	if h.Bits&BitA != 0 {
		dst = binary.BigEndian.AppendUint16(dst, h.Window)
		dst = binary.BigEndian.AppendUint32(dst, h.Ack)
	}
	if h.Bits&BitS != 0 {
		dst = binary.BigEndian.AppendUint32(dst, h.Seq)
	}
	if h.Bits&BitSNACK != 0 {
		dst = binary.BigEndian.AppendUint32(dst, h.SNACK)
	}
	if h.Bits&BitTS1 != 0 {
		dst = binary.BigEndian.AppendUint32(dst, h.TSVal)
	}
	if h.Bits&BitTS2 != 0 {
		dst = binary.BigEndian.AppendUint32(dst, h.TSEcr)
	}
	if h.Bits&BitOpts != 0 {
		dst = append(append(dst, uint8(len(h.Options))), h.Options...)
	}
	if h.Bits&BitPad != 0 {
		dst = append(dst, 0)
	}
	return binary.BigEndian.AppendUint16(dst, h.Checksum)
}
