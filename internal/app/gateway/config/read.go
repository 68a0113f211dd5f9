package config

import (
	"cmp"
	"fmt"
	"log/slog"
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

const (
	fileVersion    = 1
	defaultPort    = 5105
	defaultTable   = 5105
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
		Endpoint: Endpoint{Port: defaultPort, TUN: "perigee0", Table: defaultTable},
		Device:   Device{URI: "model", Check: true, Timeout: 2 * time.Second},
		Services: map[uint16]netip.AddrPort{},
		Limits: Limits{
			Connections: 2048, SocketBuffer: 256 << 10,
			Connect: 10 * time.Second, HalfClosed: 2 * time.Minute, Drain: 10 * time.Second,
		},
		Metrics: defaultMetrics,
		places:  map[netip.AddrPort]*textfile.Node{},
	}}
	err = textfile.Versioned(fileVersion,
		textfile.Required("endpoint", textfile.Mapping(
			textfile.Required("address", addressesInto(&b.Endpoint.Addresses, "the endpoint", routable)),
			textfile.Optional("port", textfile.Into(&b.Endpoint.Port, port)),
			textfile.Optional("tun", textfile.Into(&b.Endpoint.TUN, interfaceName)),
			textfile.Optional("table", textfile.Into(&b.Endpoint.Table, table)),
		)),
		textfile.Optional("device", textfile.Into(&b.Device.URI, deviceURI)),
		textfile.Optional("offload", textfile.Mapping(
			textfile.Optional("check", textfile.Into(&b.Device.Check, text.Bool)),
			textfile.Optional("timeout", textfile.Into(&b.Device.Timeout, text.DurationIn(time.Millisecond, time.Minute))),
		)),
		textfile.Required("peers", b.peers),
		textfile.Optional("metrics", textfile.Into(&b.Metrics, metrics.Where(b.onTheHost))),
		textfile.Optional("intercept", textfile.Each(maxItems, b.intercept)),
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

// addressesInto reads one address, or one of each family.
func addressesInto(all *[]netip.Addr, owner string, address text.Parser[netip.Addr]) textfile.ReadFunc {
	oneOfEachFamily := func(a netip.Addr) error {
		if hasFamily(*all, a) {
			return fmt.Errorf("%s takes one IPv4 address, one IPv6 address, or one of each", owner)
		}
		return nil
	}
	return func(n *textfile.Node) error {
		err := textfile.AppendTo(all, maxItems, address.Where(oneOfEachFamily))(n)
		if err == nil && len(*all) == 0 {
			return n.Errorf("%s needs an address", owner)
		}
		return err
	}
}

func hasFamily(addresses []netip.Addr, of netip.Addr) bool {
	return slices.ContainsFunc(addresses, func(a netip.Addr) bool { return a.Is4() == of.Is4() })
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

// listener reads an address to listen at, and remembers its place.
func (b *builder) listener(at *netip.AddrPort) textfile.ReadFunc {
	return func(n *textfile.Node) error {
		err := textfile.Into(at, socket.Where(b.claimListener))(n)
		b.places[*at] = n
		return err
	}
}

func (b *builder) intercept(n *textfile.Node) error {
	if len(b.networks) == 0 {
		return n.Errorf("no peer has networks, so every connection would be refused")
	}
	var at netip.AddrPort
	err := b.listener(&at)(n)
	b.Intercept = append(b.Intercept, at)
	return err
}

func (b *builder) forward(n *textfile.Node) error {
	var f Forward
	reachable := func(target netip.AddrPort) error { return b.canReach(f.Peer, target.Addr()) }
	err := textfile.Mapping(
		textfile.Required("listen", b.listener(&f.Listen)),
		textfile.Required("peer", textfile.Into(&f.Peer, b.peerNamed)),
		textfile.Optional("target", textfile.Into(&f.Target, destination.Where(reachable))),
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
		textfile.Optional("half-closed", textfile.Into(&l.HalfClosed, text.DurationIn(100*time.Millisecond, 1000*time.Hour))),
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
