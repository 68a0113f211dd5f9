//go:build linux

package main

import (
	"bytes"
	"fmt"
	"io"
	"time"
)

// A meter takes what a client reads. It checks each octet at once, so that the end of one run is
// no burst of work beside the others, and counts the octets of each second.
type meter struct {
	start    time.Time
	expected io.Reader

	scratch  []byte
	total    int64
	bySecond []int64
}

func (m *meter) Write(p []byte) (int, error) {
	if len(p) > len(m.scratch) {
		m.scratch = make([]byte, len(p))
	}
	want := m.scratch[:len(p)]
	_, err := io.ReadFull(m.expected, want)
	if err != nil || !bytes.Equal(p, want) {
		return 0, fmt.Errorf("the %d octets after the first %d are not those that were sent", len(p), m.total)
	}
	second := int(time.Since(m.start) / time.Second)
	for len(m.bySecond) <= second {
		m.bySecond = append(m.bySecond, 0)
	}
	m.bySecond[second] += int64(len(p))
	m.total += int64(len(p))
	return len(p), nil
}

func (m *meter) octets(in span) (sum int64) {
	for second, octets := range m.bySecond {
		at := time.Duration(second) * time.Second
		if at >= in.from && at < in.to {
			sum += octets
		}
	}
	return sum
}

// goodput is in bits a second.
func (m *meter) goodput(in span) float64 { return 8 * float64(m.octets(in)) / in.length().Seconds() }

func (m *meter) perSecond(in span) (goodputs []float64) {
	for at := in.from; at < in.to; at += time.Second {
		goodputs = append(goodputs, m.goodput(span{from: at, to: at + time.Second}))
	}
	return goodputs
}
