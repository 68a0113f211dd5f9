package engine

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/internal/software"
	"github.com/perigee-hdl/perigee/model/status"
)

// Device runs the blocks ltp-parse, ltp-build and ltp-report.
type Device interface {
	// Process appends b's response to dst, and keeps neither dst nor r.Data. A status,
	// even an error status, is the block's answer; err means that the device failed.
	Process(b *block.Block, dst []byte, r block.Request) (out []byte, s status.Status, err error)
}

// NewModel returns a Device in software.
func NewModel(p block.Params) (Device, error) {
	d, err := software.New(p, block.LTPParse, block.LTPBuild, block.LTPReport)
	if err != nil {
		return nil, err
	}
	return d, nil
}
