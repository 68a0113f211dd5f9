package node

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/internal/software"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// Device runs the blocks tcons-frame and tcons-check. They have no state, so nodes can share
// a device. Once it has failed, a node sends and takes nothing more.
type Device interface {
	// Process appends b's response to dst, and keeps neither dst nor r.Data. A status,
	// even an error status, is the block's answer; err means that the device failed.
	Process(b *block.Block, dst []byte, r block.Request) (out []byte, s status.Status, err error)
}

// NewModel returns a Device in software.
func NewModel() Device {
	d, _ := software.New(block.DefaultParams(), block.TCONSFrame, block.TCONSCheck) // only bad parameters fail
	return d
}

func (n *Node) frame(p *tcons.PDU) []byte {
	n.scratch, _ = p.Append(n.scratch[:0]) // every field was checked with its request
	size := p.Service.Overhead() + len(p.Data)
	out, s, err := n.config.Device.Process(block.TCONSFrame, make([]byte, 0, size), block.Request{Op: block.OpFrame, Data: n.scratch})
	n.judge(block.TCONSFrame, s, err, s == status.OK && len(out) == size)
	return out
}

// check returns the PDU to pass on, if forward is set.
func (n *Node) check(pdu []byte, forward bool) ([]byte, status.Status) {
	r, size := block.Request{Op: block.OpCheck, Data: pdu}, 0
	if forward {
		r.Op, size = block.OpForward, len(pdu)
	}
	out, s, err := n.config.Device.Process(block.TCONSCheck, nil, r)
	possible := false
	switch s {
	case status.OK, status.Damaged:
		possible = len(out) == size
	case status.Truncated, status.BadHeader, status.Expired, status.BadType, status.BadGuaranteedHeader:
		possible = true
	}
	n.judge(block.TCONSCheck, s, err, possible)
	return out, s
}

func (n *Node) judge(b *block.Block, s status.Status, err error, possible bool) {
	switch {
	case err != nil:
		n.fault = fmt.Errorf("%w: %s: %w", ErrDevice, b.Name, err)
	case !possible:
		n.fault = fmt.Errorf("%w: %s gave an impossible response, with status %s", ErrDevice, b.Name, s.String())
	}
}
