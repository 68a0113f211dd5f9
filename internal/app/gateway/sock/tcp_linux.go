package sock

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"net/netip"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// A ground host that is silent for two minutes is given up.
const (
	keepAliveIdle, keepAliveInterval = 60, 10 // seconds
	keepAliveProbes                  = 6
)

func (fd FD) set(level, option, value int) error {
	return os.NewSyscallError("setsockopt", unix.SetsockoptInt(int(fd), level, option, value))
}

// setBuffer passes the system's ceiling if the process has the privilege.
func (fd FD) setBuffer(force, plain, octets int) error {
	if fd.set(unix.SOL_SOCKET, force, octets) == nil {
		return nil
	}
	return fd.set(unix.SOL_SOCKET, plain, octets)
}

// open returns a socket that is reset when it is closed, even by the death of the process.
// A listener's connections inherit all of this, so there is no moment at which they lack it.
func open(a netip.Addr, buffer int) (FD, error) {
	family := unix.AF_INET6
	if a.Is4() {
		family = unix.AF_INET
	}
	n, err := unix.Socket(family, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return -1, os.NewSyscallError("socket", err)
	}
	fd := FD(n)
	return fd.unless(cmp.Or(
		unix.SetsockoptLinger(n, unix.SOL_SOCKET, unix.SO_LINGER, &unix.Linger{Onoff: 1}),
		fd.setBuffer(unix.SO_SNDBUFFORCE, unix.SO_SNDBUF, buffer),
		fd.setBuffer(unix.SO_RCVBUFFORCE, unix.SO_RCVBUF, buffer),
		fd.set(unix.SOL_SOCKET, unix.SO_OOBINLINE, 1), // or an urgent octet would be lost (I-PEP 8.1.2.1)
		fd.set(unix.SOL_SOCKET, unix.SO_KEEPALIVE, 1),
		fd.set(unix.SOL_TCP, unix.TCP_KEEPIDLE, keepAliveIdle),
		fd.set(unix.SOL_TCP, unix.TCP_KEEPINTVL, keepAliveInterval),
		fd.set(unix.SOL_TCP, unix.TCP_KEEPCNT, keepAliveProbes),
		fd.set(unix.SOL_TCP, unix.TCP_NODELAY, 1),
	))
}

// StopKeepAlive stops probing the other end.
func (fd FD) StopKeepAlive() error { return fd.set(unix.SOL_SOCKET, unix.SO_KEEPALIVE, 0) }

// Listen opens a listener whose connections have buffers of that size. [::] takes IPv4 too.
func Listen(at netip.AddrPort, buffer int) (FD, error) {
	fd, err := open(at.Addr(), buffer)
	if err != nil {
		return fd, err
	}
	err = fd.set(unix.SOL_SOCKET, unix.SO_REUSEADDR, 1)
	if err == nil && at.Addr().Is6() {
		err = fd.set(unix.SOL_IPV6, unix.IPV6_V6ONLY, 0)
	}
	if err == nil {
		err = os.NewSyscallError("bind", unix.Bind(int(fd), toSockaddr(at)))
	}
	if err == nil {
		err = os.NewSyscallError("listen", unix.Listen(int(fd), math.MaxUint16))
	}
	return fd.unless(err)
}

// Transparent lets an IPv4 listener take the connections of a TPROXY rule.
func (fd FD) Transparent() error { return fd.set(unix.SOL_IP, unix.IP_TRANSPARENT, 1) }

// Accept returns a connection and where it is from.
func (fd FD) Accept() (FD, netip.AddrPort, error) {
	n, from, err := unix.Accept4(int(fd), unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
	return FD(n), fromSockaddr(from), err
}

// Dial begins to connect. The socket becomes Broken within the timeout, or else Writable, and
// then Connected must be called.
func Dial(to netip.AddrPort, buffer int, timeout time.Duration) (FD, error) {
	fd, err := open(to.Addr(), buffer)
	if err != nil {
		return fd, err
	}
	err = fd.set(unix.SOL_TCP, unix.TCP_USER_TIMEOUT, int(timeout.Milliseconds()))
	if err == nil {
		err = unix.Connect(int(fd), toSockaddr(to))
	}
	if errors.Is(err, unix.EINPROGRESS) {
		err = nil
	}
	return fd.unless(err)
}

// Connected ends Dial's timeout, which would go on to cut off a slow reader.
func (fd FD) Connected() error { return fd.set(unix.SOL_TCP, unix.TCP_USER_TIMEOUT, 0) }

// Local returns the socket's own address, or zero if it has none.
func (fd FD) Local() netip.AddrPort {
	at, _ := unix.Getsockname(int(fd))
	return fromSockaddr(at)
}

// Destination returns where the client meant an IPv4 connection to go. REDIRECT rewrites that
// and leaves the original with connection tracking; TPROXY leaves it as the local address.
func (fd FD) Destination() netip.AddrPort {
	// The option gives a sockaddr_in, which fills the first field of this structure exactly.
	m, err := unix.GetsockoptIPv6Mreq(int(fd), unix.SOL_IP, unix.SO_ORIGINAL_DST)
	if err != nil {
		return fd.Local()
	}
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte(m.Multiaddr[4:])), binary.BigEndian.Uint16(m.Multiaddr[2:]))
}

// IsLocal says whether the host has an address, by binding to it. In doubt, it has.
func IsLocal(a netip.Addr) bool {
	fd, err := open(a, 0)
	if err != nil {
		return true
	}
	defer fd.Close()
	return unix.Bind(int(fd), toSockaddr(netip.AddrPortFrom(a, 0))) != unix.EADDRNOTAVAIL
}

func toSockaddr(a netip.AddrPort) unix.Sockaddr {
	if a.Addr().Is4() {
		return &unix.SockaddrInet4{Addr: a.Addr().As4(), Port: int(a.Port())}
	}
	return &unix.SockaddrInet6{Addr: a.Addr().As16(), Port: int(a.Port())}
}

func fromSockaddr(a unix.Sockaddr) netip.AddrPort {
	switch a := a.(type) {
	case *unix.SockaddrInet4:
		return netip.AddrPortFrom(netip.AddrFrom4(a.Addr), uint16(a.Port))
	case *unix.SockaddrInet6:
		return netip.AddrPortFrom(netip.AddrFrom16(a.Addr).Unmap(), uint16(a.Port))
	}
	return netip.AddrPort{}
}
