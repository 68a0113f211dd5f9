package verilate

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// SourceError is Verilator's refusal of a design.
type SourceError struct {
	Stopped    bool // by the design's own $fatal or $error
	exit       error
	complaints string
}

func (e *SourceError) Error() string {
	return fmt.Sprintf("%v\n%s", e.exit, firstLines(e.complaints))
}

func (e *SourceError) Unwrap() error { return e.exit }

var (
	complaintStart = regexp.MustCompile(`(?m)^%(?:Error|Warning)`)
	stopped        = regexp.MustCompile(`^%Error-USER(?:FATAL|ERROR)`)
	// Verilator 5.006 says this of a %m in the message of a $fatal, and then gives the message.
	scopeInMessage = regexp.MustCompile(`^.*can't convert a SCOPENAME to constant`)
	crash          = regexp.MustCompile(`^%Error: (?:Internal Error: (?:(.+?:\d+):\d+: )?|Verilator (?:internal fault|threw signal|aborted))`)
	summary        = regexp.MustCompile(`^%Error: (?:Exiting due to|Command Failed)`)
)

// newSourceError keeps the complaints that a user can act on. Errors come first, since
// only the start is shown. A crash is most often the sequel of an error, and is then left out.
func newSourceError(exit error, stderr string) *SourceError {
	complaints := splitComplaints(stderr)
	e := &SourceError{exit: exit, Stopped: slices.ContainsFunc(complaints, stopped.MatchString)}
	var faults, others []string
	var crashed []string // the first crash's submatches
	for _, c := range complaints {
		switch {
		case summary.MatchString(c), e.Stopped && scopeInMessage.MatchString(c):
		case crash.MatchString(c):
			if crashed == nil {
				crashed = crash.FindStringSubmatch(c)
			}
		case strings.HasPrefix(c, "%Error"):
			faults = append(faults, c)
		case !e.Stopped: // or else they are of parameters that the design has refused
			others = append(others, c)
		}
	}
	if len(faults) == 0 && crashed != nil {
		faults = []string{crashAdvice(crashed[1])}
	}
	e.complaints = strings.Join(slices.Concat(faults, others), "")
	return e
}

func crashAdvice(place string) string {
	what := "something in this design, and does not say what"
	if place != "" {
		what = "what is at " + place
	}
	return "this release of Verilator cannot compile " + what + "; mend any warning below, or try a later release\n"
}

// splitComplaints returns each message, with the lines that continue it.
func splitComplaints(stderr string) (complaints []string) {
	start := 0
	for _, next := range complaintStart.FindAllStringIndex(stderr, -1) {
		complaints = append(complaints, stderr[start:next[0]])
		start = next[0]
	}
	return append(complaints, stderr[start:])
}
