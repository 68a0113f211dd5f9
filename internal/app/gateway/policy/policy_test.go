package policy

import (
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
)

func rule(network string, ports ...Ports) Rule { return Rule{netip.MustParsePrefix(network), ports} }

// site is a gateway whose host has the address 10.1.0.1.
func site(rules ...Rule) *Policy {
	return &Policy{
		Rules:     rules,
		Endpoints: []netip.Addr{netip.MustParseAddr("10.99.0.1")},
		Listeners: []netip.AddrPort{
			netip.MustParseAddrPort("127.0.0.1:9105"), netip.MustParseAddrPort("0.0.0.0:5001"), netip.MustParseAddrPort("[::]:8080"),
		},
		IsLocal: func(a netip.Addr) bool { return a == netip.MustParseAddr("10.1.0.1") },
	}
}

func TestCheck(t *testing.T) {
	for name, c := range map[string]struct {
		rules    []Rule
		verdicts map[string]error
	}{
		"no rules": {nil, map[string]error{"10.1.0.5:80": ErrNotAllowed, "127.0.0.1:80": ErrNotAllowed}},
		"a network": {[]Rule{rule("10.1.0.0/16")}, map[string]error{
			"10.1.0.0:1": nil, "10.1.255.255:65535": nil, "10.0.255.255:80": ErrNotAllowed, "10.2.0.0:80": ErrNotAllowed,
			"10.1.0.5:0": ErrNotAllowed, "[::ffff:10.1.0.5]:80": ErrNotAllowed,
			"10.1.0.1:22": nil, "10.1.0.1:5001": ErrOwn, "10.1.0.1:8080": ErrOwn, "10.1.0.2:5001": nil, "10.1.0.1:9105": nil,
		}},
		"ports belong to their own rule": {[]Rule{rule("10.1.0.0/16", Ports{22, 22}, Ports{80, 89}), rule("10.2.0.0/16", Ports{443, 443})}, map[string]error{
			"10.1.0.5:22": nil, "10.1.0.5:80": nil, "10.1.0.5:89": nil, "10.2.0.5:443": nil,
			"10.1.0.5:79": ErrNotAllowed, "10.1.0.5:90": ErrNotAllowed, "10.1.0.5:443": ErrNotAllowed, "10.2.0.5:22": ErrNotAllowed,
		}},
		"everything": {[]Rule{rule("0.0.0.0/0")}, map[string]error{
			"192.0.2.1:80": nil, "10.99.0.1:5105": ErrOwn, "[::1]:80": ErrNotAllowed,
			"0.0.0.0:80": ErrSpecial, "127.9.9.9:80": ErrSpecial, "169.254.0.1:80": ErrSpecial,
			"224.0.0.1:80": ErrSpecial, "255.255.255.255:80": ErrSpecial,
		}},
		"all of IPv6": {[]Rule{rule("::/0")}, map[string]error{
			"[2001:db8::5]:80": nil, "[fd00::5]:80": nil, "192.0.2.1:80": ErrNotAllowed, "[::ffff:127.0.0.1]:80": ErrNotAllowed,
			"[::]:80": ErrSpecial, "[::1]:80": ErrSpecial, "[fe80::1]:80": ErrSpecial, "[ff02::1]:80": ErrSpecial,
			"[64:ff9b::10.1.0.5]:80": ErrSpecial, "[2002:a01:5::]:80": ErrSpecial,
		}},
		"special IPv6 ranges that are named": {[]Rule{rule("::1/128"), rule("64:ff9b::/96")}, map[string]error{
			"[::1]:80": nil, "[::1]:8080": ErrOwn, "[64:ff9b::192.0.2.1]:80": nil,
		}},
		"special ranges that are named": {[]Rule{rule("0.0.0.0/0"), rule("127.0.0.0/8"), rule("0.0.0.0/8"), rule("169.254.1.0/24")}, map[string]error{
			"127.0.0.1:80": nil, "169.254.1.1:80": nil, "169.254.2.1:80": ErrSpecial,
			"127.0.0.1:9105": ErrOwn, "127.0.0.2:9105": nil, "127.0.0.2:5001": ErrOwn, "0.0.0.0:9105": ErrOwn,
		}},
		"a listener that is named": {[]Rule{rule("127.0.0.0/8"), rule("127.0.0.1/32", Ports{9105, 9105})}, map[string]error{
			"127.0.0.1:9105": nil, "127.0.0.1:5001": ErrOwn,
		}},
		"a listener that is only covered": {
			[]Rule{rule("127.0.0.1/32"), rule("127.0.0.1/32", Ports{9000, 9999}), rule("127.0.0.0/31", Ports{9105, 9105})},
			map[string]error{"127.0.0.1:9105": ErrOwn},
		},
	} {
		for target, want := range c.verdicts {
			assert.Equal(t, want, site(c.rules...).Check(netip.MustParseAddrPort(target)), "%s: %s", name, target)
		}
	}
}

func TestNoTargetIsNeverAllowed(t *testing.T) {
	assert.Equal(t, ErrNotAllowed, site(rule("0.0.0.0/0")).Check(netip.AddrPort{}))
}
