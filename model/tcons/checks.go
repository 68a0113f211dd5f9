// Package tcons holds the PDUs of TCONS, the CCSDS draft for time-critical onboard
// networks. The draft does not define their checks; docs/tcons.md gives the profile.
package tcons

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Service is the TYPE in a network header.
type Service uint8

// The services.
const (
	BestEffort Service = iota
	Guaranteed
	Scheduled
)

// Offsets in a network PDU.
const (
	ttlAt                = 2
	serviceAt            = 3
	headerCheckAt        = 6
	headerLen            = 8
	guaranteedCheckAt    = 19
	guaranteedHeadersLen = 20
	crcLen               = 2
)

func serviceOf(pdu []byte) Service { return Service(pdu[serviceAt] & 3) }

// Frame appends a PDU that lacks its CRC to dst, with its header checks written and
// the CRC added. With an error it appends nothing.
func Frame(dst, pdu []byte) ([]byte, status.Status) {
	switch {
	case len(pdu)+crcLen > ip.MaxPacket:
		return dst, status.TooLong
	case len(pdu) < headerLen:
		return dst, status.Truncated
	}
	if s := checkService(pdu); s != status.OK {
		return dst, s
	}
	dst = append(dst, pdu...)
	out := dst[len(dst)-len(pdu):]
	sealHeader(out)
	if serviceOf(out) == Guaranteed {
		out[guaranteedCheckAt] = CRC8(out[headerLen:guaranteedCheckAt])
	}
	return binary.BigEndian.AppendUint16(dst, CRC16(out)), status.OK
}

// Check tests a PDU's checks. The outcome status.Damaged means that only the CRC is
// wrong, so the headers can be trusted.
func Check(pdu []byte) status.Status {
	if s := checkHeader(pdu); s != status.OK {
		return s
	}
	if s := checkService(pdu[:len(pdu)-crcLen]); s != status.OK {
		return s
	}
	if serviceOf(pdu) == Guaranteed && CRC8(pdu[headerLen:guaranteedCheckAt]) != pdu[guaranteedCheckAt] {
		return status.BadGuaranteedHeader
	}
	return outcome(damage(pdu))
}

// Forward appends a PDU to dst as a router passes it on: with its TTL lowered, and
// its CRC wrong by as much as it was. With an error it appends nothing.
func Forward(dst, pdu []byte) ([]byte, status.Status) {
	if s := checkHeader(pdu); s != status.OK {
		return dst, s
	}
	if pdu[ttlAt] <= 1 {
		return dst, status.Expired
	}
	start, wrong := len(dst), damage(pdu)
	dst = append(dst, pdu[:len(pdu)-crcLen]...)
	out := dst[start:]
	out[ttlAt]--
	sealHeader(out)
	return binary.BigEndian.AppendUint16(dst, CRC16(out)^wrong), outcome(wrong)
}

func sealHeader(pdu []byte) {
	binary.BigEndian.PutUint16(pdu[headerCheckAt:], ^checksum.Sum(pdu[:headerCheckAt], 0))
}

func checkHeader(pdu []byte) status.Status {
	switch {
	case len(pdu) < headerLen+crcLen:
		return status.Truncated
	case checksum.Sum(pdu[:headerLen], 0) != 0xffff:
		return status.BadHeader
	}
	return status.OK
}

// checkService takes a PDU without its CRC.
func checkService(pdu []byte) status.Status {
	service := serviceOf(pdu)
	switch {
	case service > Scheduled:
		return status.BadType
	case service == Guaranteed && len(pdu) < guaranteedHeadersLen:
		return status.Truncated
	}
	return status.OK
}

// damage returns the bits in which a PDU's CRC is wrong.
func damage(pdu []byte) uint16 {
	at := len(pdu) - crcLen
	return CRC16(pdu[:at]) ^ binary.BigEndian.Uint16(pdu[at:])
}

func outcome(damage uint16) status.Status {
	if damage != 0 {
		return status.Damaged
	}
	return status.OK
}
