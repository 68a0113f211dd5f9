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
	defaultPort    = 5105
	maxConnections = 16000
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
	// The version comes before the other keys are looked at, since a later one may have others.
	entries, _ := root.Entries()
	if e, ok := find(entries, func(e textfile.Entry) bool { k, _ := e.Key.Text(); return squeeze(k) == "version" }); ok {
		if err := version(e.Value); err != nil {
			return nil, err
		}
	}
	err = mapping(
		required("version", version),
		required("endpoint", mapping(
			required("address", b.addresses),
			optional("port", into(&b.Endpoint.Port, port)),
			optional("tun", into(&b.Endpoint.TUN, interfaceName)),
		)),
		optional("device", into(&b.Device.URI, deviceURI)),
		optional("offload", mapping(
			optional("check", into(&b.Device.Check, text.Bool)),
			optional("timeout", into(&b.Device.Timeout, duration(time.Millisecond, time.Minute))),
		)),
		required("peers", b.peers),
		optional("metrics", into(&b.Metrics, metrics.where(b.onTheHost))),
		optional("intercept", appendTo(&b.Intercept, socket.where(b.intercept))),
		optional("forwards", each(b.forward)),
		optional("services", each(b.service)),
		optional("allow", each(b.allow)),
		optional("limits", b.limits),
		optional("log", mapping(
			optional("level", into(&b.Log.Level, oneOf(map[string]slog.Level{
				"debug": slog.LevelDebug, "info": slog.LevelInfo, "warn": slog.LevelWarn, "error": slog.LevelError,
			}))),
			optional("format", into(&b.Log.JSON, oneOf(map[string]bool{"text": false, "json": true}))),
		)),
	)(root)
	if err != nil {
		return nil, err
	}
	b.Limits.Memory = cmp.Or(b.Limits.Memory, max(256<<20, 2*b.Limits.Connections*engine.ConnectionMemory))
	return &b.Config, nil
}

func version(n *textfile.Node) error {
	v, err := n.Uint(32)
	if err == nil && v != 1 {
		return n.Errorf("this release reads version 1, not %d", v)
	}
	return err
}

var metrics parser[netip.AddrPort] = func(s string) (netip.AddrPort, error) {
	switch on, err := text.Bool(s); {
	case err != nil:
		return socket(s)
	case on:
		return defaultMetrics, nil
	}
	return netip.AddrPort{}, nil
}

func (b *builder) addresses(n *textfile.Node) error {
	err := appendTo(&b.Endpoint.Addresses, routable.where(b.oneOfEachFamily))(n)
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
	entries, err := n.Entries()
	if err == nil && (len(entries) == 0 || len(entries) > maxItems) {
		err = n.Errorf("there are %d; there must be from 1 to %d", len(entries), maxItems)
	}
	for _, e := range entries {
		if err == nil {
			err = b.peer(e)
		}
	}
	return err
}

func (b *builder) peer(e textfile.Entry) error {
	p := &Peer{Port: defaultPort}
	err := into(&p.Name, peerName.where(func(name string) error {
		if other, err := b.peerNamed(name); err == nil {
			return fmt.Errorf("there is already a peer named %s", other.Name)
		}
		return nil
	}))(e.Key)
	if err != nil {
		return err
	}
	var link *textfile.Node
	err = mapping(
		required("address", into(&p.Address, routable.where(b.peerAddress))),
		optional("port", into(&p.Port, port)),
		optional("networks", appendTo(&p.Networks, network.where(b.claimNetwork))),
		optional("link", func(n *textfile.Node) error { link = n; return nil }),
	)(e.Value)
	if err != nil {
		return err
	}
	b.Peers = append(b.Peers, p)
	return readLink(p, link)
}

func (b *builder) peerNamed(name string) (*Peer, error) {
	p, ok := find(b.Peers, func(p *Peer) bool { return strings.EqualFold(p.Name, name) })
	if !ok {
		return nil, fmt.Errorf("there is no peer named %s", text.Quote(name))
	}
	return p, nil
}

func (b *builder) peerAddress(a netip.Addr) error {
	switch other, taken := find(b.Peers, func(p *Peer) bool { return p.Address == a }); {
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
	switch other, taken := find(b.listeners, clash); {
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
	err := mapping(
		required("listen", into(&f.Listen, socket.where(b.claimListener))),
		required("peer", into(&f.Peer, b.peerNamed)),
		optional("target", into(&f.Target, destination.where(func(t netip.AddrPort) error { return needIPv4(t.Addr()) }))),
		optional("service", into(&f.Port, port)),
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
	err := mapping(
		required("port", into(&at, port.where(func(p uint16) error {
			if p == b.Endpoint.Port || b.Services[p].IsValid() {
				return fmt.Errorf("the endpoint already uses port %d", p)
			}
			return nil
		}))),
		required("target", into(&target, destination)),
	)(n)
	b.Services[at] = target
	return err
}

func (b *builder) allow(n *textfile.Node) error {
	var r policy.Rule
	read := into(&r.Network, network)
	if n.Kind() == textfile.Map {
		read = mapping(required("network", read), optional("ports", appendTo(&r.Ports, ports)))
	}
	if err := read(n); err != nil {
		return err
	}
	// An empty list must not widen the rule to every port.
	if entries, _ := n.Entries(); len(entries) > 1 && len(r.Ports) == 0 {
		return n.Errorf("ports is empty; leave it out to allow every port")
	}
	b.Allow = append(b.Allow, r)
	return nil
}

func (b *builder) limits(n *textfile.Node) error {
	l := &b.Limits
	return mapping(
		optional("connections", into(&l.Connections, whole(1, maxConnections))),
		optional("memory", into(&l.Memory, size(1, min(1<<40, math.MaxInt)).where(func(v int) error {
			if least := l.EngineConnections() * engine.ConnectionMemory; v < least {
				return fmt.Errorf("%d connections need at least %dKi", l.Connections, least>>10)
			}
			return nil
		}))),
		optional("socket-buffer", into(&l.SocketBuffer, size(4<<10, 256<<20))),
		optional("connect", into(&l.Connect, duration(time.Millisecond, 50*time.Second))),
		optional("drain", into(&l.Drain, duration(0, 24*time.Hour))),
	)(n)
}
