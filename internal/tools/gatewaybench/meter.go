//go:build linux

package main

import (
	"io"
	"time"
)

// meter counts what the application reads, in all and in each half of the steady window.
type meter struct {
	from   io.Reader
	opens  time.Time
	window time.Duration

	total  int64
	halves [2]int64
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.from.Read(p)
	m.total += int64(n)
	if in := time.Since(m.opens); in >= 0 && in < m.window {
		m.halves[2*in/m.window] += int64(n)
	}
	return n, err
}

// steady is the goodput in the window, in bits a second.
func (m *meter) steady() float64 { return bitRate(m.halves[0]+m.halves[1], m.window) }

func bitRate(octets int64, in time.Duration) float64 { return 8 * float64(octets) / in.Seconds() }
