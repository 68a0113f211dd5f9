package device

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Software is a block.Device that runs a few blocks on the model.
type Software struct {
	blocks []*block.Block
	models []*block.Model
}

// NewSoftware returns the blocks as they are after reset.
func NewSoftware(p block.Params, blocks ...*block.Block) (*Software, error) {
	d := &Software{blocks: blocks}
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
func (d *Software) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	for i, have := range d.blocks {
		if have == b {
			out, s := d.models[i].Process(dst, r)
			return out, s, nil
		}
	}
	return dst, status.BadOperation, nil
}
