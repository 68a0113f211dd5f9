package convert

import (
	"context"
	"fmt"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Response is a block's answer to one request.
type Response struct {
	Data   []byte
	Status status.Status
}

// batchRunner gives a block many requests at once. A conversion opens each context
// before it uses it, so the blocks may start in any state.
type batchRunner interface {
	// Params returns the limits that the blocks were built with.
	Params() block.Params
	// Run returns one response for each request, in order. They are valid until
	// the next call.
	Run(ctx context.Context, b *block.Block, requests []block.Request) ([]Response, error)
}

// Use makes d the conversion's device, if it has the blocks that the other options
// need.
func (o *Options) Use(d *driver.Device) error {
	info, needed := d.Info(), []*block.Block{block.Compress}
	if o.Decompress {
		needed[0] = block.Decompress
	}
	if o.FixChecksums {
		needed = append(needed, block.IPChecksum)
	}
	for _, b := range needed {
		if !info.Has(b) {
			return fmt.Errorf("%w %s", driver.ErrNoBlock, b.Name)
		}
	}
	// The shadows are the model already, so it would only do their work again.
	if info.Transport != "model" || info.Params != block.DefaultParams() {
		o.runner = &deviceRunner{device: d}
	}
	return nil
}

// deviceRunner sends raw requests, since a conversion chooses and evicts its own slots.
type deviceRunner struct {
	device    *driver.Device
	batch     driver.Batch
	results   []driver.Result[driver.Response]
	responses []Response
}

func (d *deviceRunner) Params() block.Params { return d.device.Info().Params }

func (d *deviceRunner) Run(ctx context.Context, b *block.Block, requests []block.Request) ([]Response, error) {
	d.batch.Clear()
	d.results, d.responses = d.results[:0], d.responses[:0]
	for _, r := range requests {
		d.results = append(d.results, d.batch.Raw(b, r))
	}
	if err := d.device.Run(ctx, &d.batch); err != nil {
		return nil, err
	}
	for _, result := range d.results {
		r, err := result.Get()
		if err != nil {
			return nil, err
		}
		d.responses = append(d.responses, Response(r))
	}
	return d.responses, nil
}
