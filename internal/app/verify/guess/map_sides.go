package guess

import (
	"fmt"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/meaning"
	"github.com/perigee-hdl/perigee/model/block"
)

const (
	ethernetOctets = 14
	ethernetMTU    = 1500
	usualLatency   = 2 // one register for the sum, and one for its fold
)

func (g *Guess) writeRequest(p *page) {
	r := g.request
	if r == nil || r.contract {
		return
	}
	// A request every clock is refused until there is a result with a latency.
	p.off = r.valid == nil && g.result == nil
	p.section("request", r.summary(), func() {
		if r.handshake != nil {
			p.section("header", "a handshake of its own, once for each request", func() {
				p.port("valid", r.handshake.valid, "")
				p.port("ready", r.handshake.ready, "")
			})
		}
		p.port("valid", r.valid, doubtUnless(r.valid, validWords, "if it marks each beat"))
		p.port("ready", r.ready, "")
		p.port("argument", r.argument, "takes the initial value or the slot")
		p.port("operation", r.operation, "takes the block's own codes")
		p.port("flags", r.flags, "takes the block's own flags")
		r.writeFields(p)
		if r.data != nil {
			r.writeStream(p)
		}
	})
	p.off = false
}

func (r *request) summary() string {
	switch {
	case r.valid == nil:
		return "with no valid, the core takes one every clock"
	case r.data != nil && !r.marksPackets():
		return "with no first or last, a run of valid is a packet"
	case r.ready == nil:
		return "with no ready, the core takes every beat"
	}
	return ""
}

// doubtUnless returns a comment for a port whose name is not one of the plain ones for its job.
func doubtUnless(p *port, plain vocabulary, comment string) string {
	if p == nil || p.has(plain) {
		return ""
	}
	return comment
}

func (r *request) writeFields(p *page) {
	if len(r.fields) == 0 {
		return
	}
	p.section("fields", "octets of the request, each range as a big-endian number", func() {
		for _, f := range r.fields {
			octets := fmt.Sprint(f.at)
			if f.octets > 1 {
				octets += fmt.Sprint("-", f.at+f.octets-1)
			}
			p.set(scalar(f.port.Name), octets, "")
		}
	})
}

func (r *request) writeStream(p *page) {
	p.port("first", r.first, doubtUnless(r.first, firstWords, "if it comes with a packet's first beat"))
	p.port("last", r.last, "")
	p.port("data", r.data, "")
	p.port("keep", r.keep, "")
	p.port("empty", r.empty, "")
	p.port("length", r.length, "if it takes the number of octets that go to data")
	switch {
	case r.wholeBeats() && r.data.lanes() > 1:
		p.set("width", r.data.Bits(), "of data; with no keep or empty, packets are whole beats")
	case r.keep == nil:
		p.offer(r.wholeBeats(), "width", r.data.Bits(), "of data, for the commands that cannot see the core")
	}
	if r.from > 0 {
		p.set("from", r.from, "the first octet that goes to data")
	}
	if r.data.lanes() > 1 {
		p.offer(r.isBigEndian(), "order", "big", "if the first octet is in the highest lane")
	}
	if r.from == 0 && (r.valid != nil || r.marksPackets()) {
		p.offer(false, "prefix", ethernetOctets, "if the core skips that many octets, such as an Ethernet header")
	}
	if r.valid != nil && r.marksPackets() {
		p.offer(false, "idle", false, "if the core needs each packet in one piece")
	}
	if r.ready == nil {
		p.offer(false, "gap", 2, "if it needs that many idle clocks between packets")
	}
}

func (g *Guess) writeResult(p *page) {
	r := g.result
	if r == nil || r.contract {
		return
	}
	p.section("result", "", func() {
		p.port("valid", r.valid, "")
		p.port("ready", r.ready, "")
		switch {
		case r.valid != nil:
		case g.clock == nil:
			p.set("latency", 0, "with no clock, the result is there at once")
		default:
			p.set("latency", usualLatency, "only a guess: the clocks from a request's end to its result")
		}
		p.port("last", r.last, "")
		p.port("data", r.data, "")
		p.port("keep", r.keep, "")
		g.writeNumber(p)
		if r.is != "" {
			p.set("is", r.is, fmt.Sprintf("the one checksum that the core deals with: %s or %s", coremap.IPHeader, coremap.Transport))
		}
		r.writeStatuses(p)
	})
}

