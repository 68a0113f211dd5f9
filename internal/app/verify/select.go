package verify

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/app/verify/usercore"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// A selection passes on the vectors of a block that a core claims and that belong to
// a shard. The target reads them in one goroutine, and answers in another.
type selection struct {
	claims usercore.Claims
	shard  report.Shard

	mutex             sync.Mutex
	claimed           int   // in all shards
	otherOps, tooLong int   // left out, in all shards
	places            []int // in their suite, of those passed on and not yet answered
}

// of selects from a suite. A shard gets whole stretches from one reset to the next,
// in turn, so each vector meets the same state as in a whole run. The suites of a
// block start at different turns, so that the short ones are spread out too.
func (sel *selection) of(s vectors.Suite, turn int) iter.Seq2[vectors.Vector, error] {
	sel.places = nil
	return func(yield func(vectors.Vector, error) bool) {
		var model *block.Model
		if s.Block.HasContexts && sel.claims.Limited() {
			var err error
			if model, err = s.Block.New(s.Params); err != nil {
				yield(vectors.Vector{}, err)
				return
			}
		}
		place, stretch := 0, turn-1
		reset, dropped := true, false // since the last vector that was kept, and since the last reset
		for v, err := range s.Vectors {
			if err != nil {
				yield(v, err)
				return
			}
			place++
			if v.Reset {
				reset, dropped = true, false
			}
			if !sel.claim(v.Request) {
				dropped = true
				continue
			}
			v.Reset = reset
			reset = false
			if v.Reset {
				stretch++
			}
			if sel.shard.Count > 1 && stretch%sel.shard.Count != sel.shard.Index-1 {
				continue
			}
			if model != nil {
				// The suite's own answers stand until it counts on a request that was not sent.
				modelled := answer(model, v)
				if dropped {
					v = modelled
				}
			}
			sel.mutex.Lock()
			sel.places = append(sel.places, place)
			sel.mutex.Unlock()
			if !yield(v, nil) {
				return
			}
		}
	}
}

// claim counts a request, and reports whether the core has to handle it.
func (sel *selection) claim(r block.Request) bool {
	sel.mutex.Lock()
	defer sel.mutex.Unlock()
	c := sel.claims
	switch {
	case len(c.Ops) > 0 && !slices.ContainsFunc(c.Ops, func(op block.Op) bool { return op.Code == r.Op }):
		sel.otherOps++
	case c.MaxPacket > 0 && len(r.Data) > c.MaxPacket:
		sel.tooLong++
	default:
		sel.claimed++
		return true
	}
	return false
}

// next returns the place in its suite of the oldest vector that lacks its answer.
func (sel *selection) next() int {
	sel.mutex.Lock()
	defer sel.mutex.Unlock()
	place := sel.places[0]
	sel.places = sel.places[1:]
	return place
}

// leftOut says what the claims kept from the core.
func (sel *selection) leftOut() string {
	sel.mutex.Lock()
	defer sel.mutex.Unlock()
	var parts []string
	if len(sel.claims.Ops) > 0 {
		parts = append(parts, fmt.Sprintf("%d vectors with an operation other than %s", sel.otherOps, opNames(sel.claims.Ops)))
	}
	if sel.claims.MaxPacket > 0 {
		parts = append(parts, fmt.Sprintf("%d vectors of over %d octets", sel.tooLong, sel.claims.MaxPacket))
	}
	return "left out, since the core does not claim them: " + strings.Join(parts, ", and ")
}

func opNames(ops []block.Op) string {
	var names []string
	for _, op := range ops {
		names = append(names, op.Name)
	}
	return strings.Join(names, " or ")
}
