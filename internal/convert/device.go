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

// Model returns a Device that is the software model.
func Model(p block.Params) Device {
	return &model{params: p, blocks: map[*block.Block]*block.Model{}}
}

type model struct {
	params    block.Params
	blocks    map[*block.Block]*block.Model
	responses []Response
	data      []byte
}

func (d *model) Params() block.Params { return d.params }

func (d *model) Run(_ context.Context, b *block.Block, requests []block.Request) ([]Response, error) {
	m := d.blocks[b]
	if m == nil {
		var err error
		if m, err = b.New(d.params); err != nil {
			return nil, err
		}
		d.blocks[b] = m
	}
	d.responses, d.data = d.responses[:0], d.data[:0]
	for _, r := range requests {
		start := len(d.data)
		var s status.Status
		d.data, s = m.Process(d.data, r)
		d.responses = append(d.responses, Response{d.data[start:], s})
	}
	return d.responses, nil
}
