// Package transport is what the driver needs from a way of reaching a card.
package transport

import (
	"context"
	"errors"

	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// What a transport's errors wrap. After any error, only Reset and Close are called.
var (
	ErrVersion = errors.New("the card's interface version is unknown")
	ErrReset   = errors.New("the card was reset")
	ErrGone    = errors.New("the card has gone")
	ErrHung    = errors.New("the card does not answer")
	ErrFault   = errors.New("the card is faulty") // a DMA error, or an answer that cannot be right
)

// MaxDiscarded is the most that a block may send before an error status. A cut-through
// block can pass the packet limit before it finds the error, and the simulation
// harness allows it as much.
const MaxDiscarded = 9 * ip.MaxPacket

// Request is a request and the ID of the block that it is for.
type Request struct {
	Block uint8
	block.Request
}

// Transport reaches one card, which it has reset on opening. One goroutine uses it
// at a time. Each method returns promptly once ctx ends, and by itself with ErrHung
// when the card has made no progress for the transport's time limit.
type Transport interface {
	// Register reads a register.
	Register(ctx context.Context, r card.Register) (uint32, error)

	// Exchange sends each request that next gives exactly once, with many in
	// flight, and passes their responses to deliver in order. next does not block.
	// It is asked again after responses, even if it had none before, and Exchange
	// returns when it has none and nothing is in flight.
	//
	// A request's data is at most ip.MaxPacket octets, and is valid until the next
	// call of next. A response's is valid during deliver, and empty with an error.
	Exchange(ctx context.Context, next func() (Request, bool), deliver func(status.Status, []byte)) error

	// Reset drops what is in flight, closes every context and clears the counters.
	Reset(ctx context.Context) error

	Close() error
}
