//go:build linux

package main

import (
	"math"
	"time"
)

// A figure is one kind of number that a run measures.
type figure int

const (
	goodput       figure = iota // bits a second
	rivalGoodput                // that of plain CUBIC beside the gateways
	uploadGoodput               // beside the download
	resentShare                 // of the data octets that were sent
	returnCost                  // octets towards the server, for each MB read
	firstFetch                  // seconds
	secondFetch                 // seconds
	echoMedian                  // round trips of the empty link
	echoTail                    // the same, at the 95th percentile
	pausedIntake                // octets that the link carried for the paused readers, before the download
	starvedShare                // of Linux's sending time, in which a socket buffer held it back
)

// A run is one contender in one scenario.
type run struct {
	scenario  *scenario
	contender *contender
}

func (r run) String() string { return r.scenario.name + "/" + r.contender.name }

type result struct {
	figures   map[figure]float64
	perSecond []float64 // the download's goodput in each second

	meanLateness, worstLateness time.Duration // of the emulator
}

// results holds the runs that ended well.
type results map[run]result

// get returns NaN for what was not measured, so that whatever is derived from it is NaN too.
func (all results) get(s *scenario, c *contender, f figure) float64 {
	value, ok := all[run{s, c}].figures[f]
	if !ok {
		return math.NaN()
	}
	return value
}

// pausedCost is the share of a download's goodput that paused readers take from it.
func (all results) pausedCost(c *contender) float64 {
	return 1 - all.get(paused, c, goodput)/all.get(clean, c, goodput)
}
