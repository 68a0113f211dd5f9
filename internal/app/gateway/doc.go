// Package gateway splits TCP connections across a satellite link, as an I-PEP gateway: the
// kernel's TCP on the ground side, and the SCPS-TP endpoint on the other. docs/gateway.md is
// the manual.
//
// One goroutine owns the endpoint and every socket, and waits only in epoll. It reads a ground
// socket only for as much as the endpoint can take, and reads the endpoint only while the socket
// takes more, so back-pressure needs no buffers of its own.
//
// Each connection is a relay, which joins a ground socket to a leg: a connection of the endpoint,
// or a plain socket while the peer is down.
package gateway

import (
	"errors"
	"os"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
)

// Controls are how a running gateway is told what to do. Any may be nil.
type Controls struct {
	Hurry   <-chan struct{}  // is closed to cut a drain short
	Hangups <-chan os.Signal // each makes the gateway call Reread, and apply the result
	Reread  func() (*config.Config, error)
}

// ErrStopped marks the failure of a gateway that had started.
var ErrStopped = errors.New("the gateway has stopped")
