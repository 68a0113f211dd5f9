package engine

import (
	"cmp"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	minMSS = 64
	// These apply to a SYN without the option (RFC 9293 3.7.1).
	defaultMSS4 = 536
	defaultMSS6 = 1220
)

// offer is what the peer's SYN held.
type offer struct {
	features     Features
	capabilities scps.Capabilities
	mss          int
	precedence   uint8
	dscp         uint8
}

var capabilityBits = [...]struct {
	feature Features
	bit     uint8
}{{SNACK, scps.CapShortSNACK}, {LongSNACK, scps.CapLongSNACK}, {BestEffortService, scps.CapBETS}}

func newOffer(s *segment, r ipep.Record, passive bool) offer {
	defaultMSS := defaultMSS4
	if s.remote.Addr().Is6() {
		defaultMSS = defaultMSS6
	}
	o := offer{
		capabilities: r.Capabilities,
		mss:          max(cmp.Or(int(s.mss), defaultMSS), minMSS),
		precedence:   precedenceOf(s.class),
		dscp:         dscpOf(s.class),
	}
	add := func(f Features, offered bool) {
		if offered {
			o.features |= f
		}
	}
	add(SCPS, r.Present&ipep.PresentCapabilities != 0)
	add(WindowScale, s.hasScale)
	add(Timestamps, s.hasTimestamp)
	add(SACK, s.sackPermitted)
	add(ECN, offersECN(s, passive))
	for _, b := range capabilityBits {
		add(b.feature, r.Capabilities.Bits&b.bit != 0)
	}
	if o.features&SNACK == 0 {
		o.features &^= LongSNACK
	}
	return o
}

// allowsCompression says whether a valid answer to this SYN can agree on either direction. A peer
// that accepts no compressed headers may not be given an ID (table 3-1, note 2), and in I-PEP's
// dialect it cannot send without one.
func (o offer) allowsCompression(d compress.Dialect) bool {
	accepts := o.capabilities.Bits&scps.CapCompress != 0
	wouldSend := o.capabilities.ID != 0
	return accepts || wouldSend && d != compress.IPEP
}
