//go:build linux

package main

import (
	"errors"
	"fmt"
	"net"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/lab/gatewaylab"
	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// socketBuffer is for the client and the server, from the start of each connection.
const socketBuffer = 32 << 20

func enlargeBuffers(lab *gatewaylab.Lab) error {
	sizes := fmt.Sprintf("=4096 %d %d", socketBuffer, socketBuffer)
	return errors.Join(
		lab.Client.Set("net.ipv4.tcp_rmem"+sizes),
		// The low-water mark bounds only what has not been sent, which would just take memory.
		lab.Server.Set("net.ipv4.tcp_wmem"+sizes, "net.ipv4.tcp_notsent_lowat=524288"),
	)
}

func setAlgorithm(socket syscall.Conn, algorithm string) error {
	err := netlab.Control(socket, func(fd int) error {
		return unix.SetsockoptString(fd, unix.IPPROTO_TCP, unix.TCP_CONGESTION, algorithm)
	})
	if err != nil {
		return fmt.Errorf("choose %s (it may need: modprobe tcp_%[1]s): %w", algorithm, err)
	}
	return nil
}

// socketState is what Linux says of a socket.
type socketState struct {
	*unix.TCPInfo
	algorithm string
}

func inspect(c *net.TCPConn) (s socketState, err error) {
	err = netlab.Control(c, func(fd int) (err error) {
		s.algorithm, err = unix.GetsockoptString(fd, unix.IPPROTO_TCP, unix.TCP_CONGESTION)
		if err != nil {
			return err
		}
		s.TCPInfo, err = unix.GetsockoptTCPInfo(fd, unix.IPPROTO_TCP, unix.TCP_INFO)
		return err
	})
	return s, err
}

// starvedShare is the share of the sending time in which the receiver's window or the socket's own
// buffer held it back.
func (s socketState) starvedShare() float64 {
	return float64(s.Rwnd_limited+s.Sndbuf_limited) / float64(s.Busy_time)
}

// check makes sure that a server's socket ran the algorithm of its way, and that it ended where
// that way should: at the hub's gateway, or across the link.
func (s socketState) check(w way) error {
	crossesLink := int64(s.Min_rtt) > roundTrip.Microseconds()/2
	switch {
	case s.algorithm != w.algorithm:
		return fmt.Errorf("the server used %s, and not %s", s.algorithm, w.algorithm)
	case w.relayed && crossesLink:
		return errors.New("a connection passed the gateways by")
	case !w.relayed && !crossesLink:
		return errors.New("a plain connection was intercepted")
	}
	return nil
}
