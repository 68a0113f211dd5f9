package guess

import (
	"math/bits"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// The sizes in bits of the contract's s_axis_tuser and its parts, and of m_axis_tuser.
const (
	requestUserBits = 32
	flagsBits       = 8
	argumentBits    = 16
	statusBits      = 8
)

// A request is how the core seems to take one.
type request struct {
	channel
	header
	contract  bool     // the channel is the contract's, by any names
	handshake *channel // of the header, or nil
	from      int

	argument, operation, flags, length *port
}

// findRequest returns nil if nothing seems to take a request's octets.
func (g *Guess) findRequest() *request {
	r := new(request)
	channels := g.channels(verilate.Input)
	stream := best(channels, func(c *channel) int {
		return rank(c.data != nil, c.last != nil, c.valid != nil && !c.valid.has(headerWords))
	})
	r.channel = *stream
	r.contract = r.data != nil && r.keepsContract(requestUserBits)
	if r.contract {
		r.takeAll()
		return r
	}
	r.user = nil
	if g.block == block.IPChecksum {
		r.header = g.findHeader()
		r.dropStrayData()
		g.addLength(&r.header, r.data != nil)
		slices.SortStableFunc(r.fields, func(a, b field) int { return a.at - b.at })
	}
	if r.data == nil && len(r.fields) == 0 {
		return nil
	}
	r.takeAll()
	g.findSideInputs(r)
	r.takeWideInput()
	if r.data != nil {
		r.from = g.streamsFrom(r.header)
		r.findHandshake(slices.DeleteFunc(channels, func(c *channel) bool { return c == stream }))
	}
	if r.data != nil && r.valid != nil && !r.marksPackets() {
		r.first = take(g.first(func(p *port) bool { return p.isInput() && isFlag(p, clearWords) }))
	}
	return r
}

// dropStrayData is for a core with named fields. There, an input with no sign of a stream is
// more likely one more field, such as a link address.
func (r *request) dropStrayData() {
	if len(r.fields) > 0 && r.data != nil && !r.data.endsIn(dataWords) && r.last == nil {
		r.channel = channel{valid: r.valid, ready: r.ready}
	}
}

func (r *request) marksPackets() bool {
	return r.first != nil || r.last != nil || r.length != nil
}

func (r *request) wholeBeats() bool { return r.keep == nil && r.empty == nil && r.length == nil }

// isBigEndian holds for Avalon-ST, and for bare words, which are most often summed as they are.
func (r *request) isBigEndian() bool {
	avalon := r.empty != nil || r.first != nil && r.keep == nil
	return r.data.lanes() > 1 && (avalon || r.last == nil && r.keep == nil)
}

// findSideInputs takes what comes with a request, apart from its octets.
func (g *Guess) findSideInputs(r *request) {
	input := func(leastBits int, v vocabulary) *port {
		return take(g.first(func(p *port) bool {
			return p.isInput() && leastBits <= p.Bits() && p.Bits() <= coremap.MaxPortBits && p.has(v) && !p.has(ipWords)
		}))
	}
	b := g.block
	switch {
	case b == block.Checksum || b == block.CRC16:
		r.argument = input(argumentBits, initialWords)
		if r.argument == nil {
			r.argument = take(g.first(func(p *port) bool { return p.isInput() && p.Bits() == argumentBits && p.endsIn(checksumWords) }))
		}
	case b.HasContexts:
		r.argument = input(argumentBits, slotWords)
	}
	if len(b.Ops) > 1 {
		highest := slices.MaxFunc(b.Ops, func(a, b block.Op) int { return int(a.Code) - int(b.Code) })
		r.operation = input(bits.Len8(highest.Code), opWords)
	}
	if b != block.IPChecksum && slices.ContainsFunc(b.Ops, func(op block.Op) bool { return len(op.Flags) > 0 }) {
		r.flags = input(flagsBits, flagsWords)
	}
	if r.data != nil {
		const shortestLength = 8
		r.length = input(shortestLength, lengthWords)
	}
}

// takeWideInput makes a field of data that seems to hold a whole request.
func (r *request) takeWideInput() {
	if r.data == nil || len(r.fields) > 0 || r.marksPackets() || !r.wholeBeats() {
		return
	}
	oneAtATime := r.valid == nil || r.ready != nil
	if r.data.lanes() >= ipv4Octets || oneAtATime && r.data.lanes() > 1 {
		r.fields, r.data = []field{{r.data, 0, r.data.lanes()}}, nil
	}
}

// findHandshake takes a second channel for the header's. A valid with no ready, and nothing
// to announce, is left to be tied.
func (r *request) findHandshake(others []*channel) {
	announces := len(r.fields) > 0 || r.argument != nil || r.length != nil || r.operation != nil
	others = slices.DeleteFunc(others, func(c *channel) bool {
		isOnlyEnable := !c.valid.has(validWords) && !c.valid.has(headerWords)
		return c.data != nil || c.ready == nil && (!announces || isOnlyEnable)
	})
	r.handshake = best(others, func(c *channel) int { return rank(c.valid.has(headerWords)) })
	if r.handshake != nil {
		r.handshake.takeAll()
	}
}
