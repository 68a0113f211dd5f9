package facts

import (
	"iter"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var ipChecksumTable = table{
	columns: []string{"packet", "valid", "cause", "result"},
	start:   stateless(readIPChecksum),
}

const (
	sourceRouted reason = "an IPv4 source route, which Perigee does not follow for the pseudo-header"
	oddHeader    reason = "a compressed header of odd length, whose checksum has two readings"
)

const (
	wrongIPChecksum        = "the IPv4 header checksum is wrong"
	wrongTransportChecksum = "the transport checksum is wrong"
)

func readIPChecksum(v vectors.Vector) []fact {
	if v.Request.Flags&block.FlagMITRE != 0 {
		return leaveOut(mitreDialect)
	}
	r := row{"packet": octets(v.Request.Data)}
	switch {
	case v.Status == status.BadIPChecksum:
		return keep(r.invalid(wrongIPChecksum))
	case v.Status == status.BadChecksum:
		r.invalid(wrongTransportChecksum)
	case v.Status != status.OK && v.Status != status.NoChecksum:
		return leaveOut(ownAnswer(v.Status))
	case v.Request.Op == block.OpFill:
		r["result"] = octets(v.Response)
	default:
		r["valid"] = yes
	}
	if why := checksumChoice(v.Request.Data); why != "" {
		return leaveOut(why)
	}
	return keep(r)
}

// checksumChoice returns the choice of Perigee's on which the transport checksum of a
// well-formed packet rests, if there is one.
func checksumChoice(p ip.Packet) reason {
	if hasSourceRoute(p) {
		return sourceRouted
	}
	var h scps.Compressed
	if p.Protocol() == ip.Compressed && h.Parse(p.Payload()) == nil && h.Len()%2 == 1 {
		return oddHeader
	}
	return ""
}

func hasSourceRoute(p ip.Packet) bool {
	const (
		optionsAt   = 20
		looseRoute  = 131
		strictRoute = 137
	)
	if p.IsV6() {
		return false
	}
	for option := range eachOption(p[optionsAt:p.HeaderLen()]) {
		if option != nil && (option[0] == looseRoute || option[0] == strictRoute) {
			return true
		}
	}
	return false
}

// eachOption yields a list of IPv4 or TCP options, which have one form, without its
// padding. If the list is malformed, the last that it yields is nil.
func eachOption(options []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for {
			option, rest, ok := scps.NextOption(options)
			if !ok {
				yield(nil)
			}
			if option == nil || !yield(option) {
				return
			}
			options = rest
		}
	}
}
