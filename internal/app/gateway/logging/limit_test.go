package logging

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestALimitPassesAFewInEachWindowAndOwnsUpToTheRest(t *testing.T) {
	var l Limit
	burst := func(now time.Duration, events int) (lines []uint64) {
		for range events {
			suppressed, ok := l.Count(now)
			if ok {
				lines = append(lines, suppressed)
			}
		}
		return lines
	}
	assert.Equal(t, make([]uint64, linesPerWindow), burst(0, linesPerWindow+5))
	assert.Empty(t, burst(window-1, 2))
	assert.Equal(t, []uint64{7, 0}, burst(window, 2))
	assert.Len(t, burst(time.Hour, 100), linesPerWindow, "a quiet time is not saved up")
	assert.EqualValues(t, linesPerWindow+109, l.Total)
}
