package config

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

const defaultProbe = 3 * time.Second

func (b *builder) peers(n *textfile.Node) error {
	err := textfile.EachEntry(maxItems, b.peer)(n)
	if err == nil && len(b.Peers) == 0 {
		return n.Errorf("there are 0; there must be from 1 to %d", maxItems)
	}
	return err
}

func (b *builder) peer(e textfile.Entry) error {
	p := &Peer{Port: defaultPort, TargetAddress: true, Bypass: true, Probe: defaultProbe}
	if err := textfile.Into(&p.Name, peerName.Where(b.nameIsFree))(e.Key); err != nil {
		return err
	}
	var link *textfile.Node
	reachable := func(n netip.Prefix) error { return b.canAddress(p, n.Addr()) }
	err := textfile.Mapping(
		textfile.Required("address", addressesInto(&p.Addresses, "a peer", routable.Where(b.peerAddress))),
		textfile.Optional("port", textfile.Into(&p.Port, port)),
		textfile.Optional("target-address", textfile.Into(&p.TargetAddress, text.Bool)),
		textfile.Optional("client-address", textfile.Into(&p.ClientAddress, text.Bool)),
		textfile.Optional("networks", textfile.AppendTo(&p.Networks, maxItems, network.Where(reachable).Where(b.claimNetwork))),
		textfile.Optional("probe", textfile.Into(&p.Probe, probe)),
		textfile.Optional("bypass", textfile.Into(&p.Bypass, text.Bool)),
		textfile.Optional("link", textfile.Later(&link)),
	)(e.Value)
	if err != nil {
		return err
	}
	b.Peers = append(b.Peers, p)
	return readLink(p, link)
}

func (b *builder) nameIsFree(name string) error {
	if other, err := b.peerNamed(name); err == nil {
		return fmt.Errorf("there is already a peer named %s", other.Name)
	}
	return nil
}

func (b *builder) peerNamed(name string) (*Peer, error) {
	p, ok := find(b.Peers, func(p *Peer) bool { return strings.EqualFold(p.Name, name) })
	if !ok {
		return nil, fmt.Errorf("there is no peer named %s", text.Quote(name))
	}
	return p, nil
}

func (b *builder) peerAddress(a netip.Addr) error {
	other, taken := find(b.Peers, func(p *Peer) bool { return slices.Contains(p.Addresses, a) })
	switch {
	case taken:
		return fmt.Errorf("%s is already the address of %s", a, other.Name)
	case slices.Contains(b.Endpoint.Addresses, a):
		return fmt.Errorf("%s is this endpoint's own address", a)
	case !hasFamily(b.Endpoint.Addresses, a):
		return fmt.Errorf("the endpoint has no address of the same family as %s", a)
	}
	return nil
}

func (b *builder) claimNetwork(p netip.Prefix) error {
	if other, ok := find(b.networks, p.Overlaps); ok {
		return fmt.Errorf("%s overlaps %s", p, other)
	}
	if len(b.networks) == 16*maxItems {
		return fmt.Errorf("the peers may have %d networks in all", len(b.networks))
	}
	b.networks = append(b.networks, p)
	return nil
}

// canAddress checks that the endpoint has a source address for any SYN that is addressed to a target.
func (b *builder) canAddress(p *Peer, target netip.Addr) error {
	if p.NamesInOption(target) || hasFamily(b.Endpoint.Addresses, target) {
		return nil
	}
	return fmt.Errorf("a SYN is addressed to %s itself, so endpoint.address needs an address of that family", target)
}

// canReach checks a forward's target.
func (b *builder) canReach(p *Peer, target netip.Addr) error {
	if !p.NamesInOption(target) && b.PeerFor(target) != p {
		return fmt.Errorf("a SYN is addressed to %s itself, so that must lie in the networks of %s", target, p.Name)
	}
	return nil
}

var probe text.Parser[time.Duration] = func(s string) (time.Duration, error) {
	on, err := text.Bool(s)
	switch {
	case err != nil:
		return text.DurationIn(100*time.Millisecond, time.Hour)(s)
	case on:
		return defaultProbe, nil
	}
	return 0, nil
}
