//go:build !linux

package ltpudp

import (
	"errors"
	"net"
	"net/netip"
)

func writeRun(*net.UDPConn, []byte, int, netip.AddrPort) error { return errors.ErrUnsupported }

func acceptRuns(*net.UDPConn) {}

func readRun(conn *net.UDPConn, b, _ []byte) (n, stride int, from netip.AddrPort, err error) {
	n, from, err = conn.ReadFromUDPAddrPort(b)
	return n, 0, from, err
}
