package cover

import (
	"math/bits"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

// The fields of a segment. The SDNVs come first, and the last three of them count
// what follows.
const (
	ltpEngine = iota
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
	ltpSize
	ltpLength
	ltpClaims
	ltpControl
	ltpCounts
	ltpTag
	ltpReason
	ltpValue
	ltpData
	ltpAbsent
)

var ltpNames = []string{
	"engine", "session", "client service", "offset", "checkpoint's serial number", "checkpoint's report serial number",
	"report's serial number", "report's checkpoint serial number", "upper bound", "lower bound", "claim offset",
	"claim length", "acknowledged serial number", "extension length", "data length", "claim count", "control octet",
	"extension counts", "extension tag", "reason", "extension value", "data", "absent serial number",
}

// ltpRequirements names the requirement that defines each kind of field.
var ltpRequirements = [...]string{
	ltpEngine: "LTP-HEADER", ltpSession: "LTP-HEADER", ltpCounts: "LTP-HEADER", ltpControl: "LTP-TYPE",
	ltpTag: "LTP-EXTENSIONS", ltpSize: "LTP-EXTENSIONS", ltpValue: "LTP-EXTENSIONS",
	ltpClient: "LTP-DATA", ltpOffset: "LTP-DATA", ltpLength: "LTP-DATA", ltpData: "LTP-DATA",
	ltpCheckpoint: "LTP-CHECKPOINT", ltpAnswersReport: "LTP-CHECKPOINT",
	ltpReport: "LTP-REPORT", ltpAnswersCheckpoint: "LTP-REPORT", ltpUpper: "LTP-REPORT", ltpLower: "LTP-REPORT",
	ltpClaims: "LTP-REPORT", ltpClaimOffset: "LTP-CLAIM", ltpClaimLength: "LTP-CLAIM",
	ltpAcknowledged: "LTP-REPORT-ACK", ltpReason: "LTP-CANCEL",
}

type ltpField struct {
	kind, at, octets int
	value            uint64
}

type ltpFault struct {
	gives status.Status
	ltpField
}

// The comparisons in a report.
const (
	ltpBoundsOrder = iota
	ltpClaimOrder
	ltpClaimBounds
)

type ltpComparison struct {
	rule int
	a, b uint64 // a should be the lesser
}

// ltpWalk lists the fields of a datagram or of descriptors. Unlike the model it goes
// on past a fault, for as long as it can, to find those that the first one hides.
type ltpWalk struct {
	input       []byte
	words, lost bool
	last        ltpField
	fields      []ltpField // up to the first fault
	faults      []ltpFault
	comparisons []ltpComparison // up to the first fault
}

func (w *ltpWalk) walk(input []byte, words bool) {
	*w = ltpWalk{input: input, words: words, fields: w.fields[:0], faults: w.faults[:0], comparisons: w.comparisons[:0]}
	for w.segment(); !w.lost && w.last.at+w.last.octets < len(input); {
		w.segment()
	}
}

func (w *ltpWalk) require(holds bool, otherwise status.Status) {
	if !holds && !w.lost {
		w.faults = append(w.faults, ltpFault{otherwise, w.last})
		w.lost = otherwise == status.Truncated
	}
}

func (w *ltpWalk) compare(rule int, a, b uint64) {
	if len(w.faults) == 0 {
		w.comparisons = append(w.comparisons, ltpComparison{rule, a, b})
	}
}

// take moves over the next field, which has n octets if the input does.
func (w *ltpWalk) take(kind, n int, value uint64) {
	at := w.last.at + w.last.octets
	w.last = ltpField{kind, at, min(n, len(w.input)-at), value}
	w.require(w.last.octets == n, status.Truncated)
	if len(w.faults) == 0 {
		w.fields = append(w.fields, w.last)
	}
}

func (w *ltpWalk) read(kind int) (v uint64) {
	rest := w.input[w.last.at+w.last.octets:]
	switch {
	case w.words:
		if len(rest) >= valueLen {
			v = be.Uint64(rest)
		}
		w.take(kind, valueLen, v)
		w.require(kind < ltpControl || v <= 0xff && kind != ltpAbsent || v == 0, status.BadRequest)
	case kind >= ltpControl:
		if len(rest) > 0 {
			v = uint64(rest[0])
		}
		w.take(kind, 1, v)
	default:
		n := 0
		for n < len(rest) && rest[n]&more != 0 {
			n++
		}
		v, _, err := sdnv.Decode(rest)
		if err != nil && len(rest) >= sdnv.MaxLen {
			w.take(kind, min(n+1, len(rest)), v)
			w.require(false, status.Overflow)
		} else {
			w.take(kind, n+1, v)
		}
		return v
	}
	return v
}

func (w *ltpWalk) count(kind int) int {
	v := w.read(kind)
	w.require(v <= ip.MaxPacket, status.Truncated)
	return int(uint16(v))
}

func wholeWords(octets int) int { return (octets + valueLen - 1) &^ (valueLen - 1) }

func (w *ltpWalk) data(kind, n int) {
	if w.words {
		w.take(kind, wholeWords(n), uint64(n))
	} else {
		w.take(kind, n, uint64(n))
	}
}

func (w *ltpWalk) extensions(count uint64) {
	for range count & 0x0f {
		w.read(ltpTag)
		w.data(ltpValue, w.count(ltpSize))
	}
}

func (w *ltpWalk) segment() {
	control := w.read(ltpControl)
	t := ltp.Type(control & 0x0f)
	undefined := t == 5 || t == 6 || t == 10 || t == 11
	w.require(control&0xf0 == 0, status.BadVersion)
	w.require(!undefined, status.BadType)
	w.read(ltpEngine)
	w.read(ltpSession)
	counts := w.read(ltpCounts)
	w.extensions(counts >> 4)
	switch {
	case undefined:
	case t.IsData():
		w.dataContent(t)
	case t == ltp.Report:
		w.reportContent()
	case t == ltp.ReportAck:
		w.require(w.read(ltpAcknowledged) != 0, status.ZeroReport)
	case t.IsCancel():
		w.read(ltpReason)
	}
	w.extensions(counts)
}

func (w *ltpWalk) dataContent(t ltp.Type) {
	w.read(ltpClient)
	offset, n := w.read(ltpOffset), w.count(ltpLength)
	w.require(offset+uint64(n) >= offset, status.BadOffset)
	if t.IsCheckpoint() {
		w.require(w.read(ltpCheckpoint) != 0, status.ZeroCheckpoint)
		w.read(ltpAnswersReport)
	} else if w.words {
		w.read(ltpAbsent)
		w.read(ltpAbsent)
	}
	w.data(ltpData, n)
}

func (w *ltpWalk) reportContent() {
	w.require(w.read(ltpReport) != 0, status.ZeroReport)
	w.read(ltpAnswersCheckpoint)
	upper, lower := w.read(ltpUpper), w.read(ltpLower)
	w.compare(ltpBoundsOrder, lower, upper)
	w.require(lower < upper, status.BadBounds)
	n := w.count(ltpClaims)
	w.require(n > 0, status.NoClaims)
	var end, carry uint64
	for i := 0; i < n && !w.lost; i++ {
		offset := w.read(ltpClaimOffset)
		if i > 0 {
			w.compare(ltpClaimOrder, end, offset)
			w.require(offset > end, status.ClaimOrder)
		}
		length := w.read(ltpClaimLength)
		w.require(length > 0, status.EmptyClaim)
		end, carry = bits.Add64(offset, length, 0)
		if carry == 0 {
			w.compare(ltpClaimBounds, end, upper-lower)
		}
		w.require(carry == 0 && end <= upper-lower, status.ClaimBounds)
	}
}
