package host

import (
	"encoding/binary"
	"errors"
	"net/netip"
	"os"

	"golang.org/x/sys/unix"
)

// queuedPackets may wait in the TUN device: the handshakes of many connections at once.
const queuedPackets = 4096

// attribute's value is a number or an address, so it needs no padding.
type attribute struct {
	kind  uint16
	value any
}

// request sends one rtnetlink message, and returns the kernel's verdict.
func request(kind, flags uint16, header any, attributes ...attribute) error {
	parts := []any{unix.NlMsghdr{Type: kind, Flags: flags | unix.NLM_F_REQUEST | unix.NLM_F_ACK}, header}
	for _, a := range attributes {
		parts = append(parts, unix.RtAttr{Len: uint16(unix.SizeofRtAttr + binary.Size(a.value)), Type: a.kind}, a.value)
	}
	var message []byte
	for _, part := range parts {
		var err error
		if message, err = binary.Append(message, binary.NativeEndian, part); err != nil {
			return err
		}
	}
	binary.NativeEndian.PutUint32(message, uint32(len(message)))

	fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_CLOEXEC, unix.NETLINK_ROUTE)
	if err != nil {
		return os.NewSyscallError("socket", err)
	}
	kernel := os.NewFile(uintptr(fd), "rtnetlink")
	defer kernel.Close()
	if _, err := kernel.Write(message); err != nil {
		return err
	}
	reply := make([]byte, os.Getpagesize())
	n, err := kernel.Read(reply)
	switch {
	case err != nil:
		return err
	case n < unix.NLMSG_HDRLEN+4 || binary.NativeEndian.Uint16(reply[4:]) != unix.NLMSG_ERROR:
		return errors.New("the kernel's reply is not an acknowledgment")
	}
	code := int32(binary.NativeEndian.Uint32(reply[unix.NLMSG_HDRLEN:]))
	if code != 0 {
		return unix.Errno(-code)
	}
	return nil
}

func bringUp(index, mtu int) error {
	return request(unix.RTM_NEWLINK, 0, unix.IfInfomsg{Index: int32(index), Flags: unix.IFF_UP, Change: unix.IFF_UP},
		attribute{unix.IFLA_MTU, uint32(mtu)}, attribute{unix.IFLA_TXQLEN, uint32(queuedPackets)})
}

// addRoute never takes a destination from another interface.
func addRoute(index int, to netip.Prefix, table int) error {
	route := unix.RtMsg{
		Family: unix.AF_INET6, Dst_len: uint8(to.Bits()),
		Protocol: unix.RTPROT_STATIC, Scope: unix.RT_SCOPE_LINK, Type: unix.RTN_UNICAST,
	}
	if to.Addr().Is4() {
		route.Family = unix.AF_INET
	}
	where := []attribute{{unix.RTA_DST, to.Addr().AsSlice()}, {unix.RTA_OIF, uint32(index)}, {unix.RTA_TABLE, uint32(table)}}
	_ = request(unix.RTM_DELROUTE, 0, route, where...) // a persistent device keeps the last run's
	return request(unix.RTM_NEWROUTE, unix.NLM_F_CREATE|unix.NLM_F_EXCL, route, where...)
}
