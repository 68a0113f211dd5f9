package gateway

import (
	"context"
	"errors"
	"log/slog"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/logging"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

type side uint8

const (
	ground side = iota
	satellite
	sides
)

func (s side) String() string { return [...]string{"ground", "satellite"}[s] }

// ending is why a connection ended.
type ending uint8

const (
	endedClosed ending = iota
	endedGroundReset
	endedPeerReset
	endedPeerRefused
	endedPeerSilent
	endedTargetFailed
	endedDevice
	endedShutdown
	endedHalfClosed
	endedStalled
	endings
)

func (e ending) String() string {
	return [...]string{
		"closed", "ground-reset", "peer-reset", "peer-refused", "peer-silent", "target-failed", "device", "shutdown",
		"half-closed", "stalled",
	}[e]
}

// endingOf sorts the endpoint's errors.
func endingOf(err error) ending {
	switch {
	case errors.Is(err, engine.ErrDevice):
		return endedDevice
	case errors.Is(err, engine.ErrRefused), errors.Is(err, engine.ErrNoSCPS):
		return endedPeerRefused
	case errors.Is(err, engine.ErrStalled):
		return endedStalled
	case errors.Is(err, engine.ErrTimeout), errors.Is(err, engine.ErrUnreachable):
		return endedPeerSilent
	}
	return endedPeerReset
}

// refusal is why a connection was not begun.
type refusal uint8

const (
	refusedStranger refusal = iota
	refusedPort
	refusedNoTarget
	refusedPolicy
	refusedDirect
	refusedNoPeer
	refusedLimit
	refusedShutdown
	refusals
)

func (r refusal) String() string {
	return [...]string{"stranger", "port", "no-target", "policy", "direct", "no-peer", "limit", "shutdown"}[r]
}

// counts are those of no one peer.
type counts struct {
	refused                   [refusals]logging.Limit
	acceptErrors, tunErrors   logging.Limit
	modelErrors, bypassErrors logging.Limit
	slowReaders               logging.Limit
	held                      int
	passedOn                  uint64
	strangersPackets          uint64 // that the endpoint was not shown

	reloads, failedReloads uint64
	lastReloadFailed       bool
}

func (g *gateway) warn(kind *logging.Limit, message string, args ...any) {
	g.logSome(slog.LevelWarn, kind, message, args...)
}

// logSome counts something that others can cause at any rate, and logs some of it.
func (g *gateway) logSome(level slog.Level, kind *logging.Limit, message string, args ...any) {
	suppressed, ok := kind.Count(g.now)
	if suppressed > 0 {
		args = append(args, "suppressed", suppressed)
	}
	if ok {
		g.log.Log(context.Background(), level, message, args...)
	}
}

func (g *gateway) refuse(why refusal, client netip.AddrPort, args ...any) {
	g.warn(&g.counts.refused[why], "refused", append([]any{"reason", why.String(), "client", client}, args...)...)
}

// noteSlowReader reports a connection once, when its window is first held to its reader's rate.
func (g *gateway) noteSlowReader(r *relay) {
	if r.slowReader || r.isPlain() || !r.leg.Info().SlowReader {
		return
	}
	r.slowReader = true
	g.logSome(slog.LevelInfo, &g.counts.slowReaders, "slow reader", "peer", r.peer.Name, "client", r.client, "target", r.target)
}

func seconds(d time.Duration) float64 { return float64(d.Milliseconds()) / 1e3 }

func (g *gateway) report(r *relay, info engine.Info, why ending, cause error) {
	r.peer.ended[why]++
	args := []any{
		"why", why.String(), "peer", r.peer.Name, "from", r.from.String(), "client", r.client, "target", r.target,
		"local", info.Local, "remote", info.Remote, "to_satellite", r.octets[satellite], "to_ground", r.octets[ground],
		"seconds", seconds(g.now - r.began), "rtt_ms", info.RTT.Milliseconds(), "features", info.Features.String(),
	}
	if r.isPlain() {
		args = append(args, "bypassed", true)
	}
	if cause != nil {
		args = append(args, "error", cause)
	}
	g.log.Info("connection ended", args...)
}
