// Package limit says which requests a core handles.
package limit

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Limits has the fields of vectors.Limits, which describes them.
type Limits struct {
	Ops                  []uint8
	NoFlags, NoArgument  bool
	MinPacket, MaxPacket int
	Step, Remainder      int
	Statuses             []status.Status
	ResponseLen          int
	IP                   []int
	NoIPOptions          bool
	Protocols            []uint8
	Computes             Checksums
	AnyOldChecksum       bool
}

// Bound reports whether anything is left out.
func (l *Limits) Bound() bool {
	head := len(l.Ops) > 0 || l.NoFlags || l.NoArgument
	length := l.MinPacket > 0 || l.MaxPacket != 0 || l.Step > 1 || l.Step == 1 && l.Remainder != 0
	return head || length || l.BoundsAnswers() || l.boundsPackets() || l.Computes != BothChecksums
}

// BoundsAnswers reports whether a request may be left out for its answer.
func (l *Limits) BoundsAnswers() bool { return len(l.Statuses) > 0 || l.ResponseLen != 0 }

// among takes an empty list for no limit.
func among[T comparable](allowed []T, v T) bool {
	return len(allowed) == 0 || slices.Contains(allowed, v)
}

// AllowsOp reports whether a request may have that operation.
func (l *Limits) AllowsOp(op uint8) bool { return among(l.Ops, op) }

// AllowsLength reports whether a request may have n octets.
func (l *Limits) AllowsLength(n int) bool {
	if n < l.MinPacket || l.MaxPacket != 0 && n > l.MaxPacket {
		return false
	}
	return l.Step <= 0 || n%l.Step == l.Remainder
}

// AllowsRequest checks all that does not depend on the answer.
func (l *Limits) AllowsRequest(b *block.Block, r block.Request) bool {
	switch {
	case !l.AllowsOp(r.Op), !l.AllowsLength(len(r.Data)):
		return false
	case l.NoFlags && r.Flags != 0, l.NoArgument && r.Arg != 0:
		return false
	}
	return !CarriesPacket(b, r) || l.allowsPacket(b, r)
}

// AllowsAnswer checks the rest.
func (l *Limits) AllowsAnswer(answer status.Status, response []byte) bool {
	rightLength := l.ResponseLen == 0 || answer.IsError() || len(response) == l.ResponseLen
	return rightLength && among(l.Statuses, answer)
}

// Lengths are those that a request may have: from the shortest to the longest, a step apart.
type Lengths struct{ Shortest, Longest, Step int }

// Lengths returns the allowed lengths, and reports whether there are any.
func (l *Limits) Lengths() (Lengths, bool) {
	shortest, longest := max(l.MinPacket, 0), ip.MaxPacket
	for shortest <= longest && !l.AllowsLength(shortest) {
		shortest++
	}
	for shortest <= longest && !l.AllowsLength(longest) {
		longest--
	}
	return Lengths{shortest, longest, min(max(l.Step, 1), ip.MaxPacket+1)}, shortest <= longest
}

// RoundUp returns the first length from n on that is in step. It may be past the longest.
func (s Lengths) RoundUp(n int) int {
	steps := (max(n-s.Shortest, 0) + s.Step - 1) / s.Step
	return s.Shortest + steps*s.Step
}

// BelowLongest returns the length that many steps below the longest, or else the shortest.
func (s Lengths) BelowLongest(steps int) int { return max(s.Longest-steps*s.Step, s.Shortest) }
