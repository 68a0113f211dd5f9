// Package block is the catalogue of hardware blocks. Each is a function from a
// request to a response and a status, and the RTL must give the same answer,
// bit for bit. docs/blocks.md is the same contract in prose.
package block

import (
	"fmt"
	"slices"
	"strings"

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

// Op is an operation that a block offers.
type Op struct {
	Name  string
	Code  uint8
	Flags []Flag // any other flag is status.BadOperation
}

// Flag is one bit of Request.Flags.
type Flag struct {
	Name string
	Mask uint8
}

// Block is an entry in the catalogue. Treat it as read-only.
type Block struct {
	Name        string
	ID          uint8 // its number on a card
	Ops         []Op
	Widths      []int // the values of DATA_W that the RTL supports
	HasContexts bool  // Params.Contexts applies
	HasRanges   bool  // Params.Ranges applies

	anyOp bool // the operation and flags are not looked at
	start func(Params) process
}

// process handles a request whose operation, flags and slot are valid.
type process func(dst []byte, r Request) ([]byte, status.Status)

// All returns the catalogue, in order of ID.
func All() []*Block { return slices.Clone(catalogue) }

// Find returns the block of that name, in any letter case.
func Find(name string) (*Block, error) {
	var names []string
	for _, b := range catalogue {
		if strings.EqualFold(b.Name, name) {
			return b, nil
		}
		names = append(names, b.Name)
	}
	return nil, fmt.Errorf("no block is named %q; the blocks are %s", name, strings.Join(names, ", "))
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

func (b *Block) accepts(r Request) bool {
	op, ok := b.Op(r.Op)
	for _, f := range op.Flags {
		r.Flags &^= f.Mask
	}
	return b.anyOp || ok && r.Flags == 0
}

// Model is one block with its state. It is not safe for concurrent use.
type Model struct {
	block   *Block
	params  Params
	process process
}

// New returns the block as it is after reset.
func (b *Block) New(p Params) (*Model, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	return &Model{block: b, params: p, process: b.start(p)}, nil
}

// Reset closes every context.
func (m *Model) Reset() { m.process = m.block.start(m.params) }

// Process appends the response to dst, which must not overlap the request's
// data. With an error status it appends nothing and changes nothing.
func (m *Model) Process(dst []byte, r Request) ([]byte, status.Status) {
	switch {
	case len(r.Data) > ip.MaxPacket:
		return dst, status.TooLong
	case !m.block.accepts(r):
		return dst, status.BadOperation
	case m.block.HasContexts && int(r.Arg) >= m.params.Contexts:
		return dst, status.BadSlot
	}
	out, s := m.process(dst, r)
	if s.IsError() {
		return out[:len(dst)], s
	}
	return out, s
}
