// Package gateway splits TCP connections across a satellite link, as an I-PEP gateway: the
// kernel's TCP on the ground side, and the SCPS-TP endpoint on the other. docs/gateway.md is
// the manual.
//
// One goroutine owns the endpoint and every socket, and waits only in epoll. It reads a ground
// socket only for as much as the endpoint can take, and reads the endpoint only while the socket
// takes more, so back-pressure needs no buffers of its own.
package gateway

import "errors"

// ErrStopped marks the failure of a gateway that had started.
var ErrStopped = errors.New("the gateway has stopped")
