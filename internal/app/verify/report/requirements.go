package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/internal/requirement"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// Requirement is what a run showed of one requirement in one block.
type Requirement struct {
	ID     string `json:"id"`
	Clause string `json:"clause"`
	Text   string `json:"text"`
	Kind   string `json:"kind"` // "standard" or "choice"

	Vectors  int `json:"vectors"`  // that exercised it
	Failures int `json:"failures"` // among those
	// Avoided counts the vectors that are left out of those, since the core gave an answer
	// that is allowed but is not the model's.
	Avoided int `json:"avoided,omitempty"`
	// Unchecked says why the run's vectors show nothing of it, though they may exercise it.
	Unchecked string `json:"unchecked,omitempty"`

	// The rest is worked out whenever a report is written. What a saved one says counts for nothing.
	Bins    int    `json:"bins"`
	BinsHit int    `json:"bins_hit"`
	Result  string `json:"result"`
}

// The results of a requirement.
const (
	met        = "pass"
	broken     = "fail"
	unfinished = "incomplete"
	uncovered  = "not-covered"
	unchecked  = "not-checked"
)

// judgedRequirements returns b's requirements with their bins and results.
func (r *Report) judgedRequirements(b Block) []Requirement {
	bins, hit := map[string]int{}, map[string]int{}
	for _, bin := range b.Coverage {
		bins[bin.Requirement]++
		hit[bin.Requirement] += min(bin.Hits, 1)
	}
	whole := !b.CutShort && b.Error == "" && len(r.Problems) == 0
	judged := slices.Clone(b.Requirements)
	for i := range judged {
		q := &judged[i]
		q.Bins, q.BinsHit = bins[q.ID], hit[q.ID]
		q.Result = q.result(whole)
	}
	return judged
}

func (q *Requirement) result(runIsWhole bool) string {
	switch {
	case q.Unchecked != "":
		return unchecked
	case q.Failures > 0:
		return broken
	case !runIsWhole:
		return unfinished
	case q.Vectors == 0 && q.Avoided > 0:
		return unchecked
	case q.Vectors == 0:
		return uncovered
	}
	return met
}

// Reason says why a requirement that has been judged did not pass.
func (q Requirement) Reason() string {
	switch q.Result {
	case broken:
		return fmt.Sprintf("%d of %s failed", q.Failures, text.Counted(q.Vectors, "vector"))
	case unfinished:
		return "the vectors did not all run"
	case uncovered:
		return "no vector exercised it"
	case unchecked:
		return cmp.Or(q.Unchecked, "the core answered each of its vectors in another way that is allowed")
	}
	return ""
}

// Source says whose rule the requirement is.
func (q Requirement) Source() string {
	switch {
	case q.Kind != string(requirement.Choice):
		return q.Clause
	case q.Clause == requirement.Contract:
		return "Perigee's block contract"
	}
	return "Perigee's choice; see " + q.Clause
}

func sameRequirement(a, b Requirement) bool { return a.ID == b.ID && a.Unchecked == b.Unchecked }

func (q *Requirement) add(part Requirement) {
	q.Vectors += part.Vectors
	q.Failures += part.Failures
	q.Avoided += part.Avoided
}
