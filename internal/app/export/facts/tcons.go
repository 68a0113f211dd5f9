package facts

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
	"github.com/perigee-hdl/perigee/vectors"
)

const tconsNote = "the TCONS draft defines none of its checks, so these rows follow Perigee's profile"

var (
	tconsFrameTable = table{columns: []string{"unframed", "pdu"}, start: stateless(readTCONSFrame), note: tconsNote}
	tconsCheckTable = table{columns: []string{"pdu", "valid", "cause", "dropped", "forwarded"}, start: stateless(readTCONSCheck), note: tconsNote}
)

const (
	forwardedDamaged reason = "a damaged PDU, which Perigee chooses to pass on"
	zeroTTL          reason = "a PDU that arrives with a TTL of zero, which Perigee chooses to drop"
)

var tconsCauses = map[status.Status]string{
	status.BadHeader:           "HDR CHK is wrong",
	status.BadGuaranteedHeader: "G_HDR CHK is wrong",
	status.Damaged:             "the CRC is wrong",
}

func readTCONSFrame(v vectors.Vector) []fact {
	if v.Status != status.OK {
		return leaveOut(ownAnswer(v.Status))
	}
	return keep(row{"unframed": octets(v.Request.Data), "pdu": octets(v.Response)})
}

func readTCONSCheck(v vectors.Vector) []fact {
	r := row{"pdu": octets(v.Request.Data)}
	if v.Request.Op == block.OpForward {
		return routed(r, v)
	}
	cause, damaged := tconsCauses[v.Status]
	switch {
	case damaged:
		r.invalid(cause)
	case v.Status != status.OK:
		return leaveOut(ownAnswer(v.Status))
	default:
		r["valid"] = yes
	}
	return keep(r)
}

// routed leaves valid empty, since a router reads only the network header.
func routed(r row, v vectors.Vector) []fact {
	switch v.Status {
	case status.OK:
		r["forwarded"] = octets(v.Response)
	case status.BadHeader:
		r["cause"] = tconsCauses[v.Status]
	case status.Expired:
		h, _ := tcons.ParseHeader(v.Request.Data) // the model has checked it
		if h.TTL == 0 {
			return leaveOut(zeroTTL)
		}
		r["cause"] = "the TTL reaches zero"
	case status.Damaged:
		return leaveOut(forwardedDamaged)
	default:
		return leaveOut(ownAnswer(v.Status))
	}
	r["dropped"] = truth(v.Status != status.OK)
	return keep(r)
}
