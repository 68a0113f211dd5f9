// Package crc computes the CCSDS CRC-16: polynomial 0x1021, top bit first, not inverted.
package crc

const polynomial = 0x1021

// tables hold, for each octet, its remainder when it is followed by as many zero octets
// as its table's index.
var tables = func() (t [8][256]uint16) {
	for octet := range 256 {
		r := uint16(octet) << 8
		for zeros := range t {
			for range 8 {
				r = r<<1 ^ r>>15*polynomial
			}
			t[zeros][octet] = r
		}
	}
	return t
}()

// Update returns the CRC of b, starting from r.
func Update(r uint16, b []byte) uint16 {
	t := &tables
	for ; len(b) >= 8; b = b[8:] {
		r = t[7][b[0]^uint8(r>>8)] ^ t[6][b[1]^uint8(r)] ^ t[5][b[2]] ^ t[4][b[3]] ^ t[3][b[4]] ^ t[2][b[5]] ^ t[1][b[6]] ^ t[0][b[7]]
	}
	for _, octet := range b {
		r = r<<8 ^ t[0][octet^uint8(r>>8)]
	}
	return r
}
