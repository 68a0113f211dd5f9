package engine

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

// wanted is all that this end offers but compression, which needs a context.
func (c *Conn) wanted() Features {
	f := c.settings.Offer&^Compression | WindowScale | SCPS
	if c.options.BestEffort != nil {
		f |= BestEffortService
	}
	return f
}

// mss is what this end announces.
func (c *Conn) mss() int {
	return c.settings.MTU - ipHeaderLen(c.pair.remote.Addr()) - scps.TCPHeaderLen
}

// negotiate settles what both ends offered. With a peer that offers nothing, that is plain
// TCP (3.2.4.4).
func (c *Conn) negotiate() {
	peer := &c.handshake.peer
	f := c.wanted() & peer.features
	if c.handshake.passive && f&SNACK != 0 {
		f &^= SACK // I-PEP 5.1.1 prefers SNACK
	}
	unit := int64(min(c.mss(), peer.mss))
	if f&Timestamps != 0 {
		unit -= timestampSpace
	}
	f |= c.negotiateCompression()
	c.agree(f, unit)

	if !c.has(WindowScale) {
		c.sndWindow.disableScaling()
		c.rcvWindow.disableScaling()
	}
	if c.has(BestEffortService) {
		c.bestEffort.enable(c.options.BestEffort, c.rcv.capacity)
	}
}

// appendOffer gives the options of a SYN: all that is wanted or, in an answer, all that is agreed.
func (c *Conn) appendOffer(list []byte) []byte {
	f := c.features
	if c.phase == SynSent {
		f = c.wanted()
	}
	list = append(list, kindMSS, mssLen)
	list = binary.BigEndian.AppendUint16(list, uint16(c.mss()))
	if f&WindowScale != 0 {
		list = append(list, scps.KindNOP, kindWindowScale, windowScaleLen, c.rcvWindow.scale)
	}
	if f&SACK != 0 {
		list = append(list, kindSACKPermitted, sackPermittedLen)
	}
	if f&Timestamps != 0 {
		list = c.timestamps.appendOption(list, c.now())
	}
	o := ipep.Options{HasCapabilities: f&SCPS != 0, Capabilities: c.compression.ownCapabilities}
	for _, b := range capabilityBits {
		if f&b.feature != 0 {
			o.Capabilities.Bits |= b.bit
		}
	}
	if !c.handshake.passive {
		o.Target = c.options.Target
	}
	list, _, _ = o.Append(list) // these take at most 34 octets, and the target has been checked
	if c.settings.Dialect == compress.MITRE {
		for _, r := range runsOf(list, scps.TCPHeaderLen) {
			r.toMITRE()
		}
	}
	return list
}

// ecnOffer gives the flags of a SYN.
func (c *Conn) ecnOffer() uint8 {
	switch {
	case c.phase == SynSent && c.settings.Offer&ECN != 0:
		return ecnSetupSYN
	case c.has(ECN):
		return ecnSetupSYNACK
	}
	return 0
}

// peerIDIsInUse says that another live connection is still receiving on the ID in the peer's SYN.
func (c *Conn) peerIDIsInUse() bool {
	old := c.engine.contexts.inbound[c.pair.label(c.handshake.peer.capabilities.ID)]
	return c.settings.Dialect != compress.IPEP && old != nil && old.phase != TimeWait
}

// reserveContext leaves the connection uncompressed if the slots or the IDs have run out.
func (c *Conn) reserveContext() {
	if c.settings.Offer&Compression == 0 || !c.route.headers.mayOffer(c.now()) {
		return
	}
	slot, id, ok := c.engine.contexts.reserve(c.pair, c.now())
	if !ok {
		c.engine.stats.Uncompressed++
		return
	}
	c.compression.offer(slot, id)
}

// negotiateCompression returns the directions that are agreed.
func (c *Conn) negotiateCompression() Features {
	if !c.compression.reserved {
		return 0
	}
	agreed := c.compression.open(&c.engine.blocks, &c.handshake, c.pair, c.snd.base, c.rcv.base)
	if agreed&Decompression != 0 {
		c.engine.contexts.bind(c.pair.label(c.compression.inboundID), c)
	}
	if agreed == 0 {
		c.releaseContext()
	}
	return agreed
}

func (c *Conn) releaseContext() {
	if !c.compression.reserved {
		return
	}
	e := c.engine
	c.compression.close(&e.blocks)
	e.contexts.unbind(c.pair.label(c.compression.inboundID), c)
	e.contexts.release(c.compression.slot, c.pair.label(c.compression.ownID), e.now+e.config.Lifetime)
}
