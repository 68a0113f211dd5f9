package config

import (
	"cmp"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// reducedAcks is the segments for each ACK when the peer's sending needs no ACK clock.
const reducedAcks = 32

var (
	algorithm = byName(engine.VanJacobson, engine.Vegas, engine.RateControl)
	dialect   = byName(compress.IPEP, compress.CCSDS, compress.MITRE)
)

// readLink gives a peer the I-PEP profile (5.1), changed by a link mapping, which may be nil.
func readLink(p *Peer, n *textfile.Node) error {
	r := &p.Route
	*r = engine.Route{Prefix: netip.PrefixFrom(p.Address, p.Address.BitLen()), Dialect: compress.IPEP, MTU: 1500}
	p.Options = engine.Options{NoDelay: true, KeepAlive: time.Minute, GiveUp: 5 * time.Minute}
	leastMTU := 256
	if p.Address.Is6() {
		leastMTU = 1280 // RFC 8200 5
	}
	var (
		theirs  engine.Algorithm
		on, off engine.Features
	)
	feature := func(name string, f engine.Features) key {
		return optional(name, func(n *textfile.Node) error {
			wanted, err := n.Bool()
			if wanted {
				on |= f
			} else {
				off |= f
			}
			return err
		})
	}
	read := mapping(
		optional("rate", into(&r.Rate, rate)),
		optional("overhead", into(&r.Overhead, whole(0, 1024))),
		optional("burst", into(&r.Burst, duration(2*time.Millisecond, time.Second))),
		optional("rtt", into(&r.RTT, duration(time.Microsecond, time.Minute))),
		optional("mtu", into(&r.MTU, whole(leastMTU, engine.MaxMTU))),
		optional("congestion", into(&r.Congestion, algorithm)),
		optional("peer-congestion", into(&theirs, algorithm)),
		optional("loss", into(&r.LossIsCorruption, oneOf(map[string]bool{"congestion": false, "corruption": true}))),
		optional("ack-every", into(&r.AckEvery, whole(1, 1024))),
		optional("ack-delay", into(&r.AckDelay, duration(time.Millisecond, time.Minute))),
		feature("snack", engine.SNACK), feature("long-snack", engine.LongSNACK), feature("sack", engine.SACK),
		feature("timestamps", engine.Timestamps), feature("ecn", engine.ECN), feature("compression", engine.Compression),
		optional("dialect", into(&r.Dialect, dialect)),
		optional("send-buffer", into(&r.SendBuffer, size(16<<10, engine.MaxBuffer))),
		optional("receive-buffer", into(&r.ReceiveBuffer, size(16<<10, engine.MaxBuffer))),
		optional("keep-alive", into(&p.Options.KeepAlive, duration(10*time.Millisecond, 24*time.Hour))),
		optional("give-up", into(&p.Options.GiveUp, duration(100*time.Millisecond, 1000*time.Hour))),
	)
	if n != nil {
		if err := read(n); err != nil {
			return err
		}
	}
	profile := engine.SNACK | engine.SACK | engine.Compression
	if r.Congestion == engine.VanJacobson {
		profile |= engine.Timestamps
	}
	r.Offer = profile&^off | on
	if theirs == engine.RateControl { // I-PEP 5.1.4
		r.AckEvery = cmp.Or(r.AckEvery, reducedAcks)
	}
	if err := r.Check(); err != nil { // the profile alone always passes
		return n.Errorf("%w", err)
	}
	return nil
}
