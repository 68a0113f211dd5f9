// Package scps holds the wire formats of SCPS-TP (CCSDS 714.0): the TCP header,
// its options, and the compressed header.
package scps

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/status"
)

// TCP header flags (RFC 9293, RFC 3168).
const (
	FIN = 1 << iota
	SYN
	RST
	PSH
	ACK
	URG
	ECE
	CWR
)

const (
	// TCPHeaderLen is the length of a TCP header without options.
	TCPHeaderLen = 20
	// MaxOptions is the option space of a TCP header.
	MaxOptions = 40
)

// TCP is a TCP header.
type TCP struct {
	SrcPort, DstPort uint16
	Seq, Ack         uint32
	Reserved         uint8 // the four bits after Data Offset; the lowest is AE
	Flags            uint8
	Window           uint16
	Checksum         uint16
	Urgent           uint16
	Options          []byte // with padding: a multiple of four octets
}

// Parse reads the header at the start of a segment; h.Options then points into
// b. The only error is status.MalformedTransport.
func (h *TCP) Parse(b []byte) error {
	if len(b) < TCPHeaderLen {
		return status.MalformedTransport
	}
	n := int(b[12]>>4) * 4
	if n < TCPHeaderLen || n > len(b) {
		return status.MalformedTransport
	}
	h.SrcPort = binary.BigEndian.Uint16(b[0:])
	h.DstPort = binary.BigEndian.Uint16(b[2:])
	h.Seq = binary.BigEndian.Uint32(b[4:])
	h.Ack = binary.BigEndian.Uint32(b[8:])
	h.Reserved = b[12] & 0x0f
	h.Flags = b[13]
	h.Window = binary.BigEndian.Uint16(b[14:])
	h.Checksum = binary.BigEndian.Uint16(b[16:])
	h.Urgent = binary.BigEndian.Uint16(b[18:])
	h.Options = b[TCPHeaderLen:n]
	return nil
}

// Len returns the header's length in octets.
func (h *TCP) Len() int { return TCPHeaderLen + len(h.Options) }

// Append appends the header to dst.
func (h *TCP) Append(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint16(dst, h.SrcPort)
	dst = binary.BigEndian.AppendUint16(dst, h.DstPort)
	dst = binary.BigEndian.AppendUint32(dst, h.Seq)
	dst = binary.BigEndian.AppendUint32(dst, h.Ack)
	dst = append(dst, uint8(h.Len()/4)<<4|h.Reserved, h.Flags)
	dst = binary.BigEndian.AppendUint16(dst, h.Window)
	dst = binary.BigEndian.AppendUint16(dst, h.Checksum)
	dst = binary.BigEndian.AppendUint16(dst, h.Urgent)
	return append(dst, h.Options...)
}
