// Package config reads a gateway's configuration file, which docs/gateway.md describes.
package config

import (
	"log/slog"
	"net/netip"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// Config is a file that has been checked, with its defaults.
type Config struct {
	Endpoint  Endpoint
	Device    Device
	Peers     []*Peer
	Intercept []netip.AddrPort
	Forwards  []Forward
	Services  map[uint16]netip.AddrPort // by the endpoint's port
	Allow     []policy.Rule
	Limits    Limits
	Metrics   netip.AddrPort // zero if they are off
	Log       Log

	places map[netip.AddrPort]*textfile.Node // where the file names each listener
}

// Endpoint is the gateway's end of the satellite-side connections.
type Endpoint struct {
	Addresses []netip.Addr // at most one of each family
	Port      uint16       // that takes a Target Address
	TUN       string
	Table     int // the routing table whose default routes lead to the TUN device
}

// Device says where the blocks run.
type Device struct {
	URI     string
	Check   bool
	Timeout time.Duration
}

// Peer is a gateway, or a host, across a link.
type Peer struct {
	Name      string
	Addresses []netip.Addr // at most one of each family
	Port      uint16
	Networks  []netip.Prefix

	TargetAddress bool          // the peer takes I-PEP's Target Address option
	ClientAddress bool          // connections keep the client's address, from end to end
	Bypass        bool          // while the peer is down, connections go by plain TCP
	Probe         time.Duration // the silence after which the peer is probed, or zero for never

	Route   engine.Route
	Options engine.Options
}

// Address is the one that takes probes, services and Target Address.
func (p *Peer) Address() netip.Addr { return p.Addresses[0] }

// Socket is the peer's I-PEP port.
func (p *Peer) Socket() netip.AddrPort { return netip.AddrPortFrom(p.Address(), p.Port) }

// NamesInOption says whether a target goes in Target Address. If not, the SYN is addressed to the
// target itself, and the peer intercepts it (I-PEP 3.2.1).
func (p *Peer) NamesInOption(target netip.Addr) bool {
	return target.Is4() && p.TargetAddress && !p.ClientAddress
}

// Forward sends whatever reaches a ground address to one place.
type Forward struct {
	Listen netip.AddrPort
	Peer   *Peer
	Port   uint16         // the peer's
	Target netip.AddrPort // zero if the port is a service
}

// Limits bounds what the gateway holds, and for how long.
type Limits struct {
	Connections  int
	Memory       int
	SocketBuffer int
	Connect      time.Duration
	HalfClosed   time.Duration
	Drain        time.Duration
}

// EngineConnections is one more than Connections, so that the request which passes the limit
// still reaches the gateway, to be logged as it is refused.
func (l Limits) EngineConnections() int { return l.Connections + 1 }

// Log says what is logged, and how.
type Log struct {
	Level slog.Level
	JSON  bool
}

// Engine returns the endpoint's settings, but for its device and its seed.
func (c *Config) Engine() engine.Config {
	settings := engine.Config{
		Addresses: c.Endpoint.Addresses, Transparent: true,
		Connections: c.Limits.EngineConnections(), Memory: c.Limits.Memory,
	}
	for _, p := range c.Peers {
		settings.Routes = append(settings.Routes, p.Route)
		for _, prefix := range p.alsoOnLink() {
			settings.Networks = append(settings.Networks, engine.Network{Prefix: prefix, Peer: p.Address()})
		}
	}
	return settings
}

// alsoOnLink returns what the peer's packets may come from, besides its first address.
func (p *Peer) alsoOnLink() (prefixes []netip.Prefix) {
	for _, a := range p.Addresses[1:] {
		prefixes = append(prefixes, netip.PrefixFrom(a, a.BitLen()))
	}
	for _, n := range p.Networks {
		isPeer := n.IsSingleIP() && slices.Contains(p.Addresses, n.Addr())
		if !isPeer && !p.NamesInOption(n.Addr()) {
			prefixes = append(prefixes, n)
		}
	}
	return prefixes
}

// AtListener places an error at the line that names a listener.
func (c *Config) AtListener(at netip.AddrPort, err error) error {
	place := c.places[at]
	if place == nil {
		return err
	}
	return place.Errorf("%w", err)
}

// PeerFor returns the peer that an address lies behind, or nil.
func (c *Config) PeerFor(a netip.Addr) *Peer {
	for _, p := range c.Peers {
		for _, n := range p.Networks {
			if n.Contains(a) {
				return p
			}
		}
	}
	return nil
}

// Offer returns the features that are offered to any peer.
func (c *Config) Offer() (all engine.Features) {
	for _, p := range c.Peers {
		all |= p.Route.Offer
	}
	return all
}

// MTU returns the largest of the links' MTUs.
func (c *Config) MTU() (largest int) {
	for _, p := range c.Peers {
		largest = max(largest, p.Route.MTU)
	}
	return largest
}
