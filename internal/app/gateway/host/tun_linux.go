package host

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/base/tun"
)

// OpenTUN makes a TUN device, and routes the addresses into it. Both go when the file is closed.
func OpenTUN(name string, mtu int, addresses []netip.Addr) (*os.File, error) {
	f, err := tun.Open(name)
	if err == nil {
		if err = configure(name, mtu, addresses); err == nil {
			return f, nil
		}
		f.Close()
	}
	switch {
	case errors.Is(err, os.ErrPermission):
		err = fmt.Errorf("%w; run the gateway as root, or give it CAP_NET_ADMIN and access to /dev/net/tun", err)
	case errors.Is(err, unix.EBUSY):
		err = fmt.Errorf("%w; stop the gateway that has it, or set another endpoint.tun", err)
	}
	return nil, err
}

func configure(name string, mtu int, addresses []netip.Addr) error {
	device, err := net.InterfaceByName(name)
	if err == nil {
		err = bringUp(device.Index, mtu)
	}
	if err != nil {
		return fmt.Errorf("bring up %s: %w", name, err)
	}
	for _, a := range addresses {
		if err := checkUnassigned(a); err != nil {
			return err
		}
		if err := checkForwarding(name, a); err != nil {
			return err
		}
		err := addRoute(device.Index, netip.PrefixFrom(a, a.BitLen()), unix.RT_TABLE_MAIN)
		switch {
		case errors.Is(err, unix.EEXIST):
			return fmt.Errorf("the endpoint's address %s is already routed elsewhere; remove that route, or choose another address", a)
		case err != nil:
			return fmt.Errorf("route %s to %s: %w", a, name, err)
		}
	}
	return nil
}

// SetMTU changes a TUN device's MTU.
func SetMTU(name string, mtu int) error {
	device, err := net.InterfaceByName(name)
	if err != nil {
		return err
	}
	return bringUp(device.Index, mtu)
}

// RouteAll gives a table a default route into a TUN device, in the family of each address. The
// routes go with the device, and rules that look the table up then have no effect.
func RouteAll(name string, table int, addresses []netip.Addr) error {
	device, err := net.InterfaceByName(name)
	if err != nil {
		return err
	}
	for _, a := range addresses {
		everything := netip.PrefixFrom(a, 0).Masked()
		err = errors.Join(err, addRoute(device.Index, everything, table))
	}
	return err
}

// FiltersSources says whether the kernel checks the source of IPv4 packets from a device.
func FiltersSources(name string) bool {
	for _, scope := range []string{"all", name} {
		value, err := os.ReadFile("/proc/sys/net/ipv4/conf/" + scope + "/rp_filter")
		if err == nil && strings.TrimSpace(string(value)) != "0" {
			return true
		}
	}
	return false
}

func checkUnassigned(a netip.Addr) error {
	assigned, err := net.InterfaceAddrs()
	for _, other := range assigned {
		if n, ok := other.(*net.IPNet); ok && n.IP.Equal(a.AsSlice()) {
			return fmt.Errorf("the endpoint's address %s is on an interface, so the kernel would take its packets; choose one that is not", a)
		}
	}
	return err
}

// checkForwarding passes a host whose /proc/sys is hidden.
func checkForwarding(name string, a netip.Addr) error {
	setting, remedy := "ipv4/conf/"+name+"/forwarding", "net.ipv4.ip_forward=1"
	if a.Is6() {
		setting, remedy = "ipv6/conf/all/forwarding", "net.ipv6.conf.all.forwarding=1"
	}
	value, _ := os.ReadFile("/proc/sys/net/" + setting)
	if strings.TrimSpace(string(value)) == "0" {
		return fmt.Errorf("IP forwarding is off, so no packet could reach %s; run 'sysctl -w %s'", a, remedy)
	}
	return nil
}

// Source returns the address from which the host would reach another, or an error if it has no
// route. For one of the host's own addresses it is that address. It sends nothing.
func Source(to netip.AddrPort) (netip.Addr, error) {
	c, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(to))
	if err != nil {
		return netip.Addr{}, err
	}
	defer c.Close()
	return c.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap(), nil
}
