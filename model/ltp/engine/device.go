package engine

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/internal/device"
)

// Device runs the blocks ltp-parse, ltp-build and ltp-report.
// Any block.Device is one, such as a *driver.Device.
type Device interface{ block.Device }

// NewModel returns a Device in software.
func NewModel(p block.Params) (Device, error) {
	d, err := device.NewSoftware(p, block.LTPParse, block.LTPBuild, block.LTPReport)
	if err != nil {
		return nil, err
	}
	return d, nil
}
