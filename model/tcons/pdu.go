package tcons

import (
	"encoding/binary"
	"strconv"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// MaxPriority is the priority that goes first.
const MaxPriority = 63

const (
	portsLen = 6 // DP, SP and LEN

	typeShift = 5
	flagSOM   = 0x10
	flagEOM   = 0x08
)

// Type is the type of a guaranteed PDU (TCONS 3.3.4).
type Type uint8

// The types.
const (
	Open Type = iota
	Accept
	Established
	Close
	Data
	ACK
	NACK
)

func (t Type) String() string {
	if t > NACK {
		return strconv.Itoa(int(t))
	}
	return [...]string{"open", "accept", "established", "close", "data", "ack", "nack"}[t]
}

func (s Service) String() string {
	if s > Scheduled {
		return strconv.Itoa(int(s))
	}
	return [...]string{"best-effort", "guaranteed", "scheduled"}[s]
}

// Overhead returns the octets of a PDU that are not user data.
func (s Service) Overhead() int {
	if s == Guaranteed {
		return guaranteedHeadersLen + crcLen
	}
	return headerLen + portsLen + crcLen
}

// Header is a network header without its check (TCONS 4.2.4).
type Header struct {
	Destination, Source uint16
	TTL, Priority       uint8
	Service             Service
}

// ParseHeader decodes the start of a PDU. It does not test the check.
func ParseHeader(pdu []byte) (Header, error) {
	if len(pdu) < headerLen {
		return Header{}, status.Truncated
	}
	return Header{
		Destination: binary.BigEndian.Uint16(pdu),
		TTL:         pdu[ttlAt],
		Priority:    pdu[serviceAt] >> 2,
		Service:     serviceOf(pdu),
		Source:      binary.BigEndian.Uint16(pdu[serviceAt+1:]),
	}, nil
}

// PDU is a network PDU with the transport PDU in it (TCONS 3.2.4, 3.3.4).
type PDU struct {
	Header
	DestinationPort, SourcePort uint16
	// Length is LEN. Append takes it from Data, except in a guaranteed PDU of another
	// type than Data.
	Length uint16
	Data   []byte

	// Only a guaranteed PDU has these.
	Seq      uint32
	Type     Type
	SOM, EOM bool
}

func (p *PDU) carriesData() bool { return p.Service != Guaranteed || p.Type == Data }

// Append appends p to dst as Frame takes it: with zeros for the header checks, and no CRC.
// With an error, which is a status, it appends nothing.
func (p *PDU) Append(dst []byte) ([]byte, error) {
	switch {
	case p.Service > Scheduled, p.Service == Guaranteed && p.Type > NACK:
		return dst, status.BadType
	case p.Priority > MaxPriority:
		return dst, status.Overflow
	case len(p.Data) > ip.MaxPacket-p.Service.Overhead(), len(p.Data) > 0 && !p.carriesData():
		return dst, status.TooLong
	}
	length := p.Length
	if p.carriesData() {
		length = uint16(len(p.Data))
	}
	be := binary.BigEndian
	dst = append(be.AppendUint16(dst, p.Destination), p.TTL, p.Priority<<2|uint8(p.Service))
	dst = append(be.AppendUint16(dst, p.Source), 0, 0)
	dst = be.AppendUint16(be.AppendUint16(dst, p.DestinationPort), p.SourcePort)
	if p.Service != Guaranteed {
		return append(be.AppendUint16(dst, length), p.Data...), nil
	}
	flags := uint8(p.Type) << typeShift
	if p.SOM {
		flags |= flagSOM
	}
	if p.EOM {
		flags |= flagEOM
	}
	dst = append(be.AppendUint16(be.AppendUint32(dst, p.Seq), length), flags, 0)
	return append(dst, p.Data...), nil
}

// Parse decodes a whole PDU, CRC included, and leaves the checks to Check. Data points into
// pdu, and reserved flags are ignored. With an error, which is a status, the result holds
// the fields that could be read: status.Truncated and status.TooLong mean less or more data
// than the headers call for.
func Parse(pdu []byte) (p PDU, err error) {
	if p.Header, err = ParseHeader(pdu); err != nil {
		return p, err
	}
	switch {
	case p.Service > Scheduled:
		return p, status.BadType
	case len(pdu) < p.Service.Overhead():
		return p, status.Truncated
	}
	be, b := binary.BigEndian, pdu[headerLen:]
	p.DestinationPort, p.SourcePort = be.Uint16(b), be.Uint16(b[2:])
	if p.Service == Guaranteed {
		p.Seq, p.Length = be.Uint32(b[4:]), be.Uint16(b[8:])
		p.Type = Type(b[10] >> typeShift)
		p.SOM = b[10]&flagSOM != 0
		p.EOM = b[10]&flagEOM != 0
	} else {
		p.Length = be.Uint16(b[4:])
	}
	end := len(pdu) - crcLen
	p.Data = pdu[p.Service.Overhead()-crcLen : end : end]
	want := 0
	if p.carriesData() {
		want = int(p.Length)
	}
	switch {
	case p.Type > NACK:
		return p, status.BadType
	case len(p.Data) < want:
		return p, status.Truncated
	case len(p.Data) > want:
		return p, status.TooLong
	}
	return p, nil
}
