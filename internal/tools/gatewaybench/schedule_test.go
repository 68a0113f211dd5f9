//go:build linux

package main

import (
	"errors"
	"fmt"
	"regexp"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func selectNamed(scenarioNames, contenderNames string) []run {
	return selectRuns(regexp.MustCompile(scenarioNames), regexp.MustCompile(contenderNames))
}

func TestSelection(t *testing.T) {
	assert.Equal(t, "[light-loss/bbr heavy-loss/bbr]", fmt.Sprint(selectNamed("loss", "bbr")))
	assert.Equal(t, "[paused/cubic clean/cubic]", fmt.Sprint(selectNamed("paused", "cubic")))
	assert.Empty(t, selectNamed("share", "bbr"))
}

func TestRunsShareTheSlotsAndOutliveAFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		all, err := performAll(selectNamed("fade", ""), 2, func(r run) (result, error) {
			time.Sleep(time.Second)
			if r.contender == hinted {
				return result{}, errors.New("it hung")
			}
			return result{}, nil
		})
		assert.Equal(t, 3*time.Second, time.Since(start))
		assert.EqualError(t, err, "fade/hinted: it hung")
		assert.Len(t, all, 5)
	})
}
