package config

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

const (
	fileVersion    = 1
	defaultPort    = 5105
	maxConnections = 16000
	maxItems       = 1024 // in any list, since each item is compared with the others
)

var defaultMetrics = netip.MustParseAddrPort("127.0.0.1:9105")

// Read reads a file. A mistake in it is reported with its line.
func Read(path string) (*Config, error) { return decode(textfile.ReadYAML(path)) }

// Parse is Read for a file's contents.
func Parse(name string, b []byte) (*Config, error) { return decode(textfile.ParseYAML(name, b)) }

// builder is a Config with what has been claimed so far.
type builder struct {
	Config
	listeners []netip.AddrPort
	networks  []netip.Prefix
}

func decode(root *textfile.Node, err error) (*Config, error) {
	if err != nil {
		return nil, err
	}
	b := &builder{Config: Config{
		Endpoint: Endpoint{Port: defaultPort, TUN: "perigee0"},
		Device:   Device{URI: "model", Check: true, Timeout: 2 * time.Second},
		Services: map[uint16]netip.AddrPort{},
		Limits:   Limits{Connections: 2048, SocketBuffer: 256 << 10, Connect: 10 * time.Second, Drain: 10 * time.Second},
		Metrics:  defaultMetrics,
	}}
	err = textfile.Versioned(fileVersion,
		textfile.Required("endpoint", textfile.Mapping(
			textfile.Required("address", b.addresses),
			textfile.Optional("port", textfile.Into(&b.Endpoint.Port, port)),
			textfile.Optional("tun", textfile.Into(&b.Endpoint.TUN, interfaceName)),
		)),
		textfile.Optional("device", textfile.Into(&b.Device.URI, deviceURI)),
		textfile.Optional("offload", textfile.Mapping(
			textfile.Optional("check", textfile.Into(&b.Device.Check, text.Bool)),
			textfile.Optional("timeout", textfile.Into(&b.Device.Timeout, text.DurationIn(time.Millisecond, time.Minute))),
		)),
		textfile.Required("peers", b.peers),
		textfile.Optional("metrics", textfile.Into(&b.Metrics, metrics.Where(b.onTheHost))),
		textfile.Optional("intercept", textfile.AppendTo(&b.Intercept, maxItems, socket.Where(b.intercept))),
		textfile.Optional("forwards", textfile.Each(maxItems, b.forward)),
		textfile.Optional("services", textfile.Each(maxItems, b.service)),
		textfile.Optional("allow", textfile.Each(maxItems, b.allow)),
		textfile.Optional("limits", b.limits),
		textfile.Optional("log", textfile.Mapping(
			textfile.Optional("level", textfile.Into(&b.Log.Level, text.OneOf(map[string]slog.Level{
				"debug": slog.LevelDebug, "info": slog.LevelInfo, "warn": slog.LevelWarn, "error": slog.LevelError,
			}))),
			textfile.Optional("format", textfile.Into(&b.Log.JSON, text.OneOf(map[string]bool{"text": false, "json": true}))),
		)),
	)(root)
	if err != nil {
		return nil, err
	}
	b.Limits.Memory = cmp.Or(b.Limits.Memory, max(256<<20, 2*b.Limits.Connections*engine.ConnectionMemory))
	return &b.Config, nil
}

var metrics text.Parser[netip.AddrPort] = func(s string) (netip.AddrPort, error) {
	on, err := text.Bool(s)
	switch {
	case err != nil:
		return socket(s)
	case on:
		return defaultMetrics, nil
	}
	return netip.AddrPort{}, nil
}

func (b *builder) addresses(n *textfile.Node) error {
	err := textfile.AppendTo(&b.Endpoint.Addresses, maxItems, routable.Where(b.oneOfEachFamily))(n)
	if err == nil && len(b.Endpoint.Addresses) == 0 {
		return n.Errorf("the endpoint needs an address")
	}
	return err
}

func (b *builder) hasFamilyOf(a netip.Addr) bool {
	return slices.ContainsFunc(b.Endpoint.Addresses, func(own netip.Addr) bool { return own.Is4() == a.Is4() })
}

func (b *builder) oneOfEachFamily(a netip.Addr) error {
	if b.hasFamilyOf(a) {
		return errors.New("the endpoint takes one IPv4 address, one IPv6 address, or one of each")
	}
	return nil
}

func (b *builder) peers(n *textfile.Node) error {
	err := textfile.EachEntry(maxItems, b.peer)(n)
	if err == nil && len(b.Peers) == 0 {
		return n.Errorf("there are 0; there must be from 1 to %d", maxItems)
	}
	return err
}

