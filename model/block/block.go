// Package block is the catalogue of hardware blocks. Each is a function from a
// request to a response and a status, and the RTL must give the same answer,
// bit for bit.
//
// A block's entry is its one description. The checks of lengths, the names of
// fields in a mismatch, the constants in SystemVerilog and Python, and the
// tables of docs/blocks.md all come from it.
package block

import (
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Request is one packet into a block.
type Request struct {
	Op    uint8
	Flags uint8
	Arg   uint16 // a context slot, or an initial sum
	Data  []byte // at most ip.MaxPacket octets
}

// User returns the value of s_axis_tuser on the request's first beat.
func (r Request) User() uint32 { return uint32(r.Op)<<24 | uint32(r.Flags)<<16 | uint32(r.Arg) }

// Params are the limits that the hardware is built with.
type Params struct {
	Contexts int // slots in a block that has contexts
	Ranges   int // received ranges in a snack or ltp-report context
}

// DefaultParams returns the RTL's default limits.
func DefaultParams() Params { return Params{Contexts: 256, Ranges: 16} }

// Check returns an error that names the first limit out of range.
func (p Params) Check() error {
	const maxContexts, maxRanges = 1 << 16, 64
	if p.Contexts < 1 || p.Contexts > maxContexts {
		return fmt.Errorf("contexts is %d; it must be from 1 to %d", p.Contexts, maxContexts)
	}
	if p.Ranges < 1 || p.Ranges > maxRanges {
		return fmt.Errorf("ranges is %d; it must be from 1 to %d", p.Ranges, maxRanges)
	}
	return nil
}

// Block is an entry in the catalogue. Treat it as read-only.
type Block struct {
	Name        string
	ID          uint8  // its number on a card
	Summary     string // what it does, in a phrase
	Ops         []Op
	Widths      []int // the values of DATA_W that the RTL supports
	HasContexts bool  // Params.Contexts applies
	HasRanges   bool  // Params.Ranges applies

	anyOp   bool // every operation and flag is taken for the first operation
	start   func(Params) process
	largest func() []Request
}

// Op is an operation that a block offers.
type Op struct {
	Name  string
	Code  uint8
	Flags []Flag // any other flag is status.BadOperation

	Request  Layout // a request that does not fit is status.BadRequest
	Response Layout
	// Statuses are all that it gives to requests of at most ip.MaxPacket octets, in ascending order.
	Statuses []status.Status

	emptyWith []status.Status // outcomes whose response is empty, whatever its layout
	agrees    *agreement      // nil if every response that fits is possible
}

// Flag is one bit of Request.Flags.
type Flag struct {
	Name string
	Mask uint8
}

// Op returns the block's operation with that code.
func (b *Block) Op(code uint8) (Op, bool) {
	for _, op := range b.Ops {
		if op.Code == code {
			return op, true
		}
	}
	return Op{}, false
}

// OpOf returns the operation that the block takes r for, unless it refuses r's operation or flags.
func (b *Block) OpOf(r Request) (Op, bool) {
	op := b.opOf(r)
	if op == nil {
		return Op{}, false
	}
	return *op, true
}

func (b *Block) opOf(r Request) *Op {
	if b.anyOp {
		return &b.Ops[0]
	}
	for i := range b.Ops {
		op := &b.Ops[i]
		if op.Code == r.Op && op.offers(r.Flags) {
			return op
		}
	}
	return nil
}

func (op *Op) offers(flags uint8) bool {
	for _, f := range op.Flags {
		flags &^= f.Mask
	}
	return flags == 0
}

// admit returns r's operation, or else the status with which every block refuses r.
func (b *Block) admit(r Request) (*Op, status.Status) {
	if len(r.Data) > ip.MaxPacket {
		return nil, status.TooLong
	}
	op := b.opOf(r)
	if op == nil {
		return nil, status.BadOperation
	}
	return op, status.OK
}

// Statuses returns all that the block gives to requests of at most ip.MaxPacket octets,
// in ascending order.
func (b *Block) Statuses() []status.Status {
	var all []status.Status
	if !b.anyOp {
		all = append(all, status.BadOperation)
	}
	for _, op := range b.Ops {
		all = append(all, op.Statuses...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}
