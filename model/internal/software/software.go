// Package software runs an engine's blocks on the model.
package software

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Device is a few blocks with their state.
type Device struct {
	blocks []*block.Block
	models []*block.Model
}

// New returns the blocks as they are after reset.
func New(p block.Params, blocks ...*block.Block) (*Device, error) {
	d := &Device{blocks: blocks}
	for _, b := range blocks {
		m, err := b.New(p)
		if err != nil {
			return nil, err
		}
		d.models = append(d.models, m)
	}
	return d, nil
}

// Process appends b's response to dst. A block that the device lacks gives status.BadOperation.
func (d *Device) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	for i, have := range d.blocks {
		if have == b {
			out, s := d.models[i].Process(dst, r)
			return out, s, nil
		}
	}
	return dst, status.BadOperation, nil
}
