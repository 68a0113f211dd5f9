package usercore

import (
	"context"
	"errors"
	"fmt"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	trialVectors = 2000
	// A wrong timing loses or adds a result, or misses a whole status. A core's own faults
	// are rarer than that, and must not send the search on to a timing that hides them.
	convincing = trialVectors * 95 / 100
)

// withBestTiming returns the core under the first timing of its status ports that makes sense
// of them in a short trial, or else under the one that makes the most. A port's name and width
// do not say whether it is a pulse or a level, and the run that follows is judged in full.
func withBestTiming(ctx context.Context, tools *verilate.Tools, timings []coremap.Timing, wrap func(coremap.Timing) (*Core, error)) (*Core, error) {
	var best *Core
	most := -1
	for i, timing := range timings {
		c, err := wrap(timing)
		if err != nil || len(timings) == 1 {
			return c, err
		}
		right, err := c.rightStatuses(ctx, tools)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			c.Notes = []string{fmt.Sprintf("the status ports fit \"status-timing: %s\" best; say so under result, and no other is tried", timing)}
		}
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
	suite := vectors.GenerateWithin(c.Map.Block, c.Params, c.Limits, 1, trialVectors)
	calm := harness.Options{NoStalls: true, Without: c.Without()}
	_, err = simulator.Run(ctx, calm, suite.Vectors, func(v *vectors.Vector, got *harness.Response) {
		if got.Status == v.Status {
			right++
		}
	})
	if errors.As(err, new(*harness.Violation)) {
		return min(right, convincing-1), nil
	}
	return right, err
}
