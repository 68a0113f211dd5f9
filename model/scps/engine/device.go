package engine

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/internal/device"
)

// Device runs the blocks that Blocks names.
// Any block.Device is one, such as a *driver.Device.
type Device interface{ block.Device }

// Blocks returns those that a device needs if its engine's routes offer these features.
func Blocks(offer Features) []*block.Block {
	all := []*block.Block{block.IPChecksum}
	if offer&SNACK != 0 {
		all = append(all, block.SNACK)
	}
	if offer&Compression != 0 {
		all = append(all, block.Compress, block.Decompress)
	}
	return append(all, block.SCPSOptions)
}

// NewModel returns a Device in software.
func NewModel(p block.Params) (Device, error) {
	d, err := device.NewSoftware(p, Blocks(offerable)...)
	if err != nil {
		return nil, err
	}
	return d, nil
}
