//go:build linux && (amd64 || arm64)

package pcie

import (
	"context"
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/driver/internal/vfio"
)

func TestPollingEnds(t *testing.T) {
	for name, c := range map[string]struct {
		check                time.Duration
		progressAt, cancelAt int
		want                 int
	}{
		"on progress":  {time.Hour, 5, 100, 5},
		"with ctx":     {time.Hour, 100, 7, 7},
		"at its limit": {-1, 100, 100, 1},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		looks := 0
		assert.NoError(t, (&hardware{mode: poll, check: c.check}).Wait(ctx, func() bool {
			if looks++; looks == c.cancelAt {
				cancel()
			}
			return looks == c.progressAt
		}))
		cancel()
		assert.Equal(t, c.want, looks, name)
	}
}

func TestOnlyAnUnreachableCardHasGone(t *testing.T) {
	assert.ErrorIs(t, gone(vfio.ErrUnreachable), transport.ErrGone)
	assert.NotErrorIs(t, gone(io.EOF), transport.ErrGone)
}
