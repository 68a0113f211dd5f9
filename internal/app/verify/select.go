package verify

import (
	"iter"
	"sync"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/vectors"
)

// A selection passes on the vectors of a block that are inside a core's limits and that belong
// to a shard. The target reads them in one goroutine, and answers in another.
type selection struct {
	limits vectors.Limits
	shard  report.Shard

	mutex           sync.Mutex
	inside, outside int   // the limits, in all shards
	places          []int // in their suite, of those passed on and not yet answered
}

// of selects from a suite. A shard gets whole stretches from one reset to the next,
// in turn, so each vector meets the same state as in a whole run. The suites of a
// block start at different turns, so that the short ones are spread out too.
func (sel *selection) of(s vectors.Suite, turn int) iter.Seq2[vectors.Vector, error] {
	sel.places = nil
	return func(yield func(vectors.Vector, error) bool) {
		place, stretch, first := 0, turn-1, true
		leftOut := func() {
			place++
			sel.locked(func() { sel.outside++ })
		}
		for v, err := range Within(s, sel.limits, leftOut).Vectors {
			if err != nil {
				yield(v, err)
				return
			}
			place++
			v.Reset = v.Reset || first
			first = false
			if v.Reset {
				stretch++
			}
			mine := sel.shard.Count <= 1 || stretch%sel.shard.Count == sel.shard.Index-1
			sel.locked(func() {
				sel.inside++
				if mine {
					sel.places = append(sel.places, place)
				}
			})
			if mine && !yield(v, nil) {
				return
			}
		}
	}
}

func (sel *selection) locked(f func()) {
	sel.mutex.Lock()
	defer sel.mutex.Unlock()
	f()
}

// next returns the place in its suite of the oldest vector that lacks its answer.
func (sel *selection) next() (place int) {
	sel.locked(func() {
		place = sel.places[0]
		sel.places = sel.places[1:]
	})
	return place
}

// counts returns how many vectors were inside the limits, and how many were not.
func (sel *selection) counts() (inside, outside int) {
	sel.locked(func() { inside, outside = sel.inside, sel.outside })
	return inside, outside
}
