package usercore

import (
	"context"
	"errors"
	"fmt"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	// A result that is lost spoils the rest of its suite, so the trial is many short ones.
	trialSuites, trialVectors = 40, 50

	// A wrong timing loses or adds a result, or misses a whole status. A core's own faults
	// are rarer than that, and must not send the search on to a timing that hides them.
	convincing = trialSuites * trialVectors * 95 / 100
)

// withBestTiming returns the core under the first timing of its status ports that makes sense
// of them in a short trial, or else under the one that makes the most. A port's name and width
// do not say whether it is a pulse or a level, and the run that follows is judged in full.
func withBestTiming(ctx context.Context, tools *verilate.Tools, timings []coremap.Timing, wrap func(coremap.Timing) (*Core, error)) (*Core, error) {
	var best *Core
	most := -1
	for _, timing := range timings {
		c, err := wrap(timing)
		if err != nil || len(timings) == 1 {
			return c, err
		}
		right, err := c.rightStatuses(ctx, tools)
		if err != nil {
			return nil, err
		}
		c.Notes = []string{fmt.Sprintf("the status ports fit \"status-timing: %s\" best; say so under result, and no other is tried", timing)}
		if right > most {
			best, most = c, right
		}
		if right >= convincing {
			break
		}
	}
	return best, nil
}

func (c *Core) rightStatuses(ctx context.Context, tools *verilate.Tools) (right int, _ error) {
	simulator, err := harness.Build(ctx, tools, c.Design)
	if err != nil {
		return 0, err
	}
	calm := harness.Options{NoStalls: true, Without: c.Without(), Patience: harness.ShortPatience(c.Params.Contexts) + c.AdapterClocks(ip.MaxStored)}
	for seed := range uint64(trialSuites) {
		var isRight []bool
		suite := vectors.GenerateWithin(c.Map.Block, c.Params, c.Limits, seed, trialVectors)
		_, err = simulator.Run(ctx, calm, suite.Vectors, func(v *vectors.Vector, got *harness.Response) {
			isRight = append(isRight, got.Status == v.Status)
		})
		outOfStep := errors.As(err, new(*harness.Violation))
		if err != nil && !outOfStep {
			return 0, err
		}
		for _, ok := range isRight {
			if ok {
				right++
			} else if outOfStep {
				break // later statuses are right only by chance
			}
		}
	}
	return right, nil
}
