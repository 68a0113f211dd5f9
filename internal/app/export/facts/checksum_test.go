package facts_test

import (
	"encoding/binary"
	"slices"
)

var be = binary.BigEndian

func word(n uint16) []byte { return be.AppendUint16(nil, n) }

// internetChecksum follows RFC 1071. It is zero for data that holds its own checksum.
func internetChecksum(parts ...[]byte) uint16 {
	var sum uint64
	for i, octet := range slices.Concat(parts...) {
		sum += uint64(octet) << (8 * (1 - i%2))
	}
	for sum > 0xffff {
		sum = sum&0xffff + sum>>16
	}
	return ^uint16(sum)
}

// crc divides a bit at a time. A narrower CRC is kept in the top bits.
func crc(register, polynomial uint16, data []byte) uint16 {
	for _, octet := range data {
		register ^= uint16(octet) << 8
		for range 8 {
			register = register<<1 ^ register>>15*polynomial
		}
	}
	return register
}

const ccsdsPolynomial = 0x1021

func checkChecksum(r row) {
	r.isOctets("checksum", word(internetChecksum(word(uint16(r.number("initial"))), r.octets("data"))))
}

func checkCRC16(r row) {
	r.isOctets("crc", word(crc(uint16(r.number("initial")), ccsdsPolynomial, r.octets("data"))))
}
