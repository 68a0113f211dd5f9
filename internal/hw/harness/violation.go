package harness

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/perigee-hdl/perigee/vectors"
)

// The rules that callers tell apart.
const (
	Hang             = "hang"
	WaitsForReady    = "waits-for-ready"
	Unsolicited      = "unsolicited"
	RepeatedResponse = "repeated-response"

	assertion = "assertion"
)

// Violation is the error for a core that broke a stream rule, hung, or failed an
// assertion. It ends a run.
type Violation struct {
	Rule   string // as docs/verify.md names it
	Detail string
	Clock  uint64
	// Vector names the oldest vector under way. With After, none was, and it
	// names the last one answered, if any.
	Vector string
	After  bool
	Log    string // the end of what the RTL printed
	// Moved is the last clock at which a beat was taken, on either side.
	Moved uint64
	// Unanswered is the next vectors that were sent, from the oldest under way.
	Unanswered []vectors.Vector
}

func (v *Violation) Error() string {
	return strings.TrimSpace(fmt.Sprintf("%s at clock %d: %s\n%s", v.Rule, v.Clock, v.Detail, v.Log))
}

// OwesResponse reports whether the core hung between responses, with a whole request in hand.
func (v *Violation) OwesResponse() bool {
	return v.Rule == Hang && strings.Contains(v.Detail, "no response comes")
}

// An adapter checks its core's own ports, which the harness cannot see, and stops with this.
var namedRule = regexp.MustCompile(`(?m)^.*broken rule ([a-z-]+): (.*)$`)

func (v *Violation) takeRuleFromLog() {
	m := namedRule.FindStringSubmatch(v.Log)
	if v.Rule == assertion && m != nil {
		v.Rule, v.Detail = m[1], m[2]
		v.Log = strings.TrimSpace(strings.Replace(v.Log, m[0], "", 1))
	}
}
