package cause

import (
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
)

// advise adds keys to a cause, if the core has a map to put them in.
func (c Core) advise(text, advice string, keys ...string) report.Cause {
	if c.Map == nil || len(keys) == 0 {
		return report.Cause{Text: text}
	}
	return report.Cause{Text: text, Advice: advice, Keys: keys}
}

func (c Core) limit(text, key string) report.Cause {
	return c.advise(text, "if the core is not meant to take these, say so in "+key, key)
}

func (c Core) result() *coremap.Result {
	if c.Map == nil || c.Map.Result == nil {
		return new(coremap.Result)
	}
	return c.Map.Result
}

func (c Core) shaped(s Shape) report.Cause {
	order, form := "result.order: little", "result.form: sum"
	if c.result().LittleEndian {
		order = "result.order: big"
	}
	if c.result().Sum {
		form = "result.form: checksum"
	}
	const ifMeant = "if the core is meant to, write "
	hasOrder := coremap.GivesChecksum(c.Block)
	hasForm := hasOrder && c.Block != block.CRC16
	switch s {
	case OtherZero:
		return report.Cause{Text: "the other form of zero, 0000 for ffff or the reverse"}
	case OneCarry:
		return report.Cause{Text: "off by one carry, as when a fold is missing"}
	case SeveralCarries:
		return report.Cause{Text: "off by several carries, as when they are not added back, or a sum is too narrow"}
	case Swapped:
		return c.swapped(ifMeant+order, hasOrder)
	case NotComplemented:
		return c.advise("not complemented", ifMeant+form, keysIf(hasForm, "result.form")...)
	}
	return c.advise("the right octets swapped and not complemented", ifMeant+order+" and "+form, keysIf(hasForm, "result.order", "result.form")...)
}

// swapped allows for lanes in the other order, which swap the octets of every word.
func (c Core) swapped(advice string, hasOrder bool) report.Cause {
	keys := keysIf(hasOrder, "result.order")
	if hasOrder && c.Lanes > 1 && c.Map != nil && c.Map.Request != nil {
		advice += "; or else request.order is wrong"
		keys = append(keys, "request.order")
	}
	return c.advise("the right octets swapped", advice, keys...)
}

func keysIf(applies bool, keys ...string) []string {
	if !applies {
		return nil
	}
	return keys
}

// Stimuli are those that a failure may be found to need, each by running without it.
var Stimuli = []harness.Stimulus{harness.Resets, harness.BackPressure, harness.IdleBeats, harness.RandomPowerOn}

// Haste are stimuli whose absence also hides many a fault of the Stimuli, and of each other. Only
// the first that a failure needs is named, and only if it needs none of those.
var Haste = []harness.Stimulus{harness.PromptStart, harness.BackToBack}

// Needs returns the cause for a failure that does not show without a stimulus.
func (c Core) Needs(s harness.Stimulus) report.Cause {
	switch s {
	case harness.Resets:
		return c.advise("only after a reset, as when a register keeps its value through one", recoveryAdvice, keysIf(c.mayRecover(), "reset-recovery")...)
	case harness.PromptStart:
		return c.advise("only after a reset, when a request follows it closely", recoveryAdvice, keysIf(c.mayRecover(), "reset-recovery")...)
	case harness.BackPressure:
		return c.advise("only under back-pressure", "if the core is not meant to be stalled, tie that port high, and give no result.ready", "result.ready")
	case harness.BackToBack:
		hasGap := c.Map != nil && c.Map.Request != nil
		return c.advise("only when requests come back to back", "if the core needs idle clocks between them, give those in request.gap", keysIf(hasGap, "request.gap")...)
	case harness.IdleBeats:
		canSayNo := c.Map != nil && (c.Map.Request == nil || !c.Map.Request.Unbroken)
		return c.advise("only with idle beats", "if the core needs a packet in one piece, write request.idle: false", keysIf(canSayNo, "request.idle")...)
	}
	return c.advise("only from a random power-on state", "if the core counts on an FPGA's configuration, write power-on: zero", "power-on")
}

