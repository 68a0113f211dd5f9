package engine

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Device runs the blocks ltp-parse, ltp-build and ltp-report.
type Device interface {
	// Process appends b's response to dst, and keeps neither dst nor r.Data. A status,
	// even an error status, is the block's answer; err means that the device failed.
	Process(b *block.Block, dst []byte, r block.Request) (out []byte, s status.Status, err error)
}

type model struct{ parse, build, report *block.Model }

// NewModel returns a Device in software.
func NewModel(p block.Params) (Device, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	start := func(b *block.Block) *block.Model {
		m, _ := b.New(p) // p has been checked
		return m
	}
	return &model{start(block.LTPParse), start(block.LTPBuild), start(block.LTPReport)}, nil
}

func (m *model) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	var chosen *block.Model
	switch b {
	case block.LTPParse:
		chosen = m.parse
	case block.LTPBuild:
		chosen = m.build
	case block.LTPReport:
		chosen = m.report
	default:
		return dst, status.BadOperation, nil
	}
	out, s := chosen.Process(dst, r)
	return out, s, nil
}
