package engine

import "net/netip"

// isHost applies RFC 1122 4.2.3.10.
func isHost(a netip.Addr) bool {
	return a.IsValid() && !a.IsUnspecified() && !a.IsMulticast() && !a.Is4In6() && a.Zone() == "" &&
		a != netip.AddrFrom4([4]byte{255, 255, 255, 255})
}

// covers says whether the prefix of a route or a network leads to an address.
func covers(p netip.Prefix, a netip.Addr) bool { return p.Contains(a) && isHost(a) }
