package generate

import (
	"bytes"
	"slices"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

// ltpKind names a field of a segment (RFC 5326 3).
type ltpKind int

// The SDNVs come first, and the last three of them count what follows.
const (
	ltpEngine ltpKind = iota
	ltpSession
	ltpClient
	ltpOffset
	ltpCheckpoint
	ltpAnswersReport
	ltpReport
	ltpAnswersCheckpoint
	ltpUpper
	ltpLower
	ltpClaimOffset
	ltpClaimLength
	ltpAcknowledged
	ltpSize // of an extension
	ltpLength
	ltpClaims
	ltpControl
	ltpCounts
	ltpTag
	ltpReason
	ltpValue // of an extension
	ltpData
	ltpAbsent // a serial number that only descriptors have

	ltpNumbers     = int(ltpControl)
	ltpFreeNumbers = int(ltpSize)
)

var (
	ltpCountKinds = []ltpKind{ltpSize, ltpLength, ltpClaims}
	ltpOctetKinds = []ltpKind{ltpControl, ltpCounts, ltpTag, ltpReason}
)

type ltpField struct {
	kind   ltpKind
	value  uint64
	octets []byte // data, or what stands on the wire for the value
}

func (f ltpField) isData() bool { return f.kind == ltpValue || f.kind == ltpData }

// datagram is a list of fields, so that any one can be spoilt or placed.
type datagram []ltpField

func fieldsOf(s ltp.Segment) datagram {
	d := make(datagram, 0, 16)
	add := func(kind ltpKind, v uint64) { d = append(d, ltpField{kind: kind, value: v}) }
	extensions := func(all []ltp.Extension) {
		for _, x := range all {
			add(ltpTag, uint64(x.Tag))
			add(ltpSize, uint64(len(x.Value)))
			d = append(d, ltpField{kind: ltpValue, octets: x.Value})
		}
	}
	add(ltpControl, uint64(s.Type))
	add(ltpEngine, s.Engine)
	add(ltpSession, s.Session)
	add(ltpCounts, uint64(len(s.Header)<<4|len(s.Trailer)))
	extensions(s.Header)
	switch {
	case s.Type.IsData():
		add(ltpClient, s.Client)
		add(ltpOffset, s.Offset)
		add(ltpLength, uint64(len(s.Data)))
		if s.Type.IsCheckpoint() {
			add(ltpCheckpoint, s.Checkpoint)
			add(ltpAnswersReport, s.Report)
		} else {
			add(ltpAbsent, 0)
			add(ltpAbsent, 0)
		}
		d = append(d, ltpField{kind: ltpData, octets: s.Data})
	case s.Type == ltp.Report:
		add(ltpReport, s.Report)
		add(ltpAnswersCheckpoint, s.Checkpoint)
		add(ltpUpper, s.Upper)
		add(ltpLower, s.Lower)
		add(ltpClaims, uint64(len(s.Claims)))
		for _, c := range s.Claims {
			add(ltpClaimOffset, c.Offset)
			add(ltpClaimLength, c.Length)
		}
	case s.Type == ltp.ReportAck:
		add(ltpAcknowledged, s.Report)
	case s.Type.IsCancel():
		add(ltpReason, uint64(s.Reason))
	}
	extensions(s.Trailer)
	return d
}

// find returns the place of the first field of a kind.
func (d datagram) find(kind ltpKind) int {
	return slices.IndexFunc(d, func(f ltpField) bool { return f.kind == kind })
}

// set changes the first field of a kind, and nothing that depends on it.
func (d datagram) set(kind ltpKind, v uint64) datagram {
	d[d.find(kind)].value = v
	return d
}

// stretch pads an SDNV to n octets, if it is shorter.
func (f *ltpField) stretch(n int) {
	f.octets = sdnv.Append(bytes.Repeat([]byte{more}, max(0, n-sdnv.Len(f.value))), f.value)
}

func (d datagram) wire() []byte {
	b := make([]byte, 0, 4*len(d))
	for _, f := range d {
		switch {
		case f.isData() || f.octets != nil:
			b = append(b, f.octets...)
		case f.kind < ltpControl:
			b = sdnv.Append(b, f.value)
		case f.kind != ltpAbsent:
			b = append(b, byte(f.value))
		}
	}
	return b
}

// descriptors puts noise in the padding, which ltp-build has to ignore.
func (e *episode) descriptors(d datagram) []byte {
	b := make([]byte, 0, valueLen*(len(d)+2))
	for _, f := range d {
		if f.isData() {
			b = append(append(b, f.octets...), e.noise(-len(f.octets)&(valueLen-1))...)
		} else {
			b = be.AppendUint64(b, f.value)
		}
	}
	return b
}

// aligned puts a segment in front, if need be, so that field i is at a lane on the wire.
func (e *episode) aligned(d datagram, i, lane int) datagram {
	short := (lane - len(d[:i].wire())) & (beatLen - 1)
	if short == 0 {
		return d
	}
	const others = 3 // a cancel acknowledgment's octets, besides its session number
	sessionLen := (short-others-1)&(beatLen-1) + 1
	lead := ltp.Segment{Type: ltp.CancelAckToSender, Engine: e.valueOf(1, anyValue), Session: e.valueOf(sessionLen, anyValue)}
	return append(fieldsOf(lead), d...)
}
