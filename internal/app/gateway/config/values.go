package config

import (
	"fmt"
	"math"
	"net/netip"
	"regexp"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
	"github.com/perigee-hdl/perigee/internal/base/text"
)

func matching(form, what string) text.Parser[string] {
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

var port = text.WholeIn[uint16](1, math.MaxUint16)

func ports(s string) (policy.Ports, error) {
	first, last, isRange := strings.Cut(text.WithoutSpace(s), "-")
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
var routable text.Parser[netip.Addr] = func(s string) (netip.Addr, error) {
	a, err := netip.ParseAddr(strings.TrimSpace(s))
	a = a.Unmap()
	switch {
	case err != nil || a.Zone() != "":
		return a, fmt.Errorf("%s is not an IP address, such as 10.99.0.1", text.Quote(s))
	case !a.IsGlobalUnicast():
		return a, fmt.Errorf("%s is not the address of one host that can be routed to", a)
	}
	return a, nil
}

var socket text.Parser[netip.AddrPort] = func(s string) (netip.AddrPort, error) {
	v, err := netip.ParseAddrPort(strings.TrimSpace(s))
	if err != nil || v.Port() == 0 || v.Addr().Zone() != "" || v.Addr().IsMulticast() {
		return v, fmt.Errorf(`%s is not a host's IP address and a port, such as 10.2.0.5:80 or "[2001:db8::5]:80"`, text.Quote(s))
	}
	return netip.AddrPortFrom(v.Addr().Unmap(), v.Port()), nil
}

var destination = socket.Where(func(v netip.AddrPort) error {
	if v.Addr().IsUnspecified() {
		return fmt.Errorf("%s names no host", v)
	}
	return nil
})

// Linux's own routing tables: default, main and local.
const firstSystemTable, lastSystemTable = 253, 255

var table = text.WholeIn(1, math.MaxInt32).Where(func(number int) error {
	if number >= firstSystemTable && number <= lastSystemTable {
		return fmt.Errorf("table %d is the system's own, and all traffic would go to the gateway; choose another", number)
	}
	return nil
})

// network takes a lone address for a network of one.
var network text.Parser[netip.Prefix] = func(s string) (netip.Prefix, error) {
	p, err := prefixOrAddress(strings.TrimSpace(s))
	switch {
	case err != nil:
		return p, fmt.Errorf("%s is not a network, such as 10.2.0.0/16", text.Quote(s))
	case p != p.Masked():
		return p, fmt.Errorf("%s has host bits set; write %s or %s", p, p.Masked(), p.Addr())
	case p.Addr().Is4In6():
		return p, fmt.Errorf("%s is IPv4 in IPv6's form; write it as IPv4", p)
	}
	return p, nil
}

func prefixOrAddress(s string) (netip.Prefix, error) {
	a, err := netip.ParseAddr(s)
	if err != nil || a.Zone() != "" {
		return netip.ParsePrefix(s)
	}
	return a.Prefix(a.BitLen())
}
