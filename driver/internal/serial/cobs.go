package serial

// fullGroup is the code of the one group that does not stand for a zero as well.
const fullGroup = 0xff

// appendCOBS appends b in Consistent Overhead Byte Stuffing, which has no zeros.
func appendCOBS(dst, b []byte) []byte {
	code := len(dst)
	dst = append(dst, 1)
	for _, octet := range b {
		if octet != 0 {
			dst = append(dst, octet)
			dst[code]++
		}
		if octet == 0 || dst[code] == fullGroup {
			code = len(dst)
			dst = append(dst, 1)
		}
	}
	return dst
}

// decodeCOBS decodes b in place. It reports false if a group is cut short.
func decodeCOBS(b []byte) ([]byte, bool) {
	decoded := b[:0]
	for len(b) > 0 {
		code := int(b[0])
		if code == 0 || code > len(b) {
			return nil, false
		}
		decoded = append(decoded, b[1:code]...)
		b = b[code:]
		if code != fullGroup && len(b) > 0 {
			decoded = append(decoded, 0)
		}
	}
	return decoded, true
}
