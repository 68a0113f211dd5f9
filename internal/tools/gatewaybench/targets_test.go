//go:build linux

package main

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// goodResults has every run, and meets every target with room to spare.
func goodResults() results {
	all := results{}
	for _, r := range selectNamed("", "") {
		figures := map[figure]float64{
			goodput: 19 * megabit, rivalGoodput: 9 * megabit, resentShare: 0.01, returnCost: 900,
			firstFetch: 1.7, secondFetch: 1.7, echoMedian: 1.05, echoTail: 1.5, pausedIntake: 13 * megabyte,
		}
		if !r.contender.gateways {
			figures[goodput] = 15 * megabit
			figures[starvedShare] = 0
		}
		all[r] = result{figures: figures, perSecond: []float64{0, linkRate}, meanLateness: time.Millisecond}
	}
	return all
}

func missedTargets(list []target) (names []string) {
	for _, t := range list {
		if t.verdict() == missed {
			names = append(names, t.what)
		}
	}
	return names
}

func TestEachTargetIsMissedJustPastItsBound(t *testing.T) {
	type edge struct {
		run
		figure
		meets, misses float64
	}
	edges := []edge{
		{run{heavyLoss, hinted}, goodput, 18 * megabit, 17.99 * megabit},
		{run{fade, hinted}, goodput, 4.25 * megabit, 4.24 * megabit},
		{run{fade, hinted}, resentShare, 0.099, 0.1},
		{run{fetch, hinted}, firstFetch, 1.99, 2},
		{run{fetch, hinted}, secondFetch, 1.99, 2},
		{run{reordered, vanJacobson}, goodput, 12 * megabit, 11.99 * megabit},
	}
	for _, link := range slices.Concat(links, []*scenario{twoWay}) {
		edges = append(edges, edge{run{link, untuned}, goodput, 15 * megabit, 14.99 * megabit})
	}
	for _, c := range []*contender{untuned, hinted} {
		edges = append(edges,
			edge{run{echo, c}, echoMedian, 1.15, 1.16},
			edge{run{paused, c}, goodput, 15.21 * megabit, 15.19 * megabit})
		for _, s := range shares {
			edges = append(edges,
				edge{run{s, c}, goodput, 5 * megabit, 4.99 * megabit},
				edge{run{s, c}, rivalGoodput, 5 * megabit, 4.99 * megabit})
		}
	}
	assert.Len(t, goodResults().targets(), len(edges))

	for _, e := range edges {
		all := goodResults()
		all[e.run].figures[e.figure] = e.meets
		assert.Equal(t, exitMet, exitStatus(all, nil), "%v at %v", e.run, e.meets)

		all[e.run].figures[e.figure] = e.misses
		assert.Equal(t, exitMissed, exitStatus(all, nil), "%v at %v", e.run, e.misses)
		if names := missedTargets(all.targets()); assert.Len(t, names, 1) {
			assert.Contains(t, names[0], e.String())
		}
	}
}

func TestATargetNeedsBothItsRuns(t *testing.T) {
	all := goodResults()
	assert.Equal(t, "Of 29 targets: 29 met, 0 missed, 0 not run.", tally(all.targets()))
	delete(all, run{fade, bbr})
	delete(all, run{reordered, cubic})
	delete(all, run{clean, hinted})
	assert.Equal(t, "Of 29 targets: 26 met, 0 missed, 3 not run.", tally(all.targets()))
}

func TestFiguresThatCannotBeTrustedFail(t *testing.T) {
	assert.Equal(t, exitFailed, exitStatus(goodResults(), errors.New("a run failed")))

	late := goodResults()
	late[run{echo, bbr}] = result{meanLateness: 3 * time.Millisecond}
	assert.Equal(t, exitFailed, exitStatus(late, nil))
	assert.Contains(t, missedTargets(late.conditions())[0], "echo/bbr")

	starved := goodResults()
	starved[run{clean, cubic}].figures[starvedShare] = 0.06
	assert.Equal(t, exitFailed, exitStatus(starved, nil))
	assert.Contains(t, missedTargets(starved.conditions())[0], "clean/cubic")
}
