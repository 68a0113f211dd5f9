package tcons

import "github.com/perigee-hdl/perigee/model/internal/crc"

// crc8Table holds each octet's remainder.
var crc8Table = func() (t [256]uint8) {
	for octet := range t {
		r := uint8(octet)
		for range 8 {
			r = r<<1 ^ r>>7*0x07
		}
		t[octet] = r
	}
	return t
}()

// CRC16 returns the CCSDS CRC of b: polynomial 0x1021, initially 0xffff, top bit first.
func CRC16(b []byte) uint16 { return crc.Update(0xffff, b) }

// CRC8 returns the CRC of b with polynomial 0x07, initially zero, top bit first.
func CRC8(b []byte) (r uint8) {
	for _, octet := range b {
		r = crc8Table[r^octet]
	}
	return r
}
