package report

import (
	"errors"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// Verdicts.
const (
	passed     = "pass"
	failed     = "FAIL"
	incomplete = "ERROR"
	empty      = "no vectors"
)

func (s Shard) partial() bool { return s.Count > 1 }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Failed says what was found wrong: failures, or bins that had to be hit.
func (r *Report) Failed() error {
	failures, unhit := 0, 0
	for _, b := range r.Blocks {
		failures += b.Failures
		unhit += len(r.Holes(b))
	}
	switch {
	case failures > 0:
		return errors.New(text.Counted(failures, "failure"))
	case unhit > 0:
		return errors.New(text.Counted(unhit, "coverage bin") + " not hit")
	}
	return nil
}

// Err says why the run is incomplete, with each reason once.
func (r *Report) Err() error {
	reasons := r.problems()
	for _, b := range r.Blocks {
		if b.Error != "" && !slices.Contains(reasons, b.Error) {
			reasons = append(reasons, b.Error)
		}
	}
	var errs []error
	for _, reason := range reasons {
		errs = append(errs, errors.New(reason))
	}
	return errors.Join(errs...)
}

// problems keeps a run that checked nothing from passing. One shard of many may
// have had nothing to do.
func (r *Report) problems() []string {
	ran := func(b Block) bool { return b.Vectors > 0 || b.Failures > 0 || b.Error != "" }
	if len(r.Problems) == 0 && !r.Shard.partial() && !slices.ContainsFunc(r.Blocks, ran) {
		return []string{"nothing was checked: the run has no vectors"}
	}
	return slices.Clone(r.Problems)
}

// Holes returns the unhit bins that fail b. A run that is partial or was cut short
// has none, since what it left out might have hit them.
func (r *Report) Holes(b Block) []Bin {
	if !r.judges(b) {
		return nil
	}
	return unhit(b.Coverage)
}

func (r *Report) judges(b Block) bool {
	blockPassed := b.Failures == 0 && b.Error == ""
	runIsWhole := !r.Shard.partial() && len(r.Problems) == 0
	return b.Judged && blockPassed && runIsWhole
}

func unhit(bins []Bin) []Bin {
	return slices.DeleteFunc(slices.Clone(bins), func(b Bin) bool { return b.Hits > 0 })
}

func (r *Report) verdict(b Block) string {
	switch {
	case b.Failures > 0 || len(r.Holes(b)) > 0:
		return failed
	case b.Error != "" || len(r.Problems) > 0:
		return incomplete
	case b.Vectors == 0:
		return empty
	}
	return passed
}
