//go:build linux

package main

import (
	"fmt"
	"math"
	"slices"
)

// A relation is how a measured value must stand to its bound.
type relation string

const (
	atLeast relation = "at least"
	atMost  relation = "at most"
	under   relation = "under"
)

type verdict string

const (
	met    verdict = "met"
	missed verdict = "**MISSED**"
	notRun verdict = "not run"
)

// A target is a measured value and its bound. Either is NaN if its run was not made.
type target struct {
	what     string
	measured float64
	relation relation
	bound    float64
	unit     unit
}

func (t target) verdict() verdict {
	switch {
	case math.IsNaN(t.measured) || math.IsNaN(t.bound):
		return notRun
	case t.relation == atLeast && t.measured >= t.bound,
		t.relation == atMost && t.measured <= t.bound,
		t.relation == under && t.measured < t.bound:
		return met
	}
	return missed
}

// targets returns what the gateways promise.
func (all results) targets() (list []target) {
	add := func(r run, what string, measured float64, rel relation, bound float64, u unit) {
		list = append(list, target{what: fmt.Sprintf("`%v`: %s", r, what), measured: measured, relation: rel, bound: bound, unit: u})
	}
	for _, link := range slices.Concat(links, []*scenario{twoWay}) {
		add(run{link, untuned}, "goodput, against BBR's",
			all.get(link, untuned, goodput), atLeast, all.get(link, bbr, goodput), megabitsASecond)
	}
	add(run{heavyLoss, hinted}, "share of the link", all.get(heavyLoss, hinted, goodput)/linkRate, atLeast, 0.90, percent)
	add(run{fade, hinted}, "share of the faded link", all.get(fade, hinted, goodput)/fadedRate, atLeast, 0.85, percent)
	add(run{fade, hinted}, "share resent", all.get(fade, hinted, resentShare), under, 0.10, percent)
	add(run{fetch, hinted}, "the first connection", all.get(fetch, hinted, firstFetch), under, 2, seconds)
	add(run{fetch, hinted}, "after a download", all.get(fetch, hinted, secondFetch), under, 2, seconds)
	add(run{reordered, vanJacobson}, "share of CUBIC's goodput",
		all.get(reordered, vanJacobson, goodput)/all.get(reordered, cubic, goodput), atLeast, 0.80, percent)
	for _, c := range adaptive {
		add(run{echo, c}, "the median", all.get(echo, c, echoMedian), atMost, 1.15, roundTrips)
		for _, s := range shares {
			add(run{s, c}, "the gateways' share of the link", all.get(s, c, goodput)/linkRate, atLeast, 0.25, percent)
			add(run{s, c}, "CUBIC's share of the link", all.get(s, c, rivalGoodput)/linkRate, atLeast, 0.25, percent)
		}
		add(run{paused, c}, "goodput lost", all.pausedCost(c), under, 0.20, percent)
	}
	return list
}

// conditions returns what must hold for the figures to mean anything. Each is of the worst run.
func (all results) conditions() []target {
	lateness := target{measured: math.NaN(), relation: atMost, bound: 0.002, unit: milliseconds}
	starved := target{measured: math.NaN(), relation: atMost, bound: 0.05, unit: percent}
	for r, res := range all {
		late := res.meanLateness.Seconds()
		if math.IsNaN(lateness.measured) || late > lateness.measured {
			lateness.measured = late
			lateness.what = fmt.Sprintf("`%v`: the emulator's mean lateness (its latest packet: %s)", r, milliseconds.format(res.worstLateness.Seconds()))
		}
		share, ranLinux := res.figures[starvedShare]
		if ranLinux && (math.IsNaN(starved.measured) || share > starved.measured) {
			starved.measured = share
			starved.what = fmt.Sprintf("`%v`: the time that socket buffers held Linux back", r)
		}
	}
	return []target{lateness, starved}
}

func anyMissed(list []target) bool {
	for _, t := range list {
		if t.verdict() == missed {
			return true
		}
	}
	return false
}
