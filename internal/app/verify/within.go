package verify

import (
	"iter"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// Within returns those of a suite's vectors that are inside a core's limits, and calls
// leftOut for each of the others. Generated vectors are made inside the limits instead.
func Within(s vectors.Suite, limits vectors.Limits, leftOut func()) vectors.Suite {
	if !limits.Bound() {
		return s
	}
	return vectors.Suite{Header: s.Header, Vectors: within(s, limits, leftOut)}
}

func within(s vectors.Suite, limits vectors.Limits, leftOut func()) iter.Seq2[vectors.Vector, error] {
	return func(yield func(vectors.Vector, error) bool) {
		f := filter{block: s.Block, limits: limits}
		if s.Block.HasContexts {
			var err error
			if f.model, err = s.Block.New(s.Params); err != nil {
				yield(vectors.Vector{}, err)
				return
			}
		}
		for v, err := range s.Vectors {
			if err != nil {
				yield(v, err)
				return
			}
			if !f.keep(&v) {
				leftOut()
			} else if !yield(v, nil) {
				return
			}
		}
	}
}

// A filter follows the state of a core that is sent only some of a suite.
type filter struct {
	block  *block.Block
	limits vectors.Limits
	model  *block.Model // nil if the block has no state

	resetDue bool // since the last vector that was kept
	dropped  bool // some vector, since the suite's last reset
}

// keep reports whether v is to be sent, and makes it fit what was sent before. The suite's own
// answers stand until they count on a request that was not.
func (f *filter) keep(v *vectors.Vector) bool {
	if v.Reset {
		f.resetDue, f.dropped = true, false
	}
	*v = f.limits.Fit(f.block, *v)
	if !f.limits.Allows(f.block, *v) {
		f.dropped = true
		return false
	}
	v.Reset, f.resetDue = f.resetDue, false
	if f.model == nil {
		return true
	}
	modelled := answer(f.model, *v)
	if !f.dropped {
		return true
	}
	*v = modelled
	if f.limits.Allows(f.block, *v) {
		return true
	}
	// The model has now seen a request that the core will not. Only an error leaves no trace.
	f.resetDue = v.Reset || !v.Status.IsError()
	return false
}
