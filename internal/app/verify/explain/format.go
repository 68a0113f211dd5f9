package explain

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"strings"
)

// maxShown is the most octets in one value: an IPv6 address.
const maxShown = 16

// format writes a part's value. Different octets must read differently.
type format func([]byte) string

func hexadecimal(b []byte) string {
	switch {
	case len(b) == 0:
		return Absent
	case len(b) > maxShown:
		return fmt.Sprintf("%x... (%d octets)", b[:maxShown], len(b))
	}
	return hex.EncodeToString(b)
}

func cutShort(b []byte) string { return hexadecimal(b) + " (cut short)" }

func bigEndian(b []byte) (v uint64) {
	for _, octet := range b {
		v = v<<8 | uint64(octet)
	}
	return v
}

func number(b []byte) string { return fmt.Sprintf("%d (0x%x)", bigEndian(b), b) }

func sdnvOf(v uint64) format {
	return func(b []byte) string { return fmt.Sprintf("%x (%d)", b, v) }
}

func address(b []byte) string {
	a, _ := netip.AddrFromSlice(b)
	return a.String()
}

// bits names the bits that are set. The first name is the first octet's top bit.
func bits(names string) format {
	return func(b []byte) string {
		var set []string
		for i, name := range strings.Fields(names) {
			if i/8 < len(b) && b[i/8]&(0x80>>(i%8)) != 0 {
				set = append(set, name)
			}
		}
		return fmt.Sprintf("%x [%s]", b, strings.Join(set, " "))
	}
}
