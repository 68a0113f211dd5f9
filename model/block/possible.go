package block

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/status"
)

// An agreement reports whether a response suits its request. Both fit their layouts,
// and the status is one of the operation's, but no error.
type agreement func(r Request, response []byte, s status.Status) bool

// by returns an agreement for an Op to hold. As a bare function it would keep two copies of
// the Op from being deeply equal.
func by(a agreement) *agreement { return &a }

// Possible reports whether the block, in some state, could give this answer to r. It
// is for those who cannot trust a card, and costs less than the block's work: it checks
// the status, the lengths and the structure, and that the user's data is left alone.
// So it passes some wrong answers, such as a wrong checksum.
func (b *Block) Possible(r Request, response []byte, s status.Status) bool {
	op, refusal := b.admit(r)
	switch {
	case op == nil:
		return s == refusal
	case !slices.Contains(op.Statuses, s):
		return false
	case s == status.BadSlot:
		return true
	case !op.Request.Fits(len(r.Data)):
		return s == status.BadRequest
	case s.IsError():
		return true // the response's octets mean nothing
	case slices.Contains(op.emptyWith, s):
		return len(response) == 0
	}
	return op.Response.Fits(len(response)) && (op.agrees == nil || (*op.agrees)(r, response, s))
}
