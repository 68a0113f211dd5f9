package verify

import (
	"context"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/verify/cause"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	needsRuns   = 2000
	needsClocks = 60_000_000
	needsTime   = time.Minute

	// A failure that comes this often, and then never once something is taken away, does not
	// stay away by chance.
	recurrences = 5

	shortSeeds, longSeeds = 200, 16
	vectorsBefore         = 1200 // of a history: enough to hold a reset of a generated suite

	sampleVectors = 1000 // from one reset of a generated suite to the next
	samples       = vectors.DefaultCount / sampleVectors
)

// A subject is a suite to run with that many seeds.
type subject struct {
	vectors []vectors.Vector
	seeds   int
}

// needs returns what a failure does not show without. It says nothing that its effort could
// not settle. short is the fewest vectors that are known to have a part in the failure.
func (t trial) needs(ctx context.Context, short []vectors.Vector, h *history, o Options) ([]report.Cause, error) {
	ctx, cancel := context.WithTimeout(ctx, needsTime)
	defer cancel()
	t.runs, t.clocks, t.hurried, t.anyOfFamily = needsRuns, needsClocks, true, true
	causes := t.neededStimuli(ctx, short, h, o)
	t.without = 0

	// Mismatches are many, and the census has their traits. Any other failure ends its suite.
	if t.manner.kind != mismatch && !t.header.Block.HasContexts {
		causes = append(causes, t.neededTraits(ctx, short, o)...)
	}
	return causes, t.err
}

// neededStimuli runs the short suite, and the vectors that were around the failure, without
// each stimulus in turn.
func (t *trial) neededStimuli(ctx context.Context, short []vectors.Vector, h *history, o Options) (causes []report.Cause) {
	around := h.vectors[max(0, h.failing-vectorsBefore):]
	subjects := []subject{{t.answered(short, o.limits()), shortSeeds}, {t.answered(around, o.limits()), longSeeds}}
	if t.repeat(ctx, subjects, o, recurrences).failures < recurrences {
		return nil
	}
	try := func(stimulus harness.Stimulus) {
		t.without = stimulus
		if o.stalls(t.name).Has(stimulus) && t.repeat(ctx, subjects, o, 1).failures == 0 && t.going(ctx) {
			causes = append(causes, o.subject(t.header.Block).Needs(stimulus))
		}
	}
	for _, stimulus := range cause.Stimuli {
		try(stimulus)
	}
	for _, stimulus := range cause.Haste {
		if len(causes) == 0 {
			try(stimulus)
		}
	}
	return causes
}

// neededTraits runs generated vectors without those that have each trait in turn. It has no
// stalls, since under those a trait may only be what the bursts happen to have.
func (t *trial) neededTraits(ctx context.Context, short []vectors.Vector, o Options) (causes []report.Cause) {
	o.NoStalls = true
	all := t.generated(o)
	withAll := t.repeat(ctx, all, o, recurrences)
	if withAll.failures < recurrences {
		return nil
	}
	for _, group := range o.subject(t.header.Block).Suspects(short) {
		var likeliest []report.Cause
		for _, trait := range group {
			has := func(v vectors.Vector) bool { return trait.Has(&v) }
			others, left := lacking(all, has)
			if left < vectors.DefaultCount/10 || !slices.ContainsFunc(short, has) {
				continue
			}
			without := t.repeat(ctx, others, o, recurrences)
			if without.failures == 0 && t.going(ctx) {
				likeliest = []report.Cause{trait.Cause}
				break
			}
			minority := left > vectors.DefaultCount/2
			if likeliest == nil && minority && without.rarerThan(withAll) {
				likeliest = []report.Cause{cause.Qualified(trait.Cause, "mostly")}
			}
		}
		causes = append(causes, likeliest...)
	}
	return causes
}

func (t *trial) generated(o Options) []subject {
	all := make([]subject, samples)
	made := 0
	for v, err := range vectors.GenerateWithin(t.header.Block, t.header.Params, o.limits(), o.Seed, samples*sampleVectors).Vectors {
		if err != nil {
			t.err = err
			break
		}
		s := &all[made/sampleVectors]
		s.vectors, s.seeds = append(s.vectors, v), 1
		made++
	}
	return all
}

// lacking returns the subjects without some vectors, and how many are left.
func lacking(all []subject, unwanted func(vectors.Vector) bool) (others []subject, left int) {
	for _, s := range all {
		s.vectors = slices.DeleteFunc(slices.Clone(s.vectors), unwanted)
		left += len(s.vectors)
		others = append(others, s)
	}
	return others, left
}

// A record is how often some runs failed, and how many vectors they got through first.
type record struct{ failures, vectors int }

// rarerThan reports whether failures come far less often, as when a core has a second fault.
func (r record) rarerThan(other record) bool {
	const times = 10
	return r.vectors*other.failures > times*other.vectors*r.failures
}

// repeat runs the subjects until enough runs have failed.
func (t *trial) repeat(ctx context.Context, subjects []subject, o Options, enough int) (r record) {
	for _, s := range subjects {
		for i := 0; i < s.seeds && len(s.vectors) > 0 && r.failures < enough && t.going(ctx); i++ {
			o.Seed++
			e := t.run(ctx, s.vectors, o)
			if e == nil {
				r.vectors += len(s.vectors)
				continue
			}
			r.failures++
			if e.kind == t.manner.kind { // otherwise it shows only at the end, wherever it began
				r.vectors += e.failing + 1
			}
		}
	}
	return r
}
