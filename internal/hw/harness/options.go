package harness

import (
	"cmp"
	"strconv"
)

// Stimulus is some of what the harness puts around the requests. hdl/sim/settings.h has
// the same bits.
type Stimulus uint32

// The stimuli.
const (
	IdleBeats     Stimulus = 1 << iota
	BackPressure           // and responses that are left in the core at a reset
	Junk                   // requests in flight when a reset comes
	Noise                  // junk of random octets, beside repeats of recent requests
	Resets                 // without them, the core is powered on again wherever a reset is due
	RandomPowerOn          // without it, registers that have no initial value start at zero
	BackToBack             // without it, idle clocks part each request from the next
	PromptStart            // without it, idle clocks part each reset from the next request

	stalls = IdleBeats | BackPressure | Junk
)

// DefaultPatience is four times the clearing of 65,536 contexts.
const DefaultPatience = 1 << 18

// ShortPatience is the clearing of that many contexts and a little more, for runs that are likely to hang.
func ShortPatience(contexts int) int {
	const clocksToClear, margin = 4, 8192
	return clocksToClear*contexts + margin
}

// Options choose the stimulus around the requests. The same options and vectors
// give the same run, clock for clock.
type Options struct {
	Seed uint64
	// NoStalls offers every beat at once, is always ready, and sends no junk, so
	// that the clocks in a Response measure the core alone.
	NoStalls bool
	Without  Stimulus
	// MaxPacket, unless it is zero, is the most octets in a request of junk.
	MaxPacket int
	// Patience, unless it is zero, is how many clocks with no beat make a hang.
	Patience int
	Trace    *Trace
}

// Has reports whether a run has any of those stimuli.
func (o Options) Has(s Stimulus) bool { return s&^o.lacks() != 0 }

func (o Options) lacks() Stimulus {
	if o.NoStalls {
		return o.Without | stalls
	}
	return o.Without
}

// arguments returns the simulator's command line, which hdl/sim/main.cpp reads.
func (o Options) arguments() []string {
	number := func(n uint64) string { return strconv.FormatUint(n, 10) }
	args := []string{number(o.Seed), number(uint64(o.lacks())), strconv.Itoa(o.MaxPacket), strconv.Itoa(cmp.Or(o.Patience, DefaultPatience))}
	if t := o.Trace; t != nil {
		args = append(args, number(t.From), number(t.To), t.VCD)
	}
	return args
}
