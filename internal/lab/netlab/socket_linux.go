package netlab

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"syscall"
)

// Dial opens a TCP connection from the host. It takes an address and no name, since resolving
// one would leave the calling thread.
func (h *Host) Dial(d net.Dialer, to netip.AddrPort) (c *net.TCPConn, err error) {
	err = h.Do(func() error {
		conn, err := d.Dial("tcp", to.String())
		c, _ = conn.(*net.TCPConn)
		return err
	})
	return c, err
}

// Listen listens for TCP in the host. Its connections send no keep-alives until asked to.
func (h *Host) Listen(at netip.AddrPort) (l *net.TCPListener, err error) {
	config := net.ListenConfig{KeepAlive: -1}
	config.SetMultipathTCP(false)
	err = h.Do(func() error {
		listener, err := config.Listen(context.Background(), "tcp", at.String())
		l, _ = listener.(*net.TCPListener)
		return err
	})
	return l, err
}

// ListenPacket opens a socket in the host, as net.ListenPacket does.
func (h *Host) ListenPacket(network, address string) (c net.PacketConn, err error) {
	err = h.Do(func() (err error) { c, err = net.ListenPacket(network, address); return err })
	return c, err
}

// Control runs f on a socket's descriptor.
func Control(c syscall.Conn, f func(fd int) error) error {
	raw, err := c.SyscallConn()
	if err != nil {
		return err
	}
	var inner error
	err = raw.Control(func(fd uintptr) { inner = f(int(fd)) })
	return errors.Join(err, inner)
}

// Reset closes a connection with a reset.
func Reset(c *net.TCPConn) error { return errors.Join(c.SetLinger(0), c.Close()) }
