package text

import "time"

// DurationFlag is a value for flag.Var that is read by Duration.
type DurationFlag time.Duration

// NewDurationFlag sets a variable to its default, and returns the flag that changes it.
func NewDurationFlag(dst *time.Duration, byDefault time.Duration) *DurationFlag {
	*dst = byDefault
	return (*DurationFlag)(dst)
}

func (f *DurationFlag) String() string { return time.Duration(*f).String() }

// Set takes the flag's argument.
func (f *DurationFlag) Set(s string) error {
	d, err := Duration(s)
	if err != nil {
		return err
	}
	*f = DurationFlag(d)
	return nil
}
