package main

import (
	"bytes"
	"errors"
	"fmt"
)

// engineRow times carry, which moves data into got between two engines, against copying it through
// a packet of that many octets.
func engineRow(name string, data, got []byte, unit int, carry func() error) (row, error) {
	var err error
	packet := make([]byte, 0, unit)
	ns := race(
		repeat(func() { err = errors.Join(err, carry()) }),
		repeat(func() {
			for at := 0; at < len(data); at += unit {
				copy(got[at:], append(packet, data[at:min(at+unit, len(data))]...))
			}
		}),
	)
	clear(got)
	err = errors.Join(err, carry())
	if err != nil {
		return row{}, err
	}
	if !bytes.Equal(data, got) {
		return row{}, errors.New("the data arrived damaged")
	}
	bits := float64(8 * len(data))
	return row{
		name: name, figure: fmt.Sprintf("%.1f Gb/s", bits/ns[0]),
		baseline: fmt.Sprintf("copy in and out %.0f Gb/s", bits/ns[1]), ratio: ns[1] / ns[0],
	}, nil
}