// writeNumber says where an answer that is one number is, and in what form.
func (g *Guess) writeNumber(p *page) {
	r := g.result
	givesChecksum := coremap.GivesChecksum(g.block)
	switch {
	case r.value != nil && givesChecksum && r.value.Bits() > checksumBits:
		p.set("value", scalar(r.value.lowest(checksumBits)), fmt.Sprintf("only a guess: which %d of its %d bits", checksumBits, r.value.Bits()))
	case r.value != nil && givesChecksum && r.value.Bits() < checksumBits:
		p.port("value", r.value, "an octet at the latency, and the other a clock later")
	case r.value != nil:
		p.port("value", r.value, "")
	case r.data != nil && givesChecksum && g.block != block.IPChecksum:
		p.set("at", 0, "only a guess: the offset of the checksum in that stream")
	case r.data != nil:
		p.offer(false, "prefix", ethernetOctets, "if that many octets of the stream come before the response")
		return
	default:
		return
	}
	if g.block == block.Checksum || g.block == block.IPChecksum {
		p.offer(r.isSum(), "form", "sum", "if it is not complemented")
	}
	p.offer(false, "order", "little", "if its octets are swapped")
}

func (r *result) isSum() bool {
	return r.value != nil && r.value.has(sumWords) && !r.value.has(words("check chk ck"))
}

// lowest returns the slice that holds a port's lowest bits.
func (p *port) lowest(bits int) string {
	left := p.Right + bits - 1
	if p.Left < p.Right {
		left = p.Right - bits + 1
	}
	return fmt.Sprintf("%s[%d:%d]", p.Name, left, p.Right)
}

func (r *result) writeStatuses(p *page) {
	if len(r.statuses) == 0 {
		return
	}
	saysGood := false
	p.section("status", "outputs that stand for a status", func() {
		for _, s := range r.statuses {
			name := s.port.Name
			if s.inverted {
				name = "~" + name
			}
			saysGood = saysGood || s.port.has(goodWords)
			p.set(scalar(name), s.status.String(), "")
		}
	})
	p.offer(saysGood, "status-timing", coremap.WithValid, "if they count only with a result; else each timing is tried")
}

func (g *Guess) writeLimits(p *page) {
	r, b := g.request, g.block
	if r == nil {
		return
	}
	p.section("limits", "", func() {
		if len(b.Ops) > 1 {
			// The adapter of ip-checksum works out the operation from a result's ports.
			inferred := b == block.IPChecksum && g.result != nil && !g.result.contract
			if !inferred {
				p.offer(!r.contract && r.operation == nil, "operations", "["+b.Ops[0].Name+"]", "if the core has only that one")
			}
		}
		if r.data != nil && (r.valid != nil || r.marksPackets()) {
			p.offer(false, "min-packet", r.from+1, "the shortest request that the core takes, in octets")
			p.offer(false, "max-packet", ethernetMTU, "and the longest")
		}
		if coremap.TakesIP(b) {
			g.writeIPLimits(p)
		}
		if len(b.Statuses()) > 1 {
			p.offer(false, "errors", false, "if it takes only requests that succeed")
		}
	})
	if meaning.Applies(b) {
		p.offer(false, "compare", "meaning", "to pass any answer that the standard allows")
	}
}

// writeIPLimits keeps to the packets whose fields are where the map says.
func (g *Guess) writeIPLimits(p *page) {
	r := g.request
	fixed := len(r.fields) > 0
	onlyHeader := g.result != nil && g.result.is == coremap.IPHeader
	if r.isV6 {
		p.set("ip", "[6]", "")
	} else {
		p.offer(fixed || onlyHeader, "ip", "[4]", "if the core takes only IPv4")
		p.offer(fixed, "ip-options", false, "if it takes no IPv4 options")
	}
	protocol := "udp"
	if g.isTCP() {
		protocol = "tcp"
	}
	onlyOne := r.hasTransport || !onlyHeader && g.mentions(udpWords) != g.mentions(tcpWords)
	p.offer(onlyOne && !r.contract, "protocols", "["+protocol+"]", "if it takes only that one")
}
