package logging

import "time"

const (
	window         = 10 * time.Second
	linesPerWindow = 10
)

// Limit counts events of one kind, and lets a few of them in each window be logged.
type Limit struct {
	Total uint64

	until      time.Duration
	left       int
	suppressed uint64
}

// Count says whether to log this event, and how many since the last line were not.
func (l *Limit) Count(now time.Duration) (suppressed uint64, ok bool) {
	l.Total++
	if now >= l.until {
		l.until, l.left = now+window, linesPerWindow
	}
	if l.left == 0 {
		l.suppressed++
		return 0, false
	}
	l.left--
	suppressed, l.suppressed = l.suppressed, 0
	return suppressed, true
}
