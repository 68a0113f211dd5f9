package ltpudp

import (
	"encoding/binary"
	"net"
	"net/netip"
	"unsafe"

	"golang.org/x/sys/unix"
)

// writeRun sends datagrams of stride octets each, with UDP segmentation offload.
func writeRun(conn *net.UDPConn, run []byte, stride int, to netip.AddrPort) error {
	control := make([]byte, unix.CmsgSpace(2))
	header := (*unix.Cmsghdr)(unsafe.Pointer(&control[0]))
	header.Level, header.Type = unix.IPPROTO_UDP, unix.UDP_SEGMENT
	header.SetLen(unix.CmsgLen(2))
	binary.NativeEndian.PutUint16(control[unix.CmsgLen(0):], uint16(stride))
	_, _, err := conn.WriteMsgUDPAddrPort(run, control, to)
	return err
}

// acceptRuns lets readRun return several datagrams at once. If it fails they come singly.
func acceptRuns(conn *net.UDPConn) {
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { _ = unix.SetsockoptInt(int(fd), unix.IPPROTO_UDP, unix.UDP_GRO, 1) })
	}
}

// readRun gives a stride of zero for a single datagram.
func readRun(conn *net.UDPConn, b, control []byte) (n, stride int, from netip.AddrPort, err error) {
	n, controlLen, _, from, err := conn.ReadMsgUDPAddrPort(b, control)
	if err == nil && controlLen >= unix.CmsgLen(4) {
		h, data, _, err := unix.ParseOneSocketControlMessage(control[:controlLen])
		if err == nil && h.Level == unix.IPPROTO_UDP && h.Type == unix.UDP_GRO {
			stride = int(binary.NativeEndian.Uint32(data))
		}
	}
	return n, stride, from, err
}
