package main

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/perigee-hdl/perigee/model/checksum"
)

func checksumRows(report func(row)) error {
	octets := make([]byte, 9000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(octets)
	for n := range octets {
		if checksum.Sum(octets[:n], 1) != carryLoop(octets[:n], 1) {
			return fmt.Errorf("the baseline disagrees on %d octets", n)
		}
	}
	sizes := []int{256, 1500, 9000}
	for n := 20; n <= 64; n++ {
		sizes = append(sizes, n)
	}
	// One race spreads the rounds of each size over seconds.
	var runners []func(int)
	for _, n := range sizes {
		runners = append(runners, summing(checksum.Sum, octets[:n]), summing(carryLoop, octets[:n]))
	}
	ns := race(runners...)
	var rows []row
	for i, n := range sizes {
		rate := func(ns float64) string { return fmt.Sprintf("%.1f ns, %.0f GB/s", ns, float64(n)/ns) }
		rows = append(rows, row{
			name: fmt.Sprintf("checksum.Sum, %d octets", n), figure: rate(ns[2*i]),
			baseline: "carry loop " + rate(ns[2*i+1]), ratio: ns[2*i+1] / ns[2*i],
		})
	}
	short := rows[3:]
	worst := slices.MinFunc(short, func(a, b row) int { return cmp.Compare(a.ratio, b.ratio) })
	worst.name += " (worst of 20-64)"
	for _, r := range []row{short[0], short[len(short)-1], worst, rows[0], rows[1], rows[2]} {
		report(r)
	}
	return nil
}

//go:noinline
func summing(sum func([]byte, uint16) uint16, b []byte) func(int) {
	return func(n int) {
		for range n {
			sum(b, 0)
		}
	}
}

// carryLoop is the usual fast checksum: 64-bit additions with carry, unrolled.
func carryLoop(b []byte, initial uint16) uint16 {
	le := binary.LittleEndian
	sum, carry := uint64(bits.ReverseBytes16(initial)), uint64(0)
	for ; len(b) >= 64; b = b[64:] {
		sum, carry = bits.Add64(sum, le.Uint64(b), 0)
		sum, carry = bits.Add64(sum, le.Uint64(b[8:]), carry)
		sum, carry = bits.Add64(sum, le.Uint64(b[16:]), carry)
		sum, carry = bits.Add64(sum, le.Uint64(b[24:]), carry)
		sum, carry = bits.Add64(sum, le.Uint64(b[32:]), carry)
		sum, carry = bits.Add64(sum, le.Uint64(b[40:]), carry)
		sum, carry = bits.Add64(sum, le.Uint64(b[48:]), carry)
		sum, carry = bits.Add64(sum, le.Uint64(b[56:]), carry)
		sum += carry
	}
	for ; len(b) >= 8; b = b[8:] {
		sum, carry = bits.Add64(sum, le.Uint64(b), 0)
		sum += carry
	}
	sum = sum>>32 + sum&0xffffffff
	if len(b) >= 4 {
		sum, b = sum+uint64(le.Uint32(b)), b[4:]
	}
	for i, octet := range b {
		sum += uint64(octet) << (i & 1 * 8)
	}
	for range 3 {
		sum = sum>>16 + sum&0xffff
	}
	return bits.ReverseBytes16(uint16(sum))
}
