package guess

import (
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

const checksumBits = 16

// A result is how the core seems to give its answer. With no valid, it has a latency.
type result struct {
	channel
	contract bool  // the channel is the contract's, by any names
	value    *port // if it is wider than a checksum, its lowest bits
	is       coremap.Which
	statuses []statusPort
}

// A statusPort is an output that stands for a status.
type statusPort struct {
	port     *port
	status   status.Status
	inverted bool
}

// findResult returns nil if nothing seems to give an answer.
func (g *Guess) findResult() *result {
	channels := g.channels(verilate.Output)
	everyClock := g.request != nil && g.request.valid == nil
	kept := slices.IndexFunc(channels, g.keepsContract)
	if kept >= 0 && !everyClock {
		channels[kept].takeAll()
		return &result{channel: *channels[kept], contract: true}
	}

	r := &result{statuses: g.takeVerdicts()}
	if len(r.statuses) == 0 {
		r.value = g.namedChecksum()
	}
	stream := best(channels, g.rankAsAnswer)
	switch {
	case len(r.statuses) > 0:
		r.channel = handshakeFor(r.statuses[0].port, channels)
	case r.value != nil:
		r.channel = handshakeFor(r.value, channels)
	case stream.data != nil && g.holdsValue(stream):
		r.channel, r.value = channel{valid: stream.valid, ready: stream.ready}, stream.data
	case stream.data != nil:
		r.channel = channel{valid: stream.valid, ready: stream.ready, last: stream.last, data: stream.data, keep: stream.keep}
	default:
		r.value = g.plainValue()
		if r.value == nil {
			return nil
		}
		r.channel = handshakeFor(r.value, channels)
	}
	givesOctets := r.value != nil && r.value.Bits() < checksumBits && coremap.GivesChecksum(g.block)
	if everyClock || r.valid == nil || givesOctets {
		r.valid, r.ready, r.last = nil, nil, nil
	}
	r.takeAll()
	take(r.value)
	r.is = g.whichChecksum(r)
	r.statuses = append(r.statuses, g.takeNamedStatuses()...)
	return r
}

// keepsContract also asks that the two sides of the contract have one width.
func (g *Guess) keepsContract(c *channel) bool {
	if c.data == nil || !c.keepsContract(statusBits) {
		return false
	}
	return g.request == nil || !g.request.contract || g.request.data.Bits() == c.data.Bits()
}

// rankAsAnswer puts a stream that only passes the request on after any other.
func (g *Guess) rankAsAnswer(c *channel) int {
	if c.data == nil {
		return 0
	}
	return rank(true, c.data.has(answerWords), coremap.GivesChecksum(g.block) && !g.isLikeRequest(c), c.last != nil)
}

func (g *Guess) isLikeRequest(c *channel) bool {
	return g.request != nil && g.request.data != nil && g.request.data.Bits() == c.data.Bits()
}

// holdsValue reports whether a channel's data is one number, and not a stream of octets.
func (g *Guess) holdsValue(c *channel) bool {
	framed := c.last != nil || c.keep != nil
	switch {
	case g.block.HasContexts || c.data.Bits() < checksumBits:
		return false
	case coremap.GivesChecksum(g.block):
		return !framed || c.data.has(answerWords)
	}
	return !framed
}

// handshakeFor returns the handshake that is most like a port. That of a stream of other
// data would make a result of each beat.
func handshakeFor(p *port, channels []*channel) channel {
	bare := slices.DeleteFunc(slices.Clone(channels), func(c *channel) bool {
		return c.valid == nil || c.valid.used || c.data != nil && c.data != p && !c.valid.has(answerWords)
	})
	c := best(bare, func(c *channel) int { return likeness(c.valid, p) })
	if c == nil {
		return channel{}
	}
	return channel{valid: c.valid, ready: c.ready}
}

func namesChecksum(p *port) bool {
	return p.has(checksumWords) || slices.ContainsFunc(p.words, func(w string) bool { return strings.HasSuffix(w, "sum") })
}

// namedChecksum prefers a transport checksum, since a core that has both only passes the other on.
func (g *Guess) namedChecksum() *port {
	if !coremap.GivesChecksum(g.block) {
		return nil
	}
	named := g.all(func(p *port) bool {
		return p.isOutput() && p.Bits() == checksumBits && namesChecksum(p) && !p.has(lengthWords)
	})
	return best(named, func(p *port) int { return rank(p.has(transportWords)) })
}

// plainValue returns the output whose width suits the answer best, whatever its name.
func (g *Guess) plainValue() *port {
	if g.block.HasContexts {
		return nil
	}
	outputs := g.all(func(p *port) bool {
		return p.isOutput() && p.holdsOctets() && !p.has(lengthWords) && !p.has(roleWords)
	})
	return best(outputs, func(p *port) int {
		return rank(p.has(answerWords), coremap.GivesChecksum(g.block) && p.Bits() == checksumBits, p.lanes() > 1)
	})
}

// takeVerdicts takes the outputs by which a core says that a packet's checksums are bad, or good.
func (g *Guess) takeVerdicts() (verdicts []statusPort) {
	if g.block != block.IPChecksum {
		return nil
	}
	isVerdict := func(p *port) bool { return p.isOutput() && p.isBit() && (p.has(badWords) || p.has(goodWords)) }
	ports := g.all(func(p *port) bool { return isVerdict(p) && namesChecksum(p) })
	if len(ports) == 0 && g.namedChecksum() == nil {
		ports = g.all(func(p *port) bool { return isVerdict(p) && len(p.words) == 1 })
	}
	slices.SortStableFunc(ports, func(a, b *port) int { return rank(b.has(badWords)) - rank(a.has(badWords)) })
	for _, checksum := range []coremap.Which{coremap.IPHeader, coremap.Transport} {
		i := slices.IndexFunc(ports, func(p *port) bool { return g.checksumOf(p) == checksum })
		if i >= 0 {
			p := take(ports[i])
			verdicts = append(verdicts, statusPort{p, badStatus[checksum], p.has(badWords) == p.low})
		}
	}
	return verdicts
}

var badStatus = map[coremap.Which]status.Status{coremap.IPHeader: status.BadIPChecksum, coremap.Transport: status.BadChecksum}

// takeNamedStatuses takes the outputs that are named for a status of the block, such as err_overflow.
func (g *Guess) takeNamedStatuses() (found []statusPort) {
	for _, s := range g.block.Statuses() {
		if s == status.OK || s == status.BadIPChecksum || s == status.BadChecksum {
			continue
		}
		name := strings.ReplaceAll(s.String(), "-", "")
		p := take(g.first(func(p *port) bool {
			spelled := strings.Join(p.words, "")
			return p.isOutput() && p.isBit() && (spelled == name || p.has(badWords) && strings.Contains(spelled, name))
		}))
		if p != nil {
			found = append(found, statusPort{p, s, p.low})
		}
	}
	return found
}

// whichChecksum is empty for a core that deals with both of a packet's checksums.
func (g *Guess) whichChecksum(r *result) coremap.Which {
	switch {
	case g.block != block.IPChecksum:
		return ""
	case r.value != nil:
		return g.checksumOf(r.value)
	case len(r.statuses) == 1:
		return g.checksumOf(r.statuses[0].port)
	}
	return ""
}

// checksumOf returns the checksum that a port is about, by its own name or else by the others.
func (g *Guess) checksumOf(p *port) coremap.Which {
	var h header
	if g.request != nil {
		h = g.request.header
	}
	streamsPayload := len(h.fields) > 0 && g.request.data != nil
	switch {
	case p.has(transportWords) || h.isV6:
		return coremap.Transport
	case p.has(ipWords):
		return coremap.IPHeader
	case h.hasTransport || streamsPayload || g.mentions(transportWords):
		return coremap.Transport
	}
	return coremap.IPHeader
}
