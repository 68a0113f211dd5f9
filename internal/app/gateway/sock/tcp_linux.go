package sock

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"net/netip"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A ground host that is silent for two minutes is given up.
const (
	keepAliveIdle, keepAliveInterval = 60, 10 // seconds
	keepAliveProbes                  = 6
)

// unsentParts is the part of its buffer that a socket may hold beyond what is in flight. More would
// only hide a reader that has stopped, while the link was spent on it.
const unsentParts = 16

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

// SetBuffers fixes the size of both buffers. With zero it leaves the kernel to tune them.
func (fd FD) SetBuffers(octets int) error {
	if octets == 0 {
		return nil
	}
	return cmp.Or(
		fd.setBuffer(unix.SO_SNDBUFFORCE, unix.SO_SNDBUF, octets),
		fd.setBuffer(unix.SO_RCVBUFFORCE, unix.SO_RCVBUF, octets),
		fd.set(unix.SOL_TCP, unix.TCP_NOTSENT_LOWAT, octets/unsentParts),
	)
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
		fd.SetBuffers(buffer),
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
	_ = fd.set(unix.SOL_TCP, unix.TCP_SAVE_SYN, 1) // without it, only the DSCP is lost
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

// Transparent lets a listener take the connections of a TPROXY rule, and any socket use an address
// that is not the host's. Linux keeps one such flag for both families.
func (fd FD) Transparent() error { return fd.set(unix.SOL_IP, unix.IP_TRANSPARENT, 1) }

// Accept returns a connection and where it is from.
func (fd FD) Accept() (FD, netip.AddrPort, error) {
	n, from, err := unix.Accept4(int(fd), unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC)
	return FD(n), fromSockaddr(from), err
}

// Dialer says how to connect.
type Dialer struct {
	From        netip.Addr // zero leaves the choice to the kernel
	Transparent bool       // From is not the host's
	DSCP        uint8
	Buffer      int // as for SetBuffers
	Timeout     time.Duration
}

// Dial begins to connect. The socket becomes Broken within the timeout, or else Writable, and
// then Connected must be called.
func (d Dialer) Dial(to netip.AddrPort) (FD, error) {
	fd, err := open(to.Addr(), d.Buffer)
	if err != nil {
		return fd, err
	}
	err = cmp.Or(
		fd.set(unix.SOL_TCP, unix.TCP_USER_TIMEOUT, int(d.Timeout.Milliseconds())),
		fd.SetDSCP(to.Addr(), d.DSCP),
		d.bind(fd),
	)
	if err == nil {
		err = unix.Connect(int(fd), toSockaddr(to))
	}
	if errors.Is(err, unix.EINPROGRESS) {
		err = nil
	}
	return fd.unless(err)
}

func (d Dialer) bind(fd FD) error {
	if !d.From.IsValid() {
		return nil
	}
	// A port that is chosen on connecting need be free only towards the one destination.
	err := fd.set(unix.SOL_IP, unix.IP_BIND_ADDRESS_NO_PORT, 1)
	if err == nil && d.Transparent {
		err = fd.Transparent()
	}
	if err != nil {
		return err
	}
	return os.NewSyscallError("bind", unix.Bind(int(fd), toSockaddr(netip.AddrPortFrom(d.From, 0))))
}

// Connected ends Dial's timeout, which would go on to cut off a slow reader.
func (fd FD) Connected() error { return fd.set(unix.SOL_TCP, unix.TCP_USER_TIMEOUT, 0) }

// Local returns the socket's own address, or zero if it has none.
func (fd FD) Local() netip.AddrPort {
	at, _ := unix.Getsockname(int(fd))
	return fromSockaddr(at)
}

// Destination returns where the client meant a connection to go. REDIRECT rewrites that and
// leaves the original with connection tracking; TPROXY leaves it as the local address.
func (fd FD) Destination() netip.AddrPort {
	local := fd.Local()
	// The option has one number in both families. It gives a sockaddr_in or a sockaddr_in6.
	const portAt, ipv4At, ipv6At = 2, 4, 8
	level, addressAt := unix.SOL_IP, ipv4At
	if local.Addr().Is6() {
		level, addressAt = unix.SOL_IPV6, ipv6At
	}
	var original [unix.SizeofSockaddrInet6]byte
	_, err := fd.get(level, unix.SO_ORIGINAL_DST, original[:])
	if err != nil {
		return local
	}
	address, _ := netip.AddrFromSlice(original[addressAt:][:local.Addr().BitLen()/8])
	return netip.AddrPortFrom(address, binary.BigEndian.Uint16(original[portAt:]))
}

// get reads an option that package unix has no function for, and returns its length.
func (fd FD) get(level, option int, value []byte) (int, error) {
	length := uint32(len(value))
	_, _, errno := unix.Syscall6(unix.SYS_GETSOCKOPT, uintptr(fd), uintptr(level), uintptr(option),
		uintptr(unsafe.Pointer(&value[0])), uintptr(unsafe.Pointer(&length)), 0)
	if errno != 0 {
		return 0, os.NewSyscallError("getsockopt", errno)
	}
	return int(length), nil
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
