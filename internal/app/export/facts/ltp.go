package facts

import (
	"errors"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var (
	ltpParseTable = table{columns: ltpColumns, start: stateless(readLTPParse)}
	ltpBuildTable = table{columns: ltpColumns, start: stateless(readLTPBuild)}

	ltpColumns = []string{
		"segment", "valid", "cause", "type", "engine", "session", "header_extensions",
		"client_service", "offset", "length", "data", "checkpoint_serial", "report_serial",
		"lower_bound", "upper_bound", "claims", "reason_code", "trailer_extensions",
	}
)

const (
	noSegments     reason = "a datagram with no segment"
	nothingBuilt   reason = "fields that make no valid segment, and so have no octets"
	reservedReason reason = "a reserved reason code, which Perigee chooses to accept"
)

// ltpCauses are the faults that RFC 5326 itself forbids. The words are part of the format.
var ltpCauses = map[status.Status]string{
	status.Truncated:      "the segment ends too soon",
	status.BadVersion:     "the version is not 0",                                   // 3.1
	status.BadType:        "the type is undefined",                                  // 3.1.2
	status.ZeroCheckpoint: "the checkpoint serial number is zero",                   // 3.2.1
	status.ZeroReport:     "the report serial number is zero",                       // 3.2.2
	status.BadBounds:      "the lower bound is not below the upper",                 // 6.11
	status.NoClaims:       "the report has no claim",                                // 3.2.2
	status.ClaimOrder:     "a claim does not start above the end of the one before", // 3.2.2
	status.EmptyClaim:     "a claim has a length of zero",                           // 3.2.2
	status.ClaimBounds:    "a claim ends above the upper bound",                     // 3.2.2
}

func readLTPParse(v vectors.Vector) []fact {
	if len(v.Request.Data) == 0 {
		return leaveOut(noSegments)
	}
	return segmentFacts(v.Request.Data)
}

func readLTPBuild(v vectors.Vector) []fact {
	if v.Status != status.OK {
		return leaveOut(nothingBuilt)
	}
	return segmentFacts(v.Response)
}

// segmentFacts stops at an invalid segment. Nothing shows where that one ends, so its row
// has all the rest of the datagram.
func segmentFacts(datagram []byte) (found []fact) {
	var s ltp.Segment
	for len(datagram) > 0 {
		rest, err := s.Parse(datagram)
		var fault status.Status
		if errors.As(err, &fault) {
			return append(found, fact{row: row{"segment": octets(datagram)}.invalid(ltpCauses[fault])})
		}
		found = append(found, segmentFact(&s, datagram[:len(datagram)-len(rest)]))
		datagram = rest
	}
	return found
}

func segmentFact(s *ltp.Segment, wire []byte) fact {
	if s.Reason > ltp.CycleLimit {
		return fact{leftOut: reservedReason}
	}
	r := row{
		"segment":            octets(wire),
		"valid":              yes,
		"type":               decimal(s.Type),
		"engine":             decimal(s.Engine),
		"session":            decimal(s.Session),
		"header_extensions":  list(s.Header, spellExtension),
		"trailer_extensions": list(s.Trailer, spellExtension),
	}
	if s.Type.IsCheckpoint() || s.Type == ltp.Report {
		r["checkpoint_serial"] = decimal(s.Checkpoint)
		r["report_serial"] = decimal(s.Report)
	}
	switch {
	case s.Type.IsData():
		r["client_service"] = decimal(s.Client)
		r["offset"] = decimal(s.Offset)
		r["length"] = decimal(uint64(len(s.Data)))
		r["data"] = octets(s.Data)
	case s.Type == ltp.Report:
		r["lower_bound"] = decimal(s.Lower)
		r["upper_bound"] = decimal(s.Upper)
		r["claims"] = list(s.Claims, spellClaim)
	case s.Type == ltp.ReportAck:
		r["report_serial"] = decimal(s.Report)
	case s.Type.IsCancel():
		r["reason_code"] = decimal(s.Reason)
	}
	return fact{row: r}
}

func spellExtension(e ltp.Extension) string { return labelled(decimal(e.Tag), e.Value) }

func spellClaim(c ltp.Claim) string { return extent(c.Offset, c.Length) }
