package scpsreplay

import (
	"slices"
	"testing"
	"time"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// MITRE's timestamps count microseconds, so after 2^31 of them a new one compares as old.
func TestPauseThatWrapsTimestamps(t *testing.T) {
	const pause = 40 * time.Minute
	for _, source := range betweenMITREs {
		if source.features&engine.Timestamps == 0 {
			continue
		}
		r := source.load(t)
		// Before the first data nothing awaits an answer, so the pause causes no timeout.
		for i := slices.IndexFunc(r.rest, func(s segment) bool { return len(s.data) > 0 }); i < len(r.rest); i++ {
			r.rest[i].at += pause
			r.rest[i].stamp += uint32(pause.Microseconds())
		}
		t.Run(r.name+"/receiver", func(t *testing.T) { replayToReceiver(t, r) })
		t.Run(r.name+"/sender", func(t *testing.T) { replayToSender(t, r) })
	}
}
