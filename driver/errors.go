package driver

import (
	"errors"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
)

// Match these with errors.Is. A block's refusal of a request is a status.Status,
// which is matched in the same way.
var (
	// ErrVersion means a card whose identity or major version is unknown.
	ErrVersion = transport.ErrVersion
	// ErrNoBlock means that the card was built without the block.
	ErrNoBlock = errors.New("the device lacks the block")
	// ErrNoSlot means that all of a block's contexts are open.
	ErrNoSlot = errors.New("no context slot is free")
	// ErrSlotsTaken refuses to mix handles and raw requests in one block's slots.
	ErrSlotsTaken = errors.New("handles and raw requests cannot share a block's slots")
	// ErrClosed means that the device or the handle was closed.
	ErrClosed = errors.New("use after Close")

	// ErrContextLost means that a handle's context no longer exists: close the
	// handle, and open another.
	ErrContextLost = errors.New("contexts were lost")
	// ErrUncertain comes with a context.Context's error when a request that
	// changes state may have taken effect.
	ErrUncertain = errors.New("a request may have taken effect")
)

// The ways in which a card fails. Once it is open, each comes with ErrContextLost.
var (
	ErrReset = transport.ErrReset
	ErrGone  = transport.ErrGone
	ErrHung  = transport.ErrHung
	ErrFault = transport.ErrFault // a DMA error, or an answer that cannot be right
)

// Mistakes in the calling program.
var (
	errUsed      = errors.New("the batch has been submitted; Clear it before using it again")
	errNoResult  = errors.New("the result is not there: its batch has not been run and waited for, or was cleared")
	errForeign   = errors.New("the handle was not opened on this device")
	errUnstarted = errors.New("the batch has not been submitted")
)
