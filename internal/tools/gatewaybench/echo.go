//go:build linux

package main

import (
	"errors"
	"io"
	"math"
	"net"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const echoSize = 64

// echoSpan leaves the download time to fill the link.
var echoSpan = span{from: 10 * time.Second, to: runTime}

func measureEcho(t *trial) error {
	c, err := t.connect(t.contender.way(), net.Dialer{})
	if err != nil {
		return err
	}
	defer c.reset()
	go func() { _, _ = io.Copy(c.server, c.server) }() // a failure is the client's to report

	start := time.Now()
	bulk, err := t.startDownload(t.contender.way(), start)
	if err != nil {
		return err
	}
	sleepUntil(start, echoSpan.from)
	times, err := timeEchoes(c.client, t.seed, echoSpan.length())
	if err := errors.Join(err, t.stop(bulk), c.checkWay()); err != nil {
		return err
	}
	t.figures[goodput] = bulk.meter.goodput(echoSpan)
	t.figures[echoMedian] = percentile(times, 50).Seconds() / roundTrip.Seconds()
	t.figures[echoTail] = percentile(times, 95).Seconds() / roundTrip.Seconds()
	return nil
}

// timeEchoes sends each message when the last has come back.
func timeEchoes(server io.ReadWriter, seed uint64, length time.Duration) (times []time.Duration, err error) {
	file := netlab.File{Seed: seed, Size: math.MaxInt64}
	messages := file.Open()
	start := time.Now()
	answers := &meter{start: start, expected: file.Open()}
	for time.Since(start) < length {
		sent := time.Now()
		if _, err := io.CopyN(server, messages, echoSize); err != nil {
			return nil, err
		}
		if _, err := io.CopyN(answers, server, echoSize); err != nil {
			return nil, err
		}
		times = append(times, time.Since(sent))
	}
	return times, nil
}

// percentile is by nearest rank.
func percentile(times []time.Duration, percent int) time.Duration {
	rank := int(math.Ceil(float64(percent*len(times)) / 100))
	return slices.Sorted(slices.Values(times))[rank-1]
}
