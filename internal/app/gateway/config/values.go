package config

import (
	"fmt"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
	"github.com/perigee-hdl/perigee/internal/base/text"
)

// squeeze drops letter case and white space, which mean nothing in a number with a unit.
func squeeze(s string) string { return strings.ToLower(text.WithoutSpace(s)) }

func whole(least, most int) parser[int] {
	return func(s string) (int, error) {
		v, err := text.Uint(s, 31)
		if err != nil || int(v) < least || int(v) > most {
			return 0, fmt.Errorf("%s is not a whole number from %d to %d", text.Quote(s), least, most)
		}
		return int(v), nil
	}
}

func quantity(s string, units ...string) (uint64, error) {
	s = squeeze(s)
	if unit, ok := find(units, func(u string) bool { return strings.HasSuffix(s, u) }); ok {
		s = strings.TrimSuffix(s, unit)
	}
	return text.Quantity(strings.ReplaceAll(strings.ToUpper(s), "I", "i"))
}

// inBytes catches a rate such as 20MB/s, which would be taken for an eighth of itself.
var inBytes = regexp.MustCompile(`B\s*(/|ps)`)

func rate(s string) (uint64, error) {
	v, err := quantity(s, "bit/s", "b/s", "bps", "bit")
	if err != nil || v < 100 || v > 100e9 || inBytes.MatchString(s) {
		return 0, fmt.Errorf("%s is not a rate in bits a second from 100 to 100G, such as 512k or 20M", text.Quote(s))
	}
	return v, nil
}

func size(least, most int) parser[int] {
	return func(s string) (int, error) {
		v, err := quantity(s, "b")
		if err != nil || v < uint64(least) || v > uint64(most) {
			return 0, fmt.Errorf("%s is not a size in octets from %d to %d, such as 512Ki or 8Mi", text.Quote(s), least, most)
		}
		return int(v), nil
	}
}

func duration(least, most time.Duration) parser[time.Duration] {
	return func(s string) (time.Duration, error) {
		d, err := time.ParseDuration(squeeze(s))
		if err != nil || d < least || d > most {
			return 0, fmt.Errorf("%s is not a time from %v to %v, with a unit such as ms, s or m", text.Quote(s), least, most)
		}
		return d, nil
	}
}

func oneOf[T any](words map[string]T) parser[T] {
	return func(s string) (T, error) {
		v, ok := words[squeeze(s)]
		if !ok {
			return v, fmt.Errorf("%s is not one of %s", text.Quote(s), strings.Join(slices.Sorted(maps.Keys(words)), ", "))
		}
		return v, nil
	}
}

func byName[T fmt.Stringer](values ...T) parser[T] {
	words := map[string]T{}
	for _, v := range values {
		words[v.String()] = v
	}
	return oneOf(words)
}

func matching(form, what string) parser[string] {
	re := regexp.MustCompile(form)
	return func(s string) (string, error) {
		if !re.MatchString(s) {
			return "", fmt.Errorf("%s is not %s", text.Quote(s), what)
		}
		return s, nil
	}
}

var (
	interfaceName = matching(`^\w[\w.-]{0,14}$`, "an interface name of up to 15 letters, digits, dots and dashes")
	peerName      = matching(`^[\pL\pN][\pL\pN_.-]{0,62}$`, "a name of up to 63 letters, digits, dots and dashes")
	deviceURI     = matching(`^(?i:(model|sim)([:?][^#\pC]*)?|(serial|pci):[^#?\pC][^#\pC]*)$`,
		"a device: model, sim, serial:PATH or pci:ADDRESS")
)

// CheckDevice checks the outline of a device's URI. Only the driver knows the rest, and it tells
// only by opening the device.
func CheckDevice(uri string) error {
	_, err := deviceURI(uri)
	return err
}

var port parser[uint16] = func(s string) (uint16, error) {
	v, err := whole(1, 65535)(s)
	return uint16(v), err
}

func ports(s string) (policy.Ports, error) {
	first, last, isRange := strings.Cut(squeeze(s), "-")
	if !isRange {
		last = first
	}
	a, errA := port(first)
	b, errB := port(last)
	if errA != nil || errB != nil || a > b {
		return policy.Ports{}, fmt.Errorf("%s is not a port, or a range such as 8000-8099", text.Quote(s))
	}
	return policy.Ports{First: a, Last: b}, nil
}

// routable reads an address that the kernel will forward packets to and from.
var routable parser[netip.Addr] = func(s string) (netip.Addr, error) {
	a, err := netip.ParseAddr(strings.TrimSpace(s))
	switch a = a.Unmap(); {
	case err != nil || a.Zone() != "":
		return a, fmt.Errorf("%s is not an IP address, such as 10.99.0.1", text.Quote(s))
	case !a.IsGlobalUnicast():
		return a, fmt.Errorf("%s is not the address of one host that can be routed to", a)
	}
	return a, nil
}

var socket parser[netip.AddrPort] = func(s string) (netip.AddrPort, error) {
	v, err := netip.ParseAddrPort(strings.TrimSpace(s))
	if err != nil || v.Port() == 0 || v.Addr().Zone() != "" || v.Addr().IsMulticast() {
		return v, fmt.Errorf(`%s is not a host's IP address and a port, such as 10.2.0.5:80 or "[2001:db8::5]:80"`, text.Quote(s))
	}
	return netip.AddrPortFrom(v.Addr().Unmap(), v.Port()), nil
}

var destination = socket.where(func(v netip.AddrPort) error {
	if v.Addr().IsUnspecified() {
		return fmt.Errorf("%s names no host", v)
	}
	return nil
})

func needIPv4(a netip.Addr) error {
	if !a.Is4() {
		return fmt.Errorf("%s is IPv6, which Target Address cannot carry; use a forward to a service of the peer", a)
	}
	return nil
}

// network takes a lone address for a network of one.
var network parser[netip.Prefix] = func(s string) (netip.Prefix, error) {
	p, err := netip.ParsePrefix(strings.TrimSpace(s))
	if a, lone := netip.ParseAddr(strings.TrimSpace(s)); lone == nil {
		p, err = a.Prefix(a.BitLen())
	}
	switch {
	case err != nil:
		return p, fmt.Errorf("%s is not a network, such as 10.2.0.0/16", text.Quote(s))
	case p != p.Masked():
		return p, fmt.Errorf("%s has host bits set; write %s or %s", p, p.Masked(), p.Addr())
	}
	return p, needIPv4(p.Addr())
}
