package main

import (
	"runtime"
	"time"
)

const (
	rounds    = 100
	roundTime = 500 * time.Microsecond
)

// race returns the nanoseconds that one step of each runner takes. A runner
// makes n steps. They take turns, so that a change of load or clock rate meets
// them all, and each keeps its best round.
func race(runners ...func(n int)) []float64 {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	steps, best := make([]int, len(runners)), make([]float64, len(runners))
	for i, run := range runners {
		for steps[i] = 1; timed(run, steps[i]) < roundTime; {
			steps[i] *= 2
		}
	}
	for round := range rounds {
		for i, run := range runners {
			ns := float64(timed(run, steps[i])) / float64(steps[i])
			if round == 0 || ns < best[i] {
				best[i] = ns
			}
		}
	}
	return best
}

func timed(run func(int), n int) time.Duration {
	start := threadTime()
	run(n)
	return threadTime() - start
}

// repeat makes a runner of a step long enough for its call not to count.
func repeat(step func()) func(int) {
	return func(n int) {
		for range n {
			step()
		}
	}
}
