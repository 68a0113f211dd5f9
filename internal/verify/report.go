package verify

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// maxDetails is how many of a block's mismatches are described. One fault often
// fails thousands of vectors.
const maxDetails = 3

// Report is the outcome of a run.
type Report struct {
	Blocks []Result
	Notes  []string // what was left out, for standard error
}

// Result is the outcome for one block.
type Result struct {
	Block    string    `json:"block"`
	Vectors  int       `json:"vectors"`
	Failures int       `json:"failures"`
	Clocks   uint64    `json:"clocks"`
	Seconds  float64   `json:"seconds"` // without compilation
	Details  []Failure `json:"details,omitempty"`

	err error // why the check could not be completed
}

// Failure is a mismatch, or a violation that ended a suite.
type Failure struct {
	Suite     string `json:"suite"`
	Index     int    `json:"index"` // of the vector in its suite, from 1
	Vector    string `json:"vector"`
	After     bool   `json:"after,omitempty"` // the vector had been answered
	Kind      string `json:"kind"`            // "mismatch", or a sim.Violation's rule
	Message   string `json:"message"`
	Reproduce string `json:"reproduce"`
}

func (r *Result) fail(s source, describe func() Failure) {
	if r.Failures++; len(r.Details) < maxDetails {
		f := describe()
		f.Suite, f.Reproduce = s.name, s.command
		r.Details = append(r.Details, f)
	}
}

// Failures counts the failures of all blocks.
func (r *Report) Failures() (n int) {
	for _, b := range r.Blocks {
		n += b.Failures
	}
	return n
}

// Err says why blocks could not be checked to the end, with each reason once.
func (r *Report) Err() error {
	var errs []error
	for _, b := range r.Blocks {
		if b.err != nil && !slices.ContainsFunc(errs, func(e error) bool { return e.Error() == b.err.Error() }) {
			errs = append(errs, b.err)
		}
	}
	return errors.Join(errs...)
}

// WriteJSON writes the report as one object.
func (r *Report) WriteJSON(w io.Writer) error {
	type row struct {
		Result
		Error string `json:"error,omitempty"`
	}
	rows := make([]row, len(r.Blocks))
	for i, b := range r.Blocks {
		if rows[i].Result = b; b.err != nil {
			rows[i].Error = b.err.Error()
		}
	}
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e.Encode(map[string][]row{"blocks": rows})
}

// WriteText writes the failures and then the table.
func (r *Report) WriteText(w io.Writer) error {
	var s strings.Builder
	for _, b := range r.Blocks {
		for _, f := range b.Details {
			message := strings.ReplaceAll(f.Message, "\n", "\n  ")
			fmt.Fprintf(&s, "FAIL %s: %s\n  %s\n  reproduce: %s\n\n", b.Block, f.place(), message, f.Reproduce)
		}
		if more := b.Failures - len(b.Details); more > 0 {
			fmt.Fprintf(&s, "FAIL %s: and %d more\n\n", b.Block, more)
		}
	}
	fmt.Fprintf(&s, "%-12s %10s %9s %12s %8s  %s\n", "block", "vectors", "failures", "clocks", "seconds", "result")
	for _, b := range r.Blocks {
		fmt.Fprintf(&s, "%-12s %10d %9d %12d %8.2f  %s\n", b.Block, b.Vectors, b.Failures, b.Clocks, b.Seconds, b.verdict())
	}
	_, err := io.WriteString(w, s.String())
	return err
}

func (f Failure) place() string {
	vector := fmt.Sprintf("vector %q, number %d of %s", f.Vector, f.Index, f.Suite)
	switch {
	case f.Index == 0:
		return "before the first vector of " + f.Suite
	case f.After:
		return "after " + vector
	}
	return vector
}

func (r Result) verdict() string {
	switch {
	case r.Failures > 0:
		return "FAIL"
	case r.err != nil:
		return "ERROR"
	case r.Vectors == 0:
		return "no vectors"
	}
	return "pass"
}
