package sock

import (
	"encoding/binary"
	"net/netip"

	"golang.org/x/sys/unix"
)

const (
	ecnBits = 2 // below the DSCP, in the traffic class
	// longestSYN has room for the IP and TCP headers, with their options.
	longestSYN = 512
)

// DSCP returns that of the SYN of a connection just accepted, and can do so only once. It is zero
// if the kernel has not kept the SYN, as when it answered with a cookie.
func (fd FD) DSCP() uint8 {
	var syn [longestSYN]byte
	n, err := fd.get(unix.SOL_TCP, unix.TCP_SAVED_SYN, syn[:])
	if err != nil || n == 0 {
		return 0
	}
	version, class := syn[0]>>4, syn[1]
	if version == 6 { // the class follows the version at once
		class = uint8(binary.BigEndian.Uint16(syn[:]) >> 4)
	}
	return class >> ecnBits
}

// SetDSCP marks what the socket sends to an address.
func (fd FD) SetDSCP(to netip.Addr, dscp uint8) error {
	switch {
	case dscp == 0:
		return nil
	case to.Is4():
		return fd.set(unix.SOL_IP, unix.IP_TOS, int(dscp)<<ecnBits)
	}
	return fd.set(unix.SOL_IPV6, unix.IPV6_TCLASS, int(dscp)<<ecnBits)
}
