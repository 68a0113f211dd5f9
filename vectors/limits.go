package vectors

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/limit"
)

// Limits are the requests that a core handles. The zero value is all of them, and an
// empty list is no limit.
type Limits struct {
	Ops                  []uint8         // nil: any, unknown ones too
	NoFlags, NoArgument  bool            // always zero
	MinPacket, MaxPacket int             // octets in a request; a MaxPacket of zero is no limit
	Step, Remainder      int             // unless Step is zero, length % Step == Remainder
	Statuses             []status.Status // the model's answers; nil: any
	ResponseLen          int             // unless zero, the length of every response that is no error

	// The rest are for requests that carry an IP packet: those of ip-checksum, and the
	// packet operations of compress and decompress.

	IP          []int // versions; nil: any
	NoIPOptions bool
	Protocols   []uint8   // nil: any
	Computes    Checksums // for ip-checksum's fill
	// AnyOldChecksum leaves anything in the one field that a core computes, where it would be zero.
	AnyOldChecksum bool
}

// Checksums says which of a packet's checksums a core fills in. The answer of a core that
// gives only one is its request with that checksum put in. So in the request that field
// is zero, and the other checksum must be right already.
type Checksums = limit.Checksums

// The values of Checksums.
const (
	BothChecksums     = limit.BothChecksums
	IPHeaderChecksum  = limit.IPHeaderChecksum  // leaves out IPv6
	TransportChecksum = limit.TransportChecksum // leaves out fragments and other protocols
)

// Bound reports whether anything is left out.
func (l Limits) Bound() bool { return (*limit.Limits)(&l).Bound() }

// Describe puts the limits in words, for a report or an error about b.
func (l Limits) Describe(b *block.Block) string { return (*limit.Limits)(&l).Describe(b) }

// Allows reports whether v, which has its expected answer, is inside the limits.
func (l Limits) Allows(b *block.Block, v Vector) bool {
	limits := (*limit.Limits)(&l)
	return limits.AllowsAnswer(v.Status, v.Response) && limits.AllowsRequest(b, v.Request)
}

// Fit rewrites the checksums of a request to fill as Computes needs them, on a copy. The
// expected answer stays the same. It returns any other vector as it is. Call it before Allows.
func (l Limits) Fit(b *block.Block, v Vector) Vector {
	v.Request, _ = (*limit.Limits)(&l).Fit(b, v.Request)
	return v
}
