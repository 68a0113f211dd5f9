package generate

import (
	"math"

	"github.com/perigee-hdl/perigee/model/ltp"
)

var ltpTypes = []ltp.Type{
	ltp.Red, ltp.RedCheckpoint, ltp.RedEndOfRed, ltp.RedEndOfBlock, ltp.Green, ltp.GreenEndOfBlock, ltp.Report, ltp.ReportAck,
	ltp.CancelFromSender, ltp.CancelAckToSender, ltp.CancelFromReceiver, ltp.CancelAckToReceiver,
}

// ltpNumber is mostly short, to keep the vectors small.
func (e *episode) ltpNumber() uint64 {
	if e.oneIn(4) {
		return e.value()
	}
	return e.valueOf(e.between(1, 2), anyValue)
}

// atMost returns a number from 0 to limit, and often one of those two.
func (e *episode) atMost(limit uint64) uint64 {
	v := e.ltpNumber()
	if v < limit {
		return pick(e, 0, limit, v, v, v, limit-v)
	}
	return pick(e, 0, limit, limit/2)
}

// ltpSegment returns a short valid segment with no extensions.
func (e *episode) ltpSegment(t ltp.Type) ltp.Segment {
	s := ltp.Segment{Type: t, Engine: e.ltpNumber(), Session: e.ltpNumber()}
	switch {
	case t.IsData():
		s.Client = e.ltpNumber()
		s.Offset = min(e.ltpNumber(), math.MaxUint64-1<<17)
		s.Data = e.data(e.between(1, 12))
		s.Checkpoint, s.Report = max(1, e.ltpNumber()), e.ltpNumber()
	case t == ltp.Report:
		s.Report, s.Checkpoint = max(1, e.ltpNumber()), e.ltpNumber()
		e.claim(&s, e.between(1, 2))
	case t == ltp.ReportAck:
		s.Report = max(1, e.ltpNumber())
	case t.IsCancel():
		s.Reason = ltp.Reason(e.octet())
	}
	return s
}

func (e *episode) anyLTPSegment() ltp.Segment { return e.ltpSegment(pick(e, ltpTypes...)) }

// claim gives a report that many claims, and bounds to hold them.
func (e *episode) claim(s *ltp.Segment, count int) {
	most, end := e.upTo(pick[int64](e, 100, 100, 1<<60/int64(count))), uint64(0)
	s.Claims = make([]ltp.Claim, count)
	for i := range s.Claims {
		gap := uint64(min(i, 1)) + uint64(e.below64(most))
		s.Claims[i] = ltp.Claim{Offset: end + gap, Length: uint64(e.upTo(most))}
		end = s.Claims[i].Offset + s.Claims[i].Length
	}
	s.Lower = e.atMost(math.MaxUint64 - end)
	s.Upper = s.Lower + end + e.atMost(math.MaxUint64-end-s.Lower)
}

func (e *episode) extensions(count int) []ltp.Extension {
	all := make([]ltp.Extension, count)
	for i := range all {
		all[i] = ltp.Extension{Tag: e.octet(), Value: e.data(pick(e, 0, 1, e.below(10)))}
	}
	return all
}

// extended returns a segment with that many extensions in its header and in its trailer.
func (e *episode) extended(s ltp.Segment, inHeader, inTrailer int) datagram {
	s.Header, s.Trailer = e.extensions(inHeader), e.extensions(inTrailer)
	return fieldsOf(s)
}

// extend gives a segment one extension, in its header or its trailer.
func (e *episode) extend(s *ltp.Segment, value []byte) {
	*pick(e, &s.Header, &s.Trailer) = []ltp.Extension{{Tag: e.octet(), Value: value}}
}

// ltpTypeWith returns a type that has a field.
func (e *episode) ltpTypeWith(kind ltpKind) ltp.Type {
	switch kind {
	case ltpClient, ltpOffset, ltpLength, ltpData:
		return pick(e, ltpTypes[:6]...)
	case ltpCheckpoint, ltpAnswersReport:
		return pick(e, ltpTypes[1:4]...)
	case ltpAbsent:
		return pick(e, ltp.Red, ltp.Green, ltp.GreenEndOfBlock)
	case ltpReport, ltpAnswersCheckpoint, ltpUpper, ltpLower, ltpClaims, ltpClaimOffset, ltpClaimLength:
		return ltp.Report
	case ltpAcknowledged:
		return ltp.ReportAck
	case ltpReason:
		return pick(e, ltp.CancelFromSender, ltp.CancelFromReceiver)
	}
	return pick(e, ltpTypes...)
}

// having returns a valid segment that has a field.
func (e *episode) having(kind ltpKind) datagram {
	s := e.ltpSegment(e.ltpTypeWith(kind))
	if kind == ltpTag || kind == ltpSize || kind == ltpValue {
		e.extend(&s, e.data(e.between(1, 10)))
	}
	return fieldsOf(s)
}

// holding returns a segment with v in a field, which is valid if any such is.
func (e *episode) holding(kind ltpKind, v uint64) datagram {
	s, one := e.ltpSegment(e.ltpTypeWith(kind)), []ltp.Claim{{Length: 1}}
	switch kind {
	case ltpOffset:
		s.Data = s.Data[:min(uint64(len(s.Data)), ^v)]
	case ltpUpper:
		s.Lower, s.Claims = e.atMost(v-1), one
	case ltpLower:
		s.Upper, s.Claims = v+1+e.atMost(^v-1), one
	case ltpClaimOffset:
		s.Lower, s.Upper, s.Claims = 0, v+1+e.atMost(^v-1), one
	case ltpClaimLength:
		s.Lower, s.Upper, s.Claims = 0, v+e.atMost(^v), one
	case ltpSize:
		e.extend(&s, e.data(int(v)))
	case ltpLength:
		s.Data = e.data(int(v))
	case ltpClaims:
		e.claim(&s, int(v))
	}
	return fieldsOf(s).set(kind, v)
}

// usable returns a value of n octets that every field but a count can hold.
func (e *episode) usable(n int) uint64 {
	return min(max(1, e.valueOf(n, e.below(6))), math.MaxUint64-1)
}

// anyDatagram returns that many valid segments, some with extensions.
func (e *episode) anyDatagram(segments int) (d datagram) {
	for range segments {
		s := e.anyLTPSegment()
		if e.oneIn(4) {
			s.Header, s.Trailer = e.extensions(e.below(3)), e.extensions(e.below(3))
		}
		d = append(d, fieldsOf(s)...)
	}
	return d
}
