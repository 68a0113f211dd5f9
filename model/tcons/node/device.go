package node

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/internal/device"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// Device runs the blocks tcons-frame and tcons-check. They have no state, so nodes can share
// a device. Once it has failed, a node sends and takes nothing more.
// Any block.Device is one, such as a *driver.Device.
type Device interface{ block.Device }

// NewModel returns a Device in software.
func NewModel() Device {
	d, _ := device.NewSoftware(block.DefaultParams(), block.TCONSFrame, block.TCONSCheck) // only bad parameters fail
	return d
}

func (n *Node) frame(p *tcons.PDU) []byte {
	n.scratch, _ = p.Append(n.scratch[:0]) // every field was checked with its request
	size := p.Service.Overhead() + len(p.Data)
	out, s := n.ask(block.TCONSFrame, make([]byte, 0, size), block.Request{Op: block.OpFrame, Data: n.scratch})
	if s != status.OK {
		n.fail(device.Impossible(block.TCONSFrame, s)) // the PDU was a good one
	}
	return out
}

// check returns the PDU to pass on, if forward is set.
func (n *Node) check(pdu []byte, forward bool) ([]byte, status.Status) {
	r := block.Request{Op: block.OpCheck, Data: pdu}
	if forward {
		r.Op = block.OpForward
	}
	return n.ask(block.TCONSCheck, nil, r)
}

func (n *Node) ask(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status) {
	out, s, err := device.Ask(n.config.Device, b, dst, r)
	if err != nil {
		n.fail(err)
	}
	return out, s
}

// fail keeps the device's first failure.
func (n *Node) fail(err error) {
	if n.fault == nil {
		n.fault = fmt.Errorf("%w: %w", ErrDevice, err)
	}
}
