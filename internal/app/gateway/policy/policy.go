// Package policy decides which targets a peer may name, so that a gateway is never an open relay.
package policy

import (
	"errors"
	"net/netip"
	"slices"
)

// Why a target is refused.
var (
	ErrNotAllowed = errors.New("no entry of allow covers the target")
	ErrSpecial    = errors.New("the target is a special address, which allow must name")
	ErrOwn        = errors.New("the target is the gateway itself, which allow must name")
)

// Ports is a range of ports, with both ends.
type Ports struct{ First, Last uint16 }

// Rule allows a network, on any port if it lists none.
type Rule struct {
	Network netip.Prefix
	Ports   []Ports
}

// Policy allows nothing that its rules do not.
type Policy struct {
	Rules     []Rule
	Endpoints []netip.Addr
	Listeners []netip.AddrPort
	// IsLocal says whether the host has an address. It is asked only about the port of a
	// listener that is bound to every address.
	IsLocal func(netip.Addr) bool
}

// special holds the ranges that mean this host, its own links, or more than one host (RFC 6890).
var special = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"),
	netip.MustParsePrefix("127.0.0.0/8"),
	netip.MustParsePrefix("169.254.0.0/16"),
	netip.MustParsePrefix("224.0.0.0/4"),
	netip.MustParsePrefix("240.0.0.0/4"),
	netip.MustParsePrefix("::/96"), // unspecified, loopback and IPv4-compatible
	netip.MustParsePrefix("fe80::/10"),
	netip.MustParsePrefix("ff00::/8"),
	// A translator or a tunnel would take these to IPv4 addresses, past the rules for those.
	netip.MustParsePrefix("64:ff9b::/96"),
	netip.MustParsePrefix("64:ff9b:1::/48"),
	netip.MustParsePrefix("2002::/16"),
}

// Check returns nil if a peer may be connected to the target.
func (p *Policy) Check(target netip.AddrPort) error {
	verdict := ErrNotAllowed
	// A socket would take an IPv4-mapped address for IPv4, though only a rule for IPv6 covers it.
	if target.Addr().Is4In6() || target.Port() == 0 {
		return verdict
	}
	for _, r := range p.Rules {
		if r.covers(target) {
			verdict = p.shield(r, target)
			if verdict == nil {
				break
			}
		}
	}
	return verdict
}

func (r Rule) covers(target netip.AddrPort) bool {
	return r.Network.Contains(target.Addr()) && (len(r.Ports) == 0 ||
		slices.ContainsFunc(r.Ports, func(p Ports) bool { return p.First <= target.Port() && target.Port() <= p.Last }))
}

// shield refuses what a rule covers only by being wide.
func (p *Policy) shield(r Rule, target netip.AddrPort) error {
	for _, s := range special {
		if s.Contains(target.Addr()) && r.Network.Bits() < s.Bits() {
			return ErrSpecial
		}
	}
	named := r.Network.IsSingleIP() && slices.Contains(r.Ports, Ports{target.Port(), target.Port()})
	if !named && (slices.Contains(p.Endpoints, target.Addr()) || p.Listens(target)) {
		return ErrOwn
	}
	return nil
}

// Listens says whether a connection to an address would reach one of the Listeners.
func (p *Policy) Listens(to netip.AddrPort) bool {
	a := to.Addr()
	return slices.ContainsFunc(p.Listeners, func(l netip.AddrPort) bool {
		// Linux takes a connection to 0.0.0.0 or :: as one to the host itself.
		return l.Port() == to.Port() && (l.Addr() == a || a.IsUnspecified() ||
			l.Addr().IsUnspecified() && (a.IsLoopback() || p.IsLocal(a)))
	})
}
