package ipep

// Cause is the rule that a bad option breaks.
type Cause string

// The causes of status.BadOptions.
const (
	NoLength        Cause = "has a length that is missing or too small"
	Overrun         Cause = "runs past what holds it"
	WrongLength     Cause = "has the wrong length"
	CutEscape       Cause = "ends within an escape"
	AfterOptionData Cause = "follows Option Data in the header"
	Repeated        Cause = "is a second of its type"
)

// Fault is the first thing wrong with a segment's options.
type Fault struct {
	At         int  // the offset of the option or capability, in what was parsed
	Capability bool // it is an extended capability, and not a whole option
	Cause      Cause
}
