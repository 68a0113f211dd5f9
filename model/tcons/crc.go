package tcons

// The tables hold, for each octet, its remainder when it is followed by as many zeros
// as its table's index.
var (
	crc16Tables = func() (t [8][256]uint16) {
		for octet := range 256 {
			r := uint16(octet) << 8
			for zeros := range t {
				for range 8 {
					r = r<<1 ^ r>>15*0x1021
				}
				t[zeros][octet] = r
			}
		}
		return t
	}()
	crc8Table = func() (t [256]uint8) {
		for octet := range t {
			r := uint8(octet)
			for range 8 {
				r = r<<1 ^ r>>7*0x07
			}
			t[octet] = r
		}
		return t
	}()
)

// CRC16 returns the CCSDS CRC of b: polynomial 0x1021, initially 0xffff, top bit first.
func CRC16(b []byte) uint16 {
	r, t := uint16(0xffff), &crc16Tables
	for ; len(b) >= 8; b = b[8:] {
		r = t[7][b[0]^uint8(r>>8)] ^ t[6][b[1]^uint8(r)] ^ t[5][b[2]] ^ t[4][b[3]] ^ t[3][b[4]] ^ t[2][b[5]] ^ t[1][b[6]] ^ t[0][b[7]]
	}
	for _, octet := range b {
		r = r<<8 ^ t[0][octet^uint8(r>>8)]
	}
	return r
}

// CRC8 returns the CRC of b with polynomial 0x07, initially zero, top bit first.
func CRC8(b []byte) (r uint8) {
	for _, octet := range b {
		r = crc8Table[r^octet]
	}
	return r
}
