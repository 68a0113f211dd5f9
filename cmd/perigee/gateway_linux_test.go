package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/gateway"
	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
)

func standInForGateway(t *testing.T, serve func(*config.Config, gateway.Controls) error) {
	t.Cleanup(func() {
		serveGateway = gateway.Run
		signal.Reset(syscall.SIGPIPE)
	})
	serveGateway = func(_ context.Context, c *config.Config, _ io.Writer, controls gateway.Controls) error {
		return serve(c, controls)
	}
}

func TestGatewayExitStatuses(t *testing.T) {
	for want, outcome := range map[int]error{
		0:           nil,
		exitFailure: fmt.Errorf("%w: the device has gone", gateway.ErrStopped),
		exitUsage:   errors.New("the port is in use"),
	} {
		standInForGateway(t, func(c *config.Config, _ gateway.Controls) error {
			assert.Equal(t, "sim", c.Device.URI)
			return outcome
		})
		_, stderr, status := perigee(t, "gateway", "--config", exampleGateway, "--device", "sim")
		assert.Equal(t, want, status)
		if outcome != nil {
			assert.Equal(t, "perigee: "+outcome.Error()+"\n", stderr)
		}
	}
}

func TestOnlyTheSecondSignalHurriesTheGateway(t *testing.T) {
	seen := make(chan os.Signal, 1)
	signal.Notify(seen, syscall.SIGTERM)
	defer signal.Stop(seen)
	standInForGateway(t, func(_ *config.Config, controls gateway.Controls) error {
		hurry := controls.Hurry
		for range 2 {
			select {
			case <-hurry:
				return errors.New("hurried too soon")
			case <-time.After(20 * time.Millisecond):
			}
			require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGTERM))
			<-seen
		}
		select {
		case <-hurry:
			return nil
		case <-time.After(time.Minute):
			return errors.New("never hurried")
		}
	})
	_, stderr, status := perigee(t, "gateway", "--config", exampleGateway)
	assert.Zero(t, status, stderr)
}

func TestSIGHUPRereadsTheFileAndKeepsTheDeviceFlag(t *testing.T) {
	standInForGateway(t, func(first *config.Config, controls gateway.Controls) error {
		require.NoError(t, syscall.Kill(os.Getpid(), syscall.SIGHUP))
		select {
		case <-controls.Hangups:
		case <-time.After(time.Minute):
			return errors.New("no hangup came")
		}
		second, err := controls.Reread()
		require.NoError(t, err)
		assert.NotSame(t, first, second)
		assert.Equal(t, "sim", second.Device.URI)
		return nil
	})
	_, stderr, status := perigee(t, "gateway", "--config", exampleGateway, "--device", "sim")
	assert.Zero(t, status, stderr)
}

func TestAFailureAfterASignalIsStillReported(t *testing.T) {
	standInForGateway(t, func(*config.Config, gateway.Controls) error { return gateway.ErrStopped })
	signalled, cancel := context.WithCancel(t.Context())
	cancel()
	var stderr strings.Builder
	assert.Equal(t, exitFailure, run(signalled, []string{"gateway", "--config", exampleGateway}, nil, io.Discard, &stderr))
	assert.Contains(t, stderr.String(), gateway.ErrStopped.Error())
}
