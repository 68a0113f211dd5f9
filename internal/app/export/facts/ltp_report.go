package facts

import (
	"math"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var ltpReportTable = table{
	columns: []string{
		"received", "engine", "session", "checkpoint_serial", "report_serial", "lower_bound", "upper_bound",
		"valid", "cause", "claims", "segment",
	},
	start: startLTPReports,
}

var (
	ltpSegment, _              = layouts(block.LTPReport, block.OpSegment)
	ltpReport, ltpReportAnswer = layouts(block.LTPReport, block.OpReport)
)

func startLTPReports(p block.Params) reader {
	sessions := map[uint16]*ltp.Received{}
	return func(v vectors.Vector) []fact {
		slot, request := v.Request.Arg, v.Request.Data
		switch v.Request.Op {
		case block.OpReport:
			return reportFacts(sessions[slot], v)
		case block.OpOpen:
			sessions[slot] = ltp.NewReceived(p.Ranges)
		case block.OpSegment:
			_ = sessions[slot].Add(ltpSegment.Number(request, "start"), ltpSegment.Number(request, "end")) // the model took it
		}
		return leaveOut(setsUpState)
	}
}

func reportFacts(got *ltp.Received, v vectors.Vector) []fact {
	asked := func(field string) string { return decimal(ltpReport.Number(v.Request.Data, field)) }
	r := row{
		"received":          receivedRanges(got),
		"engine":            asked("engine"),
		"session":           asked("session"),
		"checkpoint_serial": asked("checkpoint"),
		"report_serial":     asked("report"),
		"lower_bound":       asked("lower"),
		"upper_bound":       asked("upper"),
	}
	if cause, forbidden := ltpCauses[v.Status]; forbidden {
		return keep(r.invalid(cause))
	}
	if v.Status != status.OK {
		return leaveOut(ownAnswer(v.Status))
	}
	wire := ltpReportAnswer.Field(v.Response, "segment")
	var s ltp.Segment
	_, _ = s.Parse(wire) // the model wrote it
	// Where to split a report is the receiver's to choose (RFC 5326 6.11). So the row has
	// the bound that was chosen, in place of the MTU.
	r["upper_bound"] = decimal(s.Upper)
	r["valid"] = yes
	r["claims"] = list(s.Claims, spellClaim)
	r["segment"] = octets(wire)
	return keep(r)
}

// receivedRanges reads a record by asking it for a report with no limits.
func receivedRanges(got *ltp.Received) string {
	whole := ltp.Segment{Report: 1, Upper: ltp.MaxRed}
	_ = got.Claim(&whole, math.MaxUint64) // an empty record gives no claims
	return list(whole.Claims, func(c ltp.Claim) string { return halfOpen(c.Offset, c.Offset+c.Length) })
}
