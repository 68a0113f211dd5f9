package config

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// ackEvery is the segments for each ACK, by the peer's algorithm, where that needs fewer than TCP's
// (I-PEP 5.1.4). Rate control needs no ACK clock, and adaptive control only enough to measure by.
var ackEvery = map[engine.Algorithm]int{engine.RateControl: 32, engine.Adaptive: 8}

// The least that mtu may be.
const (
	leastMTU     = 256
	leastIPv6MTU = 1280 // RFC 8200 5
)

var (
	algorithm = text.ByName(engine.VanJacobson, engine.Vegas, engine.RateControl, engine.Adaptive)
	dialect   = text.ByName(compress.IPEP, compress.CCSDS, compress.MITRE)
)

// readLink gives a peer the I-PEP profile (5.1), changed by a link mapping, which may be nil.
func readLink(p *Peer, n *textfile.Node) error {
	r := &p.Route
	*r = engine.Route{
		Prefix:  netip.PrefixFrom(p.Address(), p.Address().BitLen()),
		Dialect: compress.IPEP, MTU: 1500, Congestion: engine.Adaptive,
	}
	p.Options = engine.Options{NoDelay: true, KeepAlive: time.Minute, GiveUp: 5 * time.Minute}
	var (
		theirs  engine.Algorithm
		on, off engine.Features
	)
	feature := func(name string, f engine.Features) textfile.Field {
		return textfile.Optional(name, func(n *textfile.Node) error {
			wanted, err := n.Bool()
			if wanted {
				on |= f
			} else {
				off |= f
			}
			return err
		})
	}
	read := textfile.Mapping(
		textfile.Optional("rate", textfile.Into(&r.Rate, text.RateIn(100, 100e9))),
		textfile.Optional("overhead", textfile.Into(&r.Overhead, text.SizeIn(0, 1024))),
		textfile.Optional("burst", textfile.Into(&r.Burst, text.DurationIn(2*time.Millisecond, time.Second))),
		textfile.Optional("rtt", textfile.Into(&r.RTT, text.DurationIn(time.Microsecond, time.Minute))),
		textfile.Optional("mtu", textfile.Into(&r.MTU, text.SizeIn(p.leastMTU(), engine.MaxMTU))),
		textfile.Optional("congestion", textfile.Into(&r.Congestion, algorithm)),
		textfile.Optional("peer-congestion", textfile.Into(&theirs, algorithm)),
		textfile.Optional("loss", textfile.Into(&r.LossIsCorruption, text.OneOf(map[string]bool{"congestion": false, "corruption": true}))),
		textfile.Optional("ack-every", textfile.Into(&r.AckEvery, text.WholeIn(1, 1024))),
		textfile.Optional("ack-delay", textfile.Into(&r.AckDelay, text.DurationIn(time.Millisecond, time.Minute))),
		feature("snack", engine.SNACK),
		feature("long-snack", engine.LongSNACK),
		feature("sack", engine.SACK),
		feature("timestamps", engine.Timestamps),
		feature("ecn", engine.ECN),
		feature("compression", engine.Compression),
		textfile.Optional("dialect", textfile.Into(&r.Dialect, dialect)),
		textfile.Optional("send-buffer", textfile.Into(&r.SendBuffer, text.SizeIn(16<<10, engine.MaxBuffer))),
		textfile.Optional("receive-buffer", textfile.Into(&r.ReceiveBuffer, text.SizeIn(16<<10, engine.MaxBuffer))),
		textfile.Optional("keep-alive", textfile.Into(&p.Options.KeepAlive, text.DurationIn(10*time.Millisecond, 24*time.Hour))),
		textfile.Optional("give-up", textfile.Into(&p.Options.GiveUp, text.DurationIn(100*time.Millisecond, 1000*time.Hour))),
	)
	if n != nil {
		if err := read(n); err != nil {
			return err
		}
	}
	profile := engine.SNACK | engine.SACK
	if r.Dialect != compress.MITRE { // its implementation mixes up compressed connections
		profile |= engine.Compression
	}
	switch r.Congestion {
	case engine.VanJacobson:
		profile |= engine.Timestamps
	case engine.Adaptive:
		profile |= engine.Timestamps | engine.ECN
	}
	r.Offer = profile&^off | on
	r.AckEvery = cmp.Or(r.AckEvery, ackEvery[theirs])
	if err := r.Check(); err != nil { // the profile alone always passes
		return n.Errorf("%w", err)
	}
	return nil
}

func (p *Peer) leastMTU() int {
	isIPv6 := func(n netip.Prefix) bool { return n.Addr().Is6() }
	if slices.ContainsFunc(p.Addresses, netip.Addr.Is6) || slices.ContainsFunc(p.Networks, isIPv6) {
		return leastIPv6MTU
	}
	return leastMTU
}
