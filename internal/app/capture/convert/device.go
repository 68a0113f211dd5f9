package convert

import (
	"context"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Response is a block's answer to one request.
type Response struct {
	Data   []byte
	Status status.Status
}

// Device runs the blocks. A conversion opens each context before it uses it, so
// the device may start in any state.
type Device interface {
	// Params returns the limits that the blocks were built with.
	Params() block.Params
	// Run returns one response for each request, in order. They are valid until
	// the next call.
	Run(ctx context.Context, b *block.Block, requests []block.Request) ([]Response, error)
}
