// Package config reads a gateway's configuration file, which docs/gateway.md describes.
package config

import (
	"log/slog"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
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
}

// Endpoint is the gateway's end of the satellite-side connections.
type Endpoint struct {
	Addresses []netip.Addr // at most one of each family
	Port      uint16       // that takes a Target Address
	TUN       string
}

// Device says where the blocks run.
type Device struct {
	URI     string
	Check   bool
	Timeout time.Duration
}

// Peer is a gateway, or a host, across a link.
type Peer struct {
	Name     string
	Address  netip.Addr
	Port     uint16
	Networks []netip.Prefix
	Route    engine.Route
	Options  engine.Options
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
	settings := engine.Config{Addresses: c.Endpoint.Addresses, Connections: c.Limits.EngineConnections(), Memory: c.Limits.Memory}
	for _, p := range c.Peers {
		settings.Routes = append(settings.Routes, p.Route)
	}
	return settings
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
