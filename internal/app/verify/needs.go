package verify

import (
	"context"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/verify/cause"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	needsRuns   = 600
	needsClocks = 60_000_000
	needsTime   = time.Minute

	// A failure that comes this often with every stimulus, and never without one of them,
	// does not stay away by chance.
	recurrences = 5

	shortSeeds, longSeeds = 64, 16
	vectorsBefore         = 1200 // of a history: enough to hold a reset of a generated suite
)

// A subject is a suite to run with that many seeds.
type subject struct {
	vectors []vectors.Vector
	seeds   int
}

// needs returns the stimuli without which a failure does not show, either in a short suite or
// in the vectors that were around it. It says nothing that its effort could not settle.
func (t *trial) needs(ctx context.Context, short []vectors.Vector, h *history, o Options) (needed []harness.Stimulus) {
	ctx, cancel := context.WithTimeout(ctx, needsTime)
	defer cancel()
	t.runs, t.clocks = needsRuns, needsClocks
	around := h.vectors[max(0, h.failing-vectorsBefore):]
	subjects := []subject{{t.answered(short, o.limits()), shortSeeds}, {t.answered(around, o.limits()), longSeeds}}
	if t.count(ctx, subjects, o, recurrences) < recurrences {
		return nil
	}
	defer func() { t.without = 0 }()
	for _, stimulus := range cause.Stimuli {
		t.without = stimulus
		if o.stalls(t.name).Has(stimulus) && t.count(ctx, subjects, o, 1) == 0 && t.going(ctx) {
			needed = append(needed, stimulus)
		}
	}
	return needed
}

// count returns how many runs of the subjects fail, up to enough.
func (t *trial) count(ctx context.Context, subjects []subject, o Options, enough int) (failures int) {
	for _, s := range subjects {
		for i := 0; i < s.seeds && len(s.vectors) > 0 && failures < enough && t.going(ctx); i++ {
			o.Seed++
			e, _ := t.run(ctx, s.vectors, o)
			if e != nil {
				failures++
			}
		}
	}
	return failures
}
