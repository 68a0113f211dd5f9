//go:build linux

package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync"
)

// selectRuns returns the runs whose names match, and those on the clean link that they are
// compared with.
func selectRuns(scenarioNames, contenderNames *regexp.Regexp) (runs []run) {
	for _, s := range scenarios {
		for _, c := range s.contenders {
			isBaseline := s == clean && slices.Contains(runs, run{paused, c})
			isNamed := scenarioNames.MatchString(s.name) && contenderNames.MatchString(c.name)
			if isNamed || isBaseline {
				runs = append(runs, run{s, c})
			}
		}
	}
	return runs
}

// performAll starts the runs in order, so many at a time. One that fails does not stop the others.
func performAll(runs []run, parallel int, perform func(run) (result, error)) (results, error) {
	all := results{}
	var faults []error
	var mu sync.Mutex
	var running sync.WaitGroup
	slots := make(chan struct{}, parallel)
	for _, r := range runs {
		slots <- struct{}{}
		running.Go(func() {
			res, err := perform(r)
			<-slots
			mu.Lock()
			defer mu.Unlock()
			if err != nil {
				faults = append(faults, fmt.Errorf("%v: %w", r, err))
				return
			}
			all[r] = res
		})
	}
	running.Wait()
	return all, errors.Join(faults...)
}