func (b *builder) peer(e textfile.Entry) error {
	p := &Peer{Port: defaultPort}
	if err := textfile.Into(&p.Name, peerName.Where(b.nameIsFree))(e.Key); err != nil {
		return err
	}
	var link *textfile.Node
	err := textfile.Mapping(
		textfile.Required("address", textfile.Into(&p.Address, routable.Where(b.peerAddress))),
		textfile.Optional("port", textfile.Into(&p.Port, port)),
		textfile.Optional("networks", textfile.AppendTo(&p.Networks, maxItems, network.Where(b.claimNetwork))),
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
	other, taken := find(b.Peers, func(p *Peer) bool { return p.Address == a })
	switch {
	case taken:
		return fmt.Errorf("%s is already the address of %s", a, other.Name)
	case slices.Contains(b.Endpoint.Addresses, a):
		return fmt.Errorf("%s is this endpoint's own address", a)
	case !b.hasFamilyOf(a):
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

// claimListener takes [::] to cover IPv4 as well, as its socket does.
func (b *builder) claimListener(l netip.AddrPort) error {
	covers := func(x, y netip.Addr) bool { return x == y || x.IsUnspecified() && (x.Is6() || y.Is4()) }
	clash := func(o netip.AddrPort) bool {
		return o.Port() == l.Port() && (covers(o.Addr(), l.Addr()) || covers(l.Addr(), o.Addr()))
	}
	other, taken := find(b.listeners, clash)
	switch {
	case taken:
		return fmt.Errorf("%s overlaps the listener %s", l, other)
	case clash(b.Metrics):
		return fmt.Errorf("%s overlaps the metrics at %s", l, b.Metrics)
	}
	b.listeners = append(b.listeners, l)
	return b.onTheHost(l)
}

func (b *builder) onTheHost(l netip.AddrPort) error {
	if slices.Contains(b.Endpoint.Addresses, l.Addr()) {
		return fmt.Errorf("%s is on the satellite side, where only services are reached; listen on an address of the host", l.Addr())
	}
	return nil
}

func (b *builder) intercept(l netip.AddrPort) error {
	if len(b.networks) == 0 {
		return errors.New("no peer has networks, so every connection would be refused")
	}
	return cmp.Or(needIPv4(l.Addr()), b.claimListener(l))
}

func (b *builder) forward(n *textfile.Node) error {
	var f Forward
	err := textfile.Mapping(
		textfile.Required("listen", textfile.Into(&f.Listen, socket.Where(b.claimListener))),
		textfile.Required("peer", textfile.Into(&f.Peer, b.peerNamed)),
		textfile.Optional("target", textfile.Into(&f.Target, destination.Where(func(t netip.AddrPort) error { return needIPv4(t.Addr()) }))),
		textfile.Optional("service", textfile.Into(&f.Port, port)),
	)(n)
	switch {
	case err != nil:
		return err
	case f.Target.IsValid() == (f.Port != 0):
		return n.Errorf("a forward needs either a target or a service")
	}
	f.Port = cmp.Or(f.Port, f.Peer.Port)
	b.Forwards = append(b.Forwards, f)
	return nil
}

func (b *builder) service(n *textfile.Node) error {
	var (
		at     uint16
		target netip.AddrPort
	)
	err := textfile.Mapping(
		textfile.Required("port", textfile.Into(&at, port.Where(func(p uint16) error {
			if p == b.Endpoint.Port || b.Services[p].IsValid() {
				return fmt.Errorf("the endpoint already uses port %d", p)
			}
			return nil
		}))),
		textfile.Required("target", textfile.Into(&target, destination)),
	)(n)
	b.Services[at] = target
	return err
}

func (b *builder) allow(n *textfile.Node) error {
	var r policy.Rule
	read := textfile.Into(&r.Network, network)
	if n.Kind() == textfile.Map {
		read = textfile.Mapping(textfile.Required("network", read), textfile.Optional("ports", textfile.AppendTo(&r.Ports, maxItems, ports)))
	}
	if err := read(n); err != nil {
		return err
	}
	// An empty list must not widen the rule to every port.
	entries, _ := n.Entries() // a lone network has none
	if len(entries) > 1 && len(r.Ports) == 0 {
		return n.Errorf("ports is empty; leave it out to allow every port")
	}
	b.Allow = append(b.Allow, r)
	return nil
}

func (b *builder) limits(n *textfile.Node) error {
	l := &b.Limits
	return textfile.Mapping(
		textfile.Optional("connections", textfile.Into(&l.Connections, text.WholeIn(1, maxConnections))),
		textfile.Optional("memory", textfile.Into(&l.Memory, text.SizeIn(1, min(1<<40, math.MaxInt)).Where(func(v int) error {
			least := l.EngineConnections() * engine.ConnectionMemory
			if v < least {
				return fmt.Errorf("%d connections need at least %dKi", l.Connections, least>>10)
			}
			return nil
		}))),
		textfile.Optional("socket-buffer", textfile.Into(&l.SocketBuffer, text.SizeIn(4<<10, 256<<20))),
		textfile.Optional("connect", textfile.Into(&l.Connect, text.DurationIn(time.Millisecond, 50*time.Second))),
		textfile.Optional("drain", textfile.Into(&l.Drain, text.DurationIn(0, 24*time.Hour))),
	)(n)
}

// find returns the first item that matches.
func find[T any](items []T, match func(T) bool) (item T, ok bool) {
	if i := slices.IndexFunc(items, match); i >= 0 {
		return items[i], true
	}
	return item, false
}
