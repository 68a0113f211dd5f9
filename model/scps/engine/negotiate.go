package engine

import (
	"cmp"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

const minMSS = 64

// offer is what the peer's SYN held.
type offer struct {
	features        Features
	hasCapabilities bool
	capabilities    scps.Capabilities
	mss             int
	class           uint8
}

var capabilityBits = [...]struct {
	feature Features
	bit     uint8
}{{SNACK, scps.CapShortSNACK}, {LongSNACK, scps.CapLongSNACK}, {BestEffortService, scps.CapBETS}}

func (c *Conn) takeSYN(s *segment, r ipep.Record) {
	defaultMSS := 536 // RFC 9293 3.7.1
	if c.remote.Addr().Is6() {
		defaultMSS = 1220
	}
	o := offer{
		hasCapabilities: r.Present&ipep.PresentCapabilities != 0, capabilities: r.Capabilities,
		mss: max(cmp.Or(int(s.mss), defaultMSS), minMSS), class: s.class,
	}
	add := func(f Features, offered bool) {
		if offered {
			o.features |= f
		}
	}
	add(SCPS, o.hasCapabilities)
	add(WindowScale, s.hasScale)
	add(Timestamps, s.hasStamp)
	add(SACK, s.sackPermitted)
	add(ECN, c.offersECN(s))
	for _, b := range capabilityBits {
		add(b.feature, r.Capabilities.Bits&b.bit != 0)
	}
	if o.features&SNACK == 0 {
		o.features &^= LongSNACK
	}
	c.offer, c.features = o, o.features&SCPS
	c.rcvBase, c.sndScale = s.Seq+1, s.scale
	c.sndEdge, c.widest = int64(s.Window), int64(s.Window)
	c.recent, c.recentAt = s.tsVal, c.now()
}

func (c *Conn) wanted() Features {
	f := c.route.Offer&^Compression | WindowScale | SCPS
	if c.options.BestEffort != nil {
		f |= BestEffortService
	}
	return f
}

func (c *Conn) mss() int { return c.route.MTU - ipHeaderLen(c.remote.Addr()) - scps.TCPHeaderLen }

// negotiate settles what both ends offered. With a peer that offers nothing, that is plain
// TCP (3.2.4.4).
func (c *Conn) negotiate() {
	c.features = c.wanted() & c.offer.features
	if c.passive && c.has(SNACK) {
		c.features &^= SACK // I-PEP 5.1.1 prefers SNACK
	}
	if !c.has(WindowScale) {
		c.sndScale, c.rcvScale = 0, 0
	}
	if c.unit = int64(min(c.mss(), c.offer.mss)); c.has(Timestamps) {
		c.unit -= stampSpace
	}
	c.negotiateCompression()
}

// appendOffer gives the options of a SYN: all that is wanted or, in an answer, all that is agreed.
func (c *Conn) appendOffer(list []byte) []byte {
	f := c.features
	if c.phase == SynSent {
		f = c.wanted()
	}
	list = binary.BigEndian.AppendUint16(append(list, kindMSS, 4), uint16(c.mss()))
	if f&WindowScale != 0 {
		list = append(list, scps.KindNOP, kindWindowScale, 3, c.rcvScale)
	}
	if f&SACK != 0 {
		list = append(list, kindSACKPermitted, 2)
	}
	if f&Timestamps != 0 {
		list = c.appendStamp(list)
	}
	o := ipep.Options{HasCapabilities: f&SCPS != 0, Capabilities: c.ownCapabilities}
	for _, b := range capabilityBits {
		if f&b.feature != 0 {
			o.Capabilities.Bits |= b.bit
		}
	}
	if !c.passive {
		o.Target = c.options.Target
	}
	list, _, _ = o.Append(list) // these take at most 34 octets, and the target has been checked
	return list
}
