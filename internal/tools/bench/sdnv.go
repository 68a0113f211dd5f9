package main

import (
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/perigee-hdl/perigee/model/sdnv"
)

// randomWidths returns more values than a branch predictor can learn.
func randomWidths() []uint64 {
	r := rand.New(rand.NewPCG(1, 1))
	values := make([]uint64, 1<<18)
	for i := range values {
		values[i] = (r.Uint64() | 1<<63) >> r.IntN(64)
	}
	return values
}

func sdnvRows(report func(row)) error {
	values := randomWidths()
	encoded := sdnv.AppendRun(nil, values)
	out, decoded := make([]byte, 0, len(values)*sdnv.MaxLen), make([]uint64, len(values))
	decoding := func(decode func([]byte) (uint64, int, error)) func(int) {
		return repeat(func() {
			b, to, at := encoded, decoded, 0
			for i := range to {
				v, n, _ := decode(b[at:])
				to[i], at = v, at+n
			}
		})
	}
	encoding := func(encode func([]byte, uint64) []byte) func(int) {
		return repeat(func() {
			b := out[:0]
			for _, v := range values {
				b = encode(b, v)
			}
			out = b
		})
	}
	ns := race(
		decoding(decodeByBytes), decoding(sdnv.Decode), repeat(func() { _, _, _ = sdnv.DecodeRun(decoded, encoded) }),
		encoding(appendByBytes), encoding(sdnv.Append), repeat(func() { out = sdnv.AppendRun(out[:0], values) }),
	)
	if !slices.Equal(decoded, values) || !slices.Equal(out, encoded) {
		return errors.New("the values did not survive")
	}
	perValue := func(ns float64) string { return fmt.Sprintf("%.2f ns a value", ns/float64(len(values))) }
	against := func(name string, ns, loop float64) row {
		return row{name: name + ", random widths", figure: perValue(ns), baseline: "byte loop " + perValue(loop), ratio: loop / ns}
	}
	report(against("sdnv.Decode", ns[1], ns[0]))
	report(against("sdnv.DecodeRun", ns[2], ns[0]))
	report(against("sdnv.Append", ns[4], ns[3]))
	report(against("sdnv.AppendRun", ns[5], ns[3]))

	// The byte loops' best case.
	for i := range values {
		values[i] &= 0x7f
	}
	encoded = sdnv.AppendRun(encoded[:0], values)
	ns = race(decoding(decodeByBytes), decoding(sdnv.Decode), encoding(appendByBytes), encoding(sdnv.Append))
	for i, name := range []string{"sdnv.Decode", "sdnv.Append"} {
		r := against(name, ns[2*i+1], ns[2*i])
		r.name = name + ", one octet each"
		report(r)
	}
	return nil
}

//go:noinline
func decodeByBytes(b []byte) (v uint64, n int, err error) {
	for ; n < len(b); n++ {
		if v>>57 != 0 {
			return 0, 0, sdnv.ErrOverflow
		}
		v = v<<7 | uint64(b[n]&0x7f)
		if b[n] < 0x80 {
			return v, n + 1, nil
		}
	}
	return 0, 0, sdnv.ErrTruncated
}

//go:noinline
func appendByBytes(dst []byte, v uint64) []byte {
	for shift := (bits.Len64(v|1) - 1) / 7 * 7; shift > 0; shift -= 7 {
		dst = append(dst, byte(v>>(shift&63))|0x80)
	}
	return append(dst, byte(v)&0x7f)
}
