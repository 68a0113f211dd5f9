//go:build linux

package main

import (
	"errors"
	"sync"
	"time"
)

// dialTimes says when each of two rival downloads dials, from the start of the run.
type dialTimes struct{ gateways, cubic time.Duration }

func (dials dialTimes) measureShares(t *trial) error {
	later := max(dials.gateways, dials.cubic)
	bothRun := span{from: later, to: later + runTime}
	start := time.Now()

	var relayed, plain *download
	var relayedErr, plainErr error
	var dialling sync.WaitGroup
	dialling.Go(func() {
		sleepUntil(start, dials.gateways)
		relayed, relayedErr = t.startDownload(t.contender.way(), start)
	})
	dialling.Go(func() {
		sleepUntil(start, dials.cubic)
		plain, plainErr = t.startDownload(plainCubic, start)
	})
	dialling.Wait()
	sleepUntil(start, bothRun.to)
	if relayedErr == nil {
		relayedErr = t.stop(relayed)
	}
	if plainErr == nil {
		plainErr = t.stop(plain)
	}
	if err := errors.Join(relayedErr, plainErr); err != nil {
		return err
	}
	t.figures[goodput] = relayed.meter.goodput(bothRun)
	t.figures[rivalGoodput] = plain.meter.goodput(bothRun)
	return nil
}