const recoveryAdvice = "if the core only needs time to come out of reset, give those clocks in reset-recovery"

func (c Core) mayRecover() bool { return c.Map != nil && c.Map.Request != nil && c.Map.Result != nil }

// Silent returns the cause for a core that has hung without giving any response.
func (c Core) Silent() report.Cause {
	keys := []string{"reset", "tie"}
	advice := "the core may be held in reset, or not enabled; check reset and tie"
	return c.advise("no response ever came", advice, keys...)
}

func (c Core) tooLong(longestGood int) report.Cause {
	return c.limit(fmt.Sprintf("only past a length of %d octets", longestGood), "limits.max-packet")
}

func (c Core) atLength(length int) report.Cause {
	return report.Cause{Text: fmt.Sprintf("only at a length of %d octets", length)}
}

func (c Core) tooShort(longestBad int) report.Cause {
	if longestBad == 0 {
		return c.limit("only for empty requests", "limits.min-packet")
	}
	return c.limit(fmt.Sprintf("only below a length of %d octets", longestBad+1), "limits.min-packet")
}

// misconnected lists the keys whose mistakes spoil most answers.
func (c Core) misconnected() []report.Cause {
	if c.Map == nil {
		return nil
	}
	request, result := c.Map.Request, c.result()
	if request == nil {
		request = new(coremap.Request)
	}
	takesIP := coremap.TakesIP(c.Block)
	keys := slices.Concat(
		keysIf(result.Value.Slice != nil, "result.value"),
		keysIf(result.Latency != nil, "result.latency"),
		keysIf(result.At != nil, "result.at"),
		keysIf(c.Block == block.IPChecksum && result.Data.Given() && result.Is == "", "result.is"),
		keysIf(takesIP && len(c.Limits.IP) != 1, "limits.ip"),
		keysIf(takesIP && !c.Limits.NoIPOptions, "limits.ip-options"),
		keysIf(takesIP && len(c.Limits.Protocols) != 1, "limits.protocols"),
		keysIf(request.Data.Given(), "request.prefix", "request.order"),
		keysIf(request.Empty.Given(), "request.empty"),
		keysIf(request.Length.Given(), "request.length"),
		keysIf(len(request.Fields) > 0, "request.fields"),
		keysIf(c.Map.Request != nil, "request.gap"),
		keysIf(result.Valid.Given(), "result.valid"),
		keysIf(len(result.Statuses) > 0, "result.status"),
		[]string{"reset", "tie"},
	)
	return []report.Cause{c.advise("most vectors fail", "the map may be wrong; check "+strings.Join(keys, ", "), keys...)}
}

// WaitsForReady returns the key that lets a core's valid wait for its ready, if it can have one.
func (c Core) WaitsForReady() []report.Cause {
	if !c.result().Ready.Given() {
		return nil
	}
	return []report.Cause{c.advise("result.valid waits for result.ready",
		"AXI4-Stream forbids that; if the core's own protocol allows it, write result.ready-first: true", "result.ready-first")}
}

// RepeatsAtOnce returns the cause for a core that repeats one of its first results.
func (c Core) RepeatsAtOnce() []report.Cause {
	if !c.result().Valid.Given() || c.result().Ready.Given() {
		return nil
	}
	return []report.Cause{c.advise("it shows at once, as when result.valid stays high",
		"if it is a level, give result.latency in its place, or the port that takes the result in result.ready", "result.latency", "result.ready")}
}

// AnswersAtOnce returns the cause for a core that gives a result too many before its first request has one.
func (c Core) AnswersAtOnce() []report.Cause {
	if !c.result().Valid.Given() {
		return nil
	}
	advice, keys := "check result.valid, in which ~ inverts a port", []string{"result.valid"}
	if c.mayRecover() {
		advice, keys = advice+"; "+recoveryAdvice, append(keys, "reset-recovery")
	}
	return []report.Cause{c.advise("it shows with the first request after a reset", advice, keys...)}
}
