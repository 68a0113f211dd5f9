package engine

import "net/netip"

// isHost applies RFC 1122 4.2.3.10.
func isHost(a netip.Addr) bool {
	return a.IsValid() && !a.IsUnspecified() && !a.IsMulticast() && !a.Is4In6() && a.Zone() == "" &&
		a != netip.AddrFrom4([4]byte{255, 255, 255, 255})
}

// reservedBlocks hold no host that a network can reach: "this network", loopback and class E
// (RFC 1122 3.2.1.3, RFC 4291 2.5.3).
var reservedBlocks = [...]netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"),
	netip.MustParsePrefix("127.0.0.0/8"),
	netip.MustParsePrefix("240.0.0.0/4"),
	netip.MustParsePrefix("::1/128"),
}

// reservedBlockOf returns the block that holds an address, if one does.
func reservedBlockOf(a netip.Addr) (_ netip.Prefix, found bool) {
	for _, block := range reservedBlocks {
		if block.Contains(a) {
			return block, true
		}
	}
	return netip.Prefix{}, false
}

// isOrdinaryHost is isHost outside the reserved blocks.
func isOrdinaryHost(a netip.Addr) bool {
	_, reserved := reservedBlockOf(a)
	return isHost(a) && !reserved
}

// covers says whether the prefix of a route or a network leads to an address (6.2.4.1.4). Only a
// prefix within a reserved block leads into it, since some private networks do use class E.
func covers(p netip.Prefix, a netip.Addr) bool {
	if !p.Contains(a) || !isHost(a) {
		return false
	}
	block, reserved := reservedBlockOf(a)
	return !reserved || p.Bits() >= block.Bits()
}
