//go:build linux

package main

import (
	"errors"
	"fmt"
	"net"

	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/lab/gatewaylab"
	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// socketBuffer is for plain TCP, from the start of the connection.
const socketBuffer = 32 << 20

func enlargeBuffers(lab *gatewaylab.Lab) error {
	sizes := fmt.Sprintf("=4096 %d %d", socketBuffer, socketBuffer)
	return errors.Join(
		lab.Client.Set("net.ipv4.tcp_rmem"+sizes),
		// The low-water mark bounds only what has not been sent, which must drain at the end.
		lab.Server.Set("net.ipv4.tcp_wmem"+sizes, "net.ipv4.tcp_notsent_lowat=524288"),
	)
}

func setAlgorithm(l *net.TCPListener, algorithm string) error {
	err := netlab.Control(l, func(fd int) error {
		return unix.SetsockoptString(fd, unix.IPPROTO_TCP, unix.TCP_CONGESTION, algorithm)
	})
	if err != nil {
		return fmt.Errorf("choose %s (it may need: modprobe tcp_%[1]s): %w", algorithm, err)
	}
	return nil
}

// inspectSender checks which algorithm ran, and returns the share of its sending time in which
// the receiver's window or its own buffer held it back.
func inspectSender(c *net.TCPConn, algorithm string) (starved float64, err error) {
	err = netlab.Control(c, func(fd int) error {
		used, err := unix.GetsockoptString(fd, unix.IPPROTO_TCP, unix.TCP_CONGESTION)
		if err != nil {
			return err
		}
		if used != algorithm {
			return fmt.Errorf("the socket used %s", used)
		}
		info, err := unix.GetsockoptTCPInfo(fd, unix.IPPROTO_TCP, unix.TCP_INFO)
		if err == nil {
			starved = float64(info.Rwnd_limited+info.Sndbuf_limited) / float64(info.Busy_time)
		}
		return err
	})
	return starved, err
}
