package verify

import (
	"errors"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
)

// Report is the outcome of a run.
type Report struct {
	report.Report
	Notes []string // what was left out, for standard error

	errs []error // of each block
}

// Failures counts the failures of all blocks.
func (r *Report) Failures() (n int) {
	for _, b := range r.Blocks {
		n += b.Failures
	}
	return n
}

// Err says why blocks could not be checked to the end, with each reason once. Unlike
// a saved report's, it wraps the causes.
func (r *Report) Err() error {
	var errs []error
	for _, err := range r.errs {
		if err != nil && !slices.ContainsFunc(errs, func(e error) bool { return e.Error() == err.Error() }) {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}
