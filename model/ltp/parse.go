package ltp

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

// Parse reads the segment at the start of a datagram, and returns what follows it. It
// reuses s's slices; Data and the extensions' values point into b. The error is the
// status.Status of the first rule that is broken.
func (s *Segment) Parse(b []byte) (rest []byte, err error) { return s.parse(reader{b: b}) }

// ParseDescriptor is Parse for descriptors, which ltp-parse gives.
func (s *Segment) ParseDescriptor(b []byte) (rest []byte, err error) {
	return s.parse(reader{b: b, words: true})
}

func (s *Segment) parse(r reader) ([]byte, error) {
	*s = Segment{Header: s.Header[:0], Trailer: s.Trailer[:0], Claims: s.Claims[:0]}
	control := r.octet()
	s.Type = Type(control)
	r.require(control>>4 == 0, status.BadVersion)
	r.require(s.Type.defined(), status.BadType)
	s.Engine, s.Session = r.number(), r.number()
	counts := r.octet()
	s.Header = r.extensions(s.Header, counts>>4)
	switch {
	case s.Type.IsData():
		s.parseData(&r)
	case s.Type == Report:
		s.parseReport(&r)
	case s.Type == ReportAck:
		s.Report = r.number()
		r.require(s.Report != 0, status.ZeroReport)
	case s.Type.IsCancel():
		s.Reason = Reason(r.octet())
	}
	s.Trailer = r.extensions(s.Trailer, counts&0x0f)
	if r.fault != status.OK {
		return nil, r.fault
	}
	return r.b, nil
}

// 3.2.1
func (s *Segment) parseData(r *reader) {
	s.Client, s.Offset = r.number(), r.number()
	length := r.length()
	r.require(s.Offset <= math.MaxUint64-uint64(length), status.BadOffset)
	if s.Type.IsCheckpoint() {
		s.Checkpoint = r.number()
		r.require(s.Checkpoint != 0, status.ZeroCheckpoint)
		s.Report = r.number()
	} else if r.words {
		for range 2 { // a descriptor has the serial numbers' words all the same
			r.require(r.number() == 0, status.BadRequest)
		}
	}
	s.Data = r.octets(length)
}

// 3.2.2
func (s *Segment) parseReport(r *reader) {
	s.Report = r.number()
	r.require(s.Report != 0, status.ZeroReport)
	s.Checkpoint = r.number()
	s.Upper = r.number()
	s.Lower = r.number()
	r.require(s.Lower < s.Upper, status.BadBounds)
	count := r.length()
	r.require(count > 0, status.NoClaims)
	span := s.Upper - s.Lower
	var end uint64 // of the claim before
	for i := 0; i < count && r.fault == status.OK; i++ {
		c := Claim{Offset: r.number()}
		r.require(i == 0 || c.Offset > end, status.ClaimOrder)
		c.Length = r.number()
		r.require(c.Length > 0, status.EmptyClaim)
		r.require(c.Offset <= span && c.Length <= span-c.Offset, status.ClaimBounds)
		s.Claims = append(s.Claims, c)
		end = c.Offset + c.Length
	}
}

const wordLen = 8

// reader takes fields from the wire, or from descriptors if words is set. It keeps
// the first fault, after which what it returns means nothing.
type reader struct {
	b     []byte
	words bool
	fault status.Status
}

func (r *reader) require(ok bool, otherwise status.Status) {
	if !ok && r.fault == status.OK {
		r.fault, r.b = otherwise, nil
	}
}

func (r *reader) number() uint64 {
	if r.words {
		if len(r.b) < wordLen {
			r.require(false, status.Truncated)
			return 0
		}
		v := binary.BigEndian.Uint64(r.b)
		r.b = r.b[wordLen:]
		return v
	}
	v, n, err := sdnv.Decode(r.b)
	if err != nil {
		r.require(!errors.Is(err, sdnv.ErrOverflow), status.Overflow)
		r.require(false, status.Truncated)
		return 0
	}
	r.b = r.b[n:]
	return v
}

func (r *reader) octet() uint8 {
	if r.words {
		v := r.number()
		r.require(v <= math.MaxUint8, status.BadRequest)
		return uint8(v)
	}
	b := r.octets(1)
	if len(b) == 1 {
		return b[0]
	}
	return 0
}

// length reads a number of things that follow. No datagram holds more than MaxPacket.
func (r *reader) length() int {
	v := r.number()
	r.require(v <= ip.MaxPacket, status.Truncated)
	return int(uint16(v))
}

func (r *reader) octets(n int) []byte {
	taken := n
	if r.words {
		taken += padding(n)
	}
	if taken > len(r.b) {
		r.require(false, status.Truncated)
		return nil
	}
	b := r.b[:n:n]
	r.b = r.b[taken:]
	return b
}

func padding(n int) int { return -n & (wordLen - 1) }

// 3.1.4
func (r *reader) extensions(dst []Extension, count uint8) []Extension {
	for range count {
		dst = append(dst, Extension{r.octet(), r.octets(r.length())})
	}
	return dst
}
