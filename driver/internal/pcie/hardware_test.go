//go:build linux && (amd64 || arm64)

package pcie

import (
	"context"
	"io"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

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
			looks++
			if looks == c.cancelAt {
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

func TestANapLeavesItsThreadAsItWas(t *testing.T) {
	const slack = 77 * time.Microsecond
	runtime.LockOSThread() // and the thread ends with the test
	setTimerSlack(slack)
	nap(napTime)
	got, err := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0)
	require.NoError(t, err)
	assert.Equal(t, slack, time.Duration(got))
}

// BenchmarkNap gives the time between two looks in poll mode, beside that of Go's own sleep.
func BenchmarkNap(b *testing.B) {
	for name, sleep := range map[string]func(time.Duration){"nap": nap, "time.Sleep": time.Sleep} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				sleep(napTime)
			}
		})
	}
}
