package engine

import (
	"cmp"
	"time"
)

// recentPeriod is the least time for which recent remembers a value. The most is twice that, not
// counting a time in which it is given none.
const recentPeriod = 30 * time.Second

// recent keeps the range of the positive values that it has been given lately.
type recent[T cmp.Ordered] struct {
	older, newer extremes[T]
	turnAt       time.Duration
}

type extremes[T cmp.Ordered] struct{ least, most T }

func (r *recent[T]) add(now time.Duration, v T) {
	only := extremes[T]{v, v}
	if now >= r.turnAt {
		r.older = cmp.Or(r.newer, only)
		r.newer = only
		r.turnAt = now + recentPeriod
	}
	r.newer = extremes[T]{min(r.newer.least, v), max(r.newer.most, v)}
}

func (r *recent[T]) least() T { return min(r.older.least, r.newer.least) }

func (r *recent[T]) most() T { return max(r.older.most, r.newer.most) }
