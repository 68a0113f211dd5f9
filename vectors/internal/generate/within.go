package generate

import (
	"bytes"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/limit"
)

// This file keeps an episode inside a core's limits. A scene passes what it would like
// through these functions before it solves for anything. They return what is allowed
// unchanged, and then draw no random number, so that without limits they have no effect.

// fit returns the allowed length that stands in for n.
func (e *episode) fit(n int) int { return e.fitAfter(0, n) }

// fitAfter returns how many octets are to follow a header in the place of n. Lengths
// that are too short count from the shortest, so that they stay distinct. Those that are
// too long are spread over the last beat's worth. A header that is too long stays so.
func (e *episode) fitAfter(header, n int) int {
	total := header + n
	if e.limits.AllowsLength(total) {
		return n
	}
	if total < e.lengths.Shortest {
		total = e.lengths.Shortest + n
	}
	total = e.lengths.RoundUp(total)
	if total > e.lengths.Longest {
		room := e.lengths.Longest - max(header, e.lengths.Shortest)
		mostSteps := min(max(room, 0), beatLen-1) / e.lengths.Step
		total = e.lengths.BelowLongest(e.between(0, mostSteps))
	}
	return max(total-header, 0)
}

// argument returns the argument that stands in for the one wanted.
func (e *episode) argument(wanted uint16) uint16 { return onlyIf(!e.limits.NoArgument, wanted) }

// allowedIP returns the frame's ip that stands in for form, before a transport header of that length.
func (e *episode) allowedIP(form, transportLen int) int {
	hasV4, hasV6 := e.limits.AllowsVersion(e.block, 4), e.limits.AllowsVersion(e.block, 6)
	fits := ipHeaderLen(form)+transportLen <= e.lengths.Longest
	switch {
	case !hasV4:
		return v6
	case !fits, form == v6 && !hasV6, form != v6 && e.limits.NoIPOptions:
		return 0
	}
	return form
}

// allowedProtocol returns the protocol wanted, unless the limits allow only unknown ones.
// Those are opaque to a block, so any transport header can stand in for theirs.
func (e *episode) allowedProtocol(wanted uint8) uint8 {
	if slices.ContainsFunc(transports, e.limits.AllowsProtocol) {
		return wanted
	}
	return pick(e, e.limits.Protocols...)
}

// conformed makes the changes to a finished request that need no knowledge of its scene.
// It leaves a slot's requests and the length of an IP packet alone: a change to those
// would only turn one corner after another into the same error.
func (e *episode) conformed(r block.Request) block.Request {
	if e.block.HasContexts {
		return r
	}
	r.Arg = e.argument(r.Arg)
	if limit.CarriesPacket(e.block, r) {
		r, _ = e.limits.Fit(e.block, r)
	} else if !e.limits.AllowsLength(len(r.Data)) {
		r.Data = e.resized(r.Data, e.fit(len(r.Data)))
	}
	return r
}

// remember adds a request that was sent to the history of its slot.
func (e *episode) remember(r block.Request, answer status.Status) {
	if e.histories == nil || answer.IsError() {
		return
	}
	if r.Op == block.OpOpen {
		delete(e.histories, r.Arg)
	}
	r.Data = bytes.Clone(r.Data)
	e.histories[r.Arg] = append(e.histories[r.Arg], r)
}

// takeBack undoes a request whose answer proved to be outside the limits. An error
// has changed nothing, and any other answer has changed at most the request's slot.
func (e *episode) takeBack(r block.Request, answer status.Status) {
	if e.histories == nil || answer.IsError() {
		return
	}
	e.scratch, _ = e.model.Process(e.scratch[:0], block.Request{Op: block.OpClose, Arg: r.Arg})
	for _, earlier := range e.histories[r.Arg] {
		e.scratch, _ = e.model.Process(e.scratch[:0], earlier)
	}
}

// firstSteps returns the steps of the first episode that has any, from one reset up to the
// next. It is called before the seed is set, so whether it finds any does not depend on the seed.
func (g *Generator) firstSteps() (steps []Step) {
	const enough = 100
	keep := func(s Step) bool {
		if s.Reset && len(steps) > 0 {
			return false
		}
		steps = append(steps, s)
		return len(steps) < enough
	}
	for index := 0; index < Round && len(steps) == 0; index++ {
		g.playDealt(g.start(index, keep), index)
	}
	return steps
}

// repeat sends steps again from a reset, so that they get the same answers.
func (e *episode) repeat(steps []Step) {
	if e.block.HasContexts {
		e.resetBlock()
	}
	for _, s := range steps {
		e.scene = &scene{name: s.Scene, covers: s.Covers}
		s.Request.Data = bytes.Clone(s.Request.Data)
		e.send(s.Request)
	}
}
